//! What the run-time checks found, by time.

use super::Time;
use crate::source::Diagnostic;

pub struct Checking;

impl Checking {
    pub fn findings_at(&self, _time: Time) -> &[Diagnostic] {
        &[]
    }
}
