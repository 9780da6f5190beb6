//! Tests that need the instruction table. Those of whole programs are under tests/.

mod encodings;
mod fuzzing;
#[path = "../../../tests/common/oracle.rs"]
mod oracle;
mod reference;

use super::{Assembly, Options, assemble};
use crate::source::{Input, NoIncludes};

fn assemble_text(text: impl Into<Vec<u8>>, options: &Options) -> Assembly {
    assemble(&[Input::new("test.s", text)], &NoIncludes, options)
}
