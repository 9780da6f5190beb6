//! Where source bytes come from. The assembler itself never touches the disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::shipped;

/// The most source that one program may have, its includes counted.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// A file's name, as messages show it, and its bytes as saved.
#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Input {
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Input {
        Input { name: name.into(), bytes: bytes.into() }
    }
}

/// Finds the files that `.include` names.
pub trait Loader {
    /// The file that `from` calls `name`, or why it cannot be had.
    fn include(&self, from: &str, name: &str) -> Result<Input, String>;
}

/// Refuses every include.
pub struct NoIncludes;

impl Loader for NoIncludes {
    fn include(&self, _from: &str, _name: &str) -> Result<Input, String> {
        Err("other files cannot be included here".into())
    }
}

/// Looks beside the including file, then in the working directory, where MARS looks.
pub struct DiskLoader;

impl Loader for DiskLoader {
    fn include(&self, from: &str, name: &str) -> Result<Input, String> {
        if let Some(name) = name.strip_prefix('@') {
            return shipped::allocator(name).ok_or_else(|| shipped::unknown(name));
        }
        // Files written on Windows use its separator; `/` works everywhere.
        let name = name.replace('\\', "/");
        let beside = Path::new(from).parent().unwrap_or(Path::new("")).join(&name);
        let path = if beside.exists() { beside } else { name.into() };
        // A pipe or a terminal would block for ever.
        if path.exists() && !path.is_file() {
            return Err("it is not a regular file".into());
        }
        let bytes = read_limited(&path, MAX_SOURCE_BYTES).map_err(|error| error.to_string())?;
        Ok(Input::new(path.to_string_lossy(), bytes))
    }
}

/// Reads a file, but gives up with `FileTooLarge` after `limit` bytes.
pub fn read_limited(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        let message = format!("it is larger than the limit of {} MiB", limit >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}
