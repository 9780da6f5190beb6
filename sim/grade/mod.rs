//! Specs, intake, scores and reports.
