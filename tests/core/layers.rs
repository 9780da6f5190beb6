//! Holds the modules to the table of layers in docs/architecture.md.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::common::root;

/// Each module's row, counted from the top.
fn rows() -> BTreeMap<String, usize> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let section = page.split("## ").find(|section| section.starts_with("Layers")).unwrap();
    let cells = section.lines().filter_map(|line| line.split('|').nth(1)).enumerate();
    cells
        .flat_map(|(row, cell)| {
            cell.split('`').skip(1).step_by(2).map(move |name| (name.into(), row))
        })
        .collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The source under `path`, without its unit tests.
fn source(path: &Path) -> String {
    if path.file_stem().unwrap() == "tests" {
        String::new()
    } else if path.is_dir() {
        entries(path).map(|path| source(&path)).collect()
    } else {
        fs::read_to_string(path).unwrap().split("mod tests {").next().unwrap().to_owned()
    }
}

#[test]
fn modules_use_only_lower_layers() {
    let rows = rows();
    let paths = Regex::new(r"crate::(\w+|\{[^}]*\})").unwrap();
    let folders: Vec<_> = entries(&root().join("sim")).filter(|path| path.is_dir()).collect();
    assert_eq!(folders.len(), rows.len());
    for folder in folders {
        let module = folder.file_name().unwrap().to_str().unwrap();
        for path in paths.captures_iter(&source(&folder)) {
            for used in path[1].split(|c: char| !c.is_alphanumeric()).filter(|&used| used != module)
            {
                assert!(
                    rows.get(used).is_none_or(|row| *row > rows[module]),
                    "{module} uses {used}"
                );
            }
        }
    }
}
