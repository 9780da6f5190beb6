//! From files, folders and class downloads to submissions.
//!
//! [`gather`] decides whose each file is, and reads little but names. [`Work::open`] then reads one
//! submission and finds in it the files that the spec asks for.

mod entry;
mod layout;
mod platform;
#[cfg(test)]
mod tests;
mod work;

use serde::Serialize;

pub use layout::{Layout, gather};
pub use work::Work;

use entry::Entry;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Student {
    pub name: String,
    /// The one that the download's names carry, by which its gradebook knows the student.
    pub id: Option<String>,
    pub email: Option<String>,
    pub late: bool,
}

#[derive(Clone)]
pub struct Submission {
    pub student: Student,
    pub(super) notes: Vec<String>,
    entries: Vec<Entry>,
}

impl Student {
    fn named(name: &str) -> Student {
        Student { name: name.to_owned(), ..Student::default() }
    }
}

impl Submission {
    fn new(student: Student, entries: Vec<Entry>) -> Submission {
        Submission { student, notes: Vec::new(), entries }
    }
}

/// The last part of a path, with either kind of separator.
pub fn base_name(path: &str) -> &str {
    path.trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or(path)
}

pub fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn has_extension(path: &str, extensions: &[&str]) -> bool {
    let own = base_name(path).rsplit_once('.').map_or("", |(_, extension)| extension);
    extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}
