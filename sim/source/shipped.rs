//! The programs built into the binary, which `@NAME` names.

use include_dir::{Dir, include_dir};

use super::{Input, nearest};

static PROGRAMS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/programs");

/// The bytes of `programs/PATH`.
pub fn file(path: &str) -> Option<&'static [u8]> {
    PROGRAMS.get_file(path).map(|file| file.contents())
}

/// The names, without extension and sorted, of the files in `programs/FOLDER`.
pub fn names(folder: &str) -> Vec<&'static str> {
    let files = PROGRAMS.get_dir(folder).into_iter().flat_map(Dir::files);
    let mut names: Vec<_> = files.filter_map(|file| file.path().file_stem()?.to_str()).collect();
    names.sort_unstable();
    names
}

fn source(folder: &str, name: &str) -> Option<Input> {
    let path = format!("{folder}/{name}.s");
    Some(Input::new(format!("@{path}"), file(&path)?))
}

/// The allocator `name`, without its demo.
pub fn allocator(name: &str) -> Option<Input> {
    source("allocators", name)
}

/// The files that `@name` runs: the demo, and the allocator of the same name if there is one.
/// `@allocators/NAME` and `@lecture/NAME` name one of the two.
pub fn program(name: &str) -> Option<Vec<Input>> {
    let name = name.strip_suffix(".s").unwrap_or(name);
    if let Some((folder, name)) = name.split_once('/') {
        return Some(vec![source(folder, name)?]);
    }
    Some(std::iter::once(source("lecture", name)?).chain(allocator(name)).collect())
}

/// The message for a name that is not shipped.
pub fn unknown(name: &str) -> String {
    let hint = match nearest(name, names("lecture")) {
        Some(near) => format!("did you mean `@{near}`?"),
        None => "`mipskit examples` lists them".to_owned(),
    };
    format!("no shipped program is called `@{name}`; {hint}")
}
