//! Each demo gives the figures of the text that it follows. They are read from the heap itself,
//! through `mipskit heap`, and not from what the demo prints.

use serde_json::Value;

use crate::common::allocators::{items, json, number};
use crate::common::mipskit;

const WORD: u64 = 4;

/// The heap after one call.
struct Moment(Value);

impl Moment {
    fn offset(&self, address: &Value) -> u64 {
        number(address) - number(&self.0["pool"]["address"])
    }

    /// The offset that the call returned, or `None` if it failed.
    fn result(&self) -> Option<u64> {
        let result = &self.0["call"]["result"];
        (number(result) != 0).then(|| self.offset(result))
    }

    fn is_call_of(&self, kind: &str) -> bool {
        self.0["call"]["kind"] == kind
    }

    /// The offset and size of each block in this state, in address order.
    fn blocks(&self, state: &str) -> Vec<(u64, u64)> {
        let blocks = items(&self.0["blocks"]).iter().filter(|block| block["state"] == state);
        blocks.map(|block| (number(&block["offset"]), number(&block["size"]))).collect()
    }

    fn in_words(&self, state: &str) -> Vec<(u64, u64)> {
        self.blocks(state).iter().map(|(offset, size)| (offset / WORD, size / WORD)).collect()
    }

    /// The offsets of the first list's blocks, in list order.
    fn list(&self) -> Vec<u64> {
        items(&self.0["lists"][0]["nodes"]).iter().map(|node| self.offset(node)).collect()
    }
}

/// The moment after each call, so that index 0 follows `heap_init`.
fn calls(files: &[&str]) -> Vec<Moment> {
    let args = [&["heap", "--each", "--json", "--limit", "999"], files].concat();
    let all = json(mipskit(&args), 0);
    let returns = items(&all["snapshots"]).iter().filter(|moment| moment["when"] == "return");
    returns.cloned().map(Moment).collect()
}

fn news(calls: &[Moment]) -> Vec<Option<u64>> {
    calls.iter().filter(|call| call.is_call_of("new")).map(Moment::result).collect()
}

fn asking_for(calls: &[Moment], bytes: u64) -> usize {
    let asks = |call: &Moment| call.is_call_of("new") && call.0["call"]["bytes"] == bytes;
    calls.iter().position(asks).unwrap()
}

#[test]
fn uniform_links_ten_chunks_of_26_words_and_refuses_the_eleventh() {
    let calls = calls(&["@uniform"]);
    let chunks: Vec<u64> = (0..10).map(|chunk| chunk * 26 * WORD).collect();
    assert_eq!(calls[0].0["pool"]["size"], 260 * WORD);
    assert_eq!(calls[0].list(), chunks);
    assert_eq!(calls[0].0["lists"][0]["end"], "null");
    assert_eq!(news(&calls)[..3], [Some(0), Some(104), Some(208)]);
    assert_eq!(calls[5].list()[..3], [208, 0, 312], "chunks 0 and 2 were pushed in turn");
    let refusal = calls.iter().find(|call| call.is_call_of("new") && call.result().is_none());
    assert_eq!(refusal.unwrap().blocks("used").len(), 10);
}

#[test]
fn first_fit_splits_harders_pool() {
    let calls = calls(&["@first_fit"]);
    assert_eq!(calls[0].blocks("free"), [(0, 87_142_400)]);
    assert_eq!(news(&calls)[..2], [Some(8), Some(0xc78)]);
    assert_eq!(calls[2].blocks("used"), [(0, 3184), (3184, 15504)]);
    assert_eq!(calls[2].blocks("free"), [(18688, 87_123_712)]);
    assert_eq!(calls[3].list(), [0, 18688], "a freed block goes to the front");
}

#[test]
fn first_fit_refuses_36_words_that_lie_side_by_side() {
    let calls = calls(&["@first_fit"]);
    let request = &calls[asking_for(&calls, 36 * WORD)];
    assert_eq!(request.result(), None);
    let [(start, lower), (next, upper), ..] = request.blocks("free")[..] else { panic!() };
    assert_eq!(start + lower, next);
    assert!((lower - 8) + (upper - 8) >= 36 * WORD);
}

#[test]
fn first_fit_wins_one_workload_and_best_fit_the_other() {
    let refused = |allocator| {
        let calls = calls(&["@lecture/best_fit", allocator]);
        let refusals = calls.iter().filter(|it| it.is_call_of("new") && it.result().is_none());
        refusals.map(|call| number(&call.0["call"]["bytes"])).collect::<Vec<_>>()
    };
    assert_eq!(refused("@allocators/best_fit"), [40], "the last request of the first workload");
    assert_eq!(refused("@allocators/first_fit"), [200], "the last of the second");
}

#[test]
fn worst_fit_takes_an_exact_match_or_else_the_largest() {
    let calls = calls(&["@worst_fit"]);
    let small = asking_for(&calls, 24);
    assert_eq!(calls[small - 1].blocks("free"), [(0, 64), (64, 208), (272, 192)]);
    assert_eq!(news(&calls[small..]), [Some(64 + 8), Some(8), None]);
}

#[test]
fn boundary_tags_merge_in_all_four_cases_and_grant_the_36_words() {
    let calls = calls(&["@boundary_tag"]);
    assert!(calls[asking_for(&calls, 36 * WORD)].result().is_some());
    let mut cases = Vec::new();
    for pair in calls.windows(2).filter(|pair| pair[1].is_call_of("delete")) {
        let (before, after) = (&pair[0], &pair[1]);
        let start = after.offset(&after.0["call"]["address"]) - WORD;
        let (_, size) = before.blocks("used").into_iter().find(|it| it.0 == start).unwrap();
        let below = before.blocks("free").into_iter().find(|it| it.0 + it.1 == start);
        let above = before.blocks("free").into_iter().find(|it| it.0 == start + size);
        let [lower, upper] = [below, above].map(|block| block.map_or(0, |(_, size)| size));
        assert!(after.blocks("free").contains(&(start - lower, lower + size + upper)));
        assert_eq!(after.list()[0], start - lower, "the result goes to the front");
        cases.push((below.is_some(), above.is_some()));
    }
    cases.sort();
    cases.dedup();
    assert_eq!(cases.len(), 4);
}

#[test]
fn next_fit_moves_its_anchor_past_the_last_block_probed() {
    let calls = calls(&["@next_fit"]);
    // The list starts at the anchor. The list head is at 0, hole A at 16 and hole C at 172.
    let fit = asking_for(&calls, 160);
    assert_eq!(calls[fit - 2].list(), [836, 0, 16, 172]);
    assert_eq!(calls[fit - 1].result(), Some(840), "the search does not start at hole A");
    assert_eq!(calls[fit - 1].list(), [884, 0, 16, 172]);
    assert_eq!(calls[fit].result(), Some(176));
    assert_eq!(calls[fit].list(), [884, 0, 16], "what followed C is the anchor now");
    assert!(calls[fit].blocks("used").contains(&(172, 208)), "a rest of 40 is below WASTE");
}

#[test]
fn next_fit_prints_its_ring_in_both_directions() {
    let printed = mipskit(&["run", "@next_fit"]).stdout;
    let laps = |arrow| -> Vec<Vec<&str>> {
        let lines = printed.lines().filter_map(|line| line.strip_prefix(arrow));
        lines.map(|line| line.trim().split("  ").collect()).collect()
    };
    let mut backward = laps("<-");
    backward.iter_mut().for_each(|lap| lap[1..].reverse());
    assert_eq!(laps("->"), backward);
    assert_eq!(backward[1], ["152 at +840", "8 at +4", "100 at +20", "200 at +176"]);
}

#[test]
fn address_ordered_gives_the_pdp11_figures() {
    let calls = calls(&["@address_ordered"]);
    let payloads = |call: &Moment| -> Vec<u64> {
        call.in_words("free").iter().map(|(_, words)| words - 1).collect()
    };
    assert_eq!(payloads(&calls[0]), [448]);
    assert_eq!(asking_for(&calls, 256 * WORD), 1);
    assert_eq!(payloads(&calls[1]), [191]);
    let [.., before, after] = &calls[..] else { panic!() };
    assert_eq!(payloads(before)[..2], [96, 32]);
    assert_eq!(before.in_words("used")[0].1 - 1, 64);
    assert_eq!(payloads(after)[0], 194);
}

#[test]
fn fixed_block_gives_expls_indices() {
    let calls = calls(&["@fixed_block"]);
    let indices: Vec<u64> = news(&calls).iter().flatten().map(|offset| offset / WORD).collect();
    assert_eq!(indices[..4], [8, 16, 24, 24]);
    assert_eq!(calls[0].blocks("free").len(), 127);
    assert_eq!(calls.iter().map(|call| call.blocks("used").len()).max(), Some(127));
    let last_link = items(&calls[0].0["links"]).last().unwrap();
    assert_eq!(last_link["value"], u32::MAX);
}

#[test]
fn buddy_splits_and_merges_as_in_expl() {
    let calls = calls(&["@buddy"]);
    assert_eq!(calls[0].in_words("free"), [(128, 128), (256, 256), (512, 512)]);
    assert_eq!([5, 14, 7].map(|words| asking_for(&calls, words * WORD)), [2, 3, 4]);
    assert_eq!(calls[4].in_words("used"), [(8, 8), (16, 16), (32, 8)]);
    assert_eq!(calls[5].in_words("free"), [(32, 32)]);
}

#[test]
fn compact_keeps_the_demos_graph_and_packs_it() {
    let printed = mipskit(&["run", "@compact"]).stdout;
    assert_eq!(printed.matches("A: B C\nB: C -\nC: - A\nD: - -\n").count(), 2, "{printed}");
    let end = Moment(json(mipskit(&["heap", "@compact", "--json"]), 0));
    assert_eq!(end.blocks("used"), [(0, 32), (32, 32), (64, 32), (96, 32)]);
    assert_eq!(end.blocks("free"), [(128, 192)]);
}

#[test]
fn segregated_resizes_in_place_when_there_is_room() {
    let calls = calls(&["@segregated"]);
    let resizes = calls.iter().filter(|call| call.is_call_of("realloc"));
    let stayed = resizes.map(|call| call.0["call"]["address"] == call.0["call"]["result"]);
    assert_eq!(stayed.collect::<Vec<_>>(), [true, false, true]);
}
