//! Each mistake in the PDP-11 text's FREE, put back into `address_ordered`.

use crate::common::Scratch;
use crate::common::allocators::{edited, items, json};

const ALLOCATOR: &str = "programs/allocators/address_ordered.s";

/// Every shipped trace must fail, and shrink to a few operations that fail in the same way.
fn assert_caught(edits: &[(&str, &str)], code: &str) {
    let scratch = Scratch::default();
    scratch.write("mine.s", edited(ALLOCATOR, edits));
    let args = ["trace", "mine.s", "--json", "--save-failure", "shrunk.rep"];
    let reports = json(scratch.mipskit(&args, ""), 70);
    for report in items(&reports) {
        let shrunk = &report["shrunk"];
        assert_eq!(report["failure"]["kind"], "bug", "{report:#}");
        assert_eq!(shrunk["failure"]["diagnostic"]["code"], code, "{report:#}");
        println!("{code} on {}: {}", report["trace"], shrunk["operations"]);
        assert!(items(&shrunk["operations"]).len() <= 10, "{report:#}");
    }
    let replay = |allocator| scratch.mipskit(&["trace", allocator, "--traces", "shrunk.rep"], "");
    assert!(replay("mine.s").stderr.starts_with(&format!("error[{code}]")));
    assert_eq!(replay("@address_ordered").status, 0);
}

#[test]
fn a_block_above_the_last_free_block_is_dropped() {
    assert_caught(&[("beqz    $t2, delete_link", "beqz $t2, delete_done")], "free-off-list");
}

#[test]
fn a_block_that_merges_with_the_next_alone_links_to_itself() {
    assert_caught(&[("sw      $t2, NEXT($t0)          # skip", "sw $t0, NEXT($t0) #")], "cycle");
}

#[test]
fn after_a_merge_on_both_sides_the_previous_block_links_into_the_merged_one() {
    let edits = [
        ("delete_above:", "delete_above: li $t9, 0"),
        ("# skip the swallowed block", "\nli $t9, 1"),
        ("sw      $t2, NEXT($t1)          # skip", "bnez $t9, delete_done\nsw $t2, NEXT($t1) #"),
    ];
    assert_caught(&edits, "link-into-block");
}

#[test]
fn the_dummy_swallows_its_neighbour() {
    assert_caught(&[("beq     $t1, $t3, delete_done", "")], "lost-block");
}
