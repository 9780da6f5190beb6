//! Students may take the allocators to SPIM.

use crate::common::allocators::ALLOCATORS;
use crate::common::{Scratch, mipskit, spim};

#[test]
fn each_demo_prints_the_same_under_spim() {
    let scratch = Scratch::default();
    // `uniform` keeps the dialect of its slides, which SPIM does not read.
    for name in ALLOCATORS.into_iter().filter(|&name| name != "uniform") {
        let joined = scratch.write("joined.s", mipskit(&["examples", name]).stdout);
        let Some(theirs) = spim(&[], &joined, "") else { return };
        assert!(theirs.stdout.lines().count() > 3, "{name}: {theirs:?}");
        assert_eq!(mipskit(&["run", &format!("@{name}")]), theirs, "{name}");
    }
}
