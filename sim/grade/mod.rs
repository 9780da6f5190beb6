//! The autograder: from a spec and a class download to scores and reports.
//!
//! [`Spec::load`] reads a spec, [`gather`] finds the submissions, [`grade_all`] tests them, and a
//! [`Report`] words the results. [`open_test`] hands one test to the debugger.

mod build;
mod bundle;
mod compare;
mod handout;
mod init;
mod intake;
mod mistake;
mod reference;
mod report;
mod result;
mod run;
mod score;
mod script;
mod spec;

pub use bundle::bundle;
pub use init::first_spec;
pub use intake::{Layout, gather};
pub use mistake::Rejection;
pub use report::{Report, Sheet, one_line};
pub use result::Graded;
pub use run::{Referee, Trial, is_junk};
pub use score::{grade_all, open_test};
pub use spec::Spec;

use mistake::Mistake;
