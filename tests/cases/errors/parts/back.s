        .include "../files_include_each_other.s"
