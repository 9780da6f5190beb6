//! The six patterns of use. Each function plays one round, and is called until the trace is full.

use std::collections::BTreeSet;

use oorandom::Rand32;

use super::Op;
use super::workload::Workload;

/// Collects operations. Once only the closing frees still fit, it ignores further requests.
pub struct Builder {
    workload: Workload,
    random: Rand32,
    ops: Vec<Op>,
    next_id: u32,
    live: BTreeSet<u32>,
    /// The blocks that a pattern carries from round to round.
    kept: Vec<u32>,
}

impl Builder {
    pub fn new(workload: Workload) -> Builder {
        let random = Rand32::new(workload.seed.into());
        Builder { workload, random, ops: vec![], next_id: 0, live: BTreeSet::new(), kept: vec![] }
    }

    /// Whether one more block can be allocated and freed.
    pub fn has_room(&self) -> bool {
        self.ops.len() + self.live.len() + 2 <= self.workload.ops as usize
    }

    pub fn finish(mut self) -> Vec<Op> {
        self.delete_all(self.live.iter().copied().collect());
        self.ops.resize(self.workload.ops as usize, Op::DeleteNull);
        self.ops
    }

    fn between(&mut self, low: u32, high: u32) -> u32 {
        self.random.rand_range(low..high.max(low) + 1)
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.between(1, chances) == 1
    }

    fn allocate(&mut self, bytes: u32) -> Option<u32> {
        self.has_room().then(|| {
            let id = self.next_id;
            self.next_id += 1;
            self.live.insert(id);
            self.ops.push(Op::New { id, bytes: bytes.clamp(self.workload.min, self.workload.max) });
            id
        })
    }

    fn allocate_between(&mut self, low: u32, high: u32) -> Option<u32> {
        let bytes = self.between(low, high);
        self.allocate(bytes)
    }

    fn resize(&mut self, id: u32, bytes: u32) {
        if self.has_room() {
            let bytes = bytes.clamp(self.workload.min, self.workload.max);
            self.ops.push(Op::Realloc { id, bytes });
        }
    }

    fn delete(&mut self, id: u32) {
        self.live.remove(&id);
        self.ops.push(Op::Delete { id });
    }

    fn take_any(&mut self, ids: &mut Vec<u32>) -> u32 {
        ids.swap_remove(self.between(0, ids.len() as u32 - 1) as usize)
    }

    /// Frees `ids` in random order.
    fn delete_all(&mut self, mut ids: Vec<u32>) {
        while !ids.is_empty() {
            let id = self.take_any(&mut ids);
            self.delete(id);
        }
    }

    /// Carries `ids` into later rounds, but frees kept blocks at random to stay within `limit`.
    fn keep(&mut self, ids: impl IntoIterator<Item = u32>, limit: u32) {
        let mut kept = std::mem::take(&mut self.kept);
        kept.extend(ids);
        while kept.len() > limit as usize {
            let id = self.take_any(&mut kept);
            self.delete(id);
        }
        self.kept = kept;
    }

    /// A batch size: `live`, or less where the trace is too short for that.
    fn batch(&self) -> u32 {
        self.workload.live.min(self.workload.ops)
    }
}

pub fn random(trace: &mut Builder) {
    let Workload { min, max, live, .. } = trace.workload;
    let mut kept = std::mem::take(&mut trace.kept);
    let allocations_in_ten = if kept.len() < live as usize { 7 } else { 3 };
    if kept.is_empty() || trace.between(1, 10) <= allocations_in_ten {
        kept.extend(trace.allocate_between(min, max));
    } else {
        let id = trace.take_any(&mut kept);
        if trace.one_in(8) {
            let bytes = trace.between(min, max);
            trace.resize(id, bytes);
            kept.push(id);
        } else {
            trace.delete(id);
        }
    }
    trace.kept = kept;
}

pub fn phases(trace: &mut Builder) {
    let Workload { max, live, .. } = trace.workload;
    let high = trace.between(max / 16, max);
    let count = trace.batch().div_ceil(2);
    let batch: Vec<_> = (0..count).filter_map(|_| trace.allocate_between(high / 2, high)).collect();
    let (survivors, dead): (Vec<_>, Vec<_>) = batch.into_iter().partition(|_| trace.one_in(10));
    trace.delete_all(dead);
    trace.keep(survivors, live / 10);
}

pub fn coalescing(trace: &mut Builder) {
    let count = trace.between(2, 16);
    let piece = trace.between(trace.workload.max / 64, trace.workload.max / 16);
    let pieces = (0..count).filter_map(|_| trace.allocate(piece)).collect();
    trace.delete_all(pieces);
    if let Some(whole) = trace.allocate(piece * count) {
        trace.delete(whole);
    }
}

pub fn alternating(trace: &mut Builder) {
    let max = trace.workload.max;
    let (small, large) = (trace.between(max / 32, max / 8), trace.between(max / 4, max / 4 * 3));
    let count = trace.batch().div_ceil(2);
    let (mut lasting, mut replaced) = (Vec::new(), Vec::new());
    for _ in 0..count {
        lasting.extend(trace.allocate(small));
        replaced.extend(trace.allocate(large));
    }
    trace.delete_all(replaced);
    lasting.extend((0..count).filter_map(|_| trace.allocate(large + small)));
    trace.delete_all(lasting);
}

pub fn realloc(trace: &mut Builder) {
    let Workload { max, live, .. } = trace.workload;
    let (mut bytes, goal) = (trace.between(1, max / 32), trace.between(max / 2, max));
    let Some(buffer) = trace.allocate(bytes) else { return };
    while bytes < goal && trace.has_room() {
        let note = trace.allocate_between(8, 128);
        trace.keep(note, live / 50);
        bytes += trace.between(1, max / 64);
        trace.resize(buffer, bytes);
    }
    trace.delete(buffer);
}

pub fn compiler(trace: &mut Builder) {
    const NODE_BYTES: [u32; 6] = [12, 20, 24, 36, 48, 72];
    let Workload { max, live, .. } = trace.workload;
    let (mut names, mut function) = (Vec::new(), Vec::new());
    for _ in 0..trace.between(1, trace.batch()) {
        match trace.between(1, 40) {
            1 => function.extend(trace.allocate_between(max / 8, max)),
            2..=5 => names.extend(trace.allocate_between(2, 32)),
            6..=8 => {
                if let Some(scratch) = trace.allocate_between(64, 512) {
                    trace.delete(scratch);
                }
            }
            _ => {
                let bytes = NODE_BYTES[trace.between(0, 5) as usize];
                function.extend(trace.allocate(bytes));
            }
        }
    }
    trace.delete_all(function);
    trace.keep(names, live);
}
