//! `compact` on random object graphs, against a model of what the pool must hold afterwards.

use oorandom::Rand32;

use crate::common::allocators::{items, json, number};
use crate::common::{Outcome, command, finish};

const POOL_BYTES: u32 = 0x80000;
const HEADER: u32 = 16;

/// A pointer is a cell's position counted from 1, or 0 for null.
struct Cell {
    pointers: Vec<u32>,
    data: Vec<u32>,
}

struct Graph {
    cells: Vec<Cell>,
    roots: Vec<u32>,
}

impl Cell {
    /// An even number, so that the cell has no padding whose contents are anyone's guess.
    fn words(&self) -> u32 {
        (self.pointers.len() + self.data.len()) as u32
    }
}

impl Graph {
    fn random(count: u32, seed: u64) -> Graph {
        let random = &mut Rand32::new(seed);
        let pointer = |random: &mut Rand32| match random.rand_range(0..5) {
            0 => 0,
            _ => random.rand_range(1..count + 1),
        };
        let cell = |_| {
            let words = 2 * random.rand_range(0..5);
            let pointers = random.rand_range(0..words + 1);
            Cell {
                pointers: (0..pointers).map(|_| pointer(random)).collect(),
                data: (pointers..words).map(|_| random.rand_range(0..1 << 31)).collect(),
            }
        };
        let cells = (0..count).map(cell).collect();
        Graph { cells, roots: (0..1 + seed % 16).map(|_| pointer(random)).collect() }
    }

    /// A list that runs down the pool with garbage between its cells: the worst case both for a
    /// recursive mark and for one that sweeps until nothing changes.
    fn chain(count: u32) -> Graph {
        let cell = |at: u32| Cell { pointers: vec![at.saturating_sub(2)], data: vec![at] };
        Graph { cells: (1..=count).map(cell).collect(), roots: vec![count] }
    }

    fn run(&self, args: &[&str]) -> Outcome {
        let mut input = vec![self.cells.len() as u32];
        input.extend(self.cells.iter().flat_map(|cell| [cell.words(), cell.pointers.len() as u32]));
        input.extend(self.cells.iter().flat_map(|cell| cell.pointers.iter().chain(&cell.data)));
        input.push(self.roots.len() as u32);
        input.extend(&self.roots);
        let lines: String = input.iter().map(|number| format!("{number}\n")).collect();
        let files = ["tests/cases/heap/graph.s", "@allocators/compact"];
        finish(command().args(args).args(files), lines)
    }

    /// The positions of the cells that the roots reach, in order.
    fn reachable(&self) -> Vec<u32> {
        let (mut reached, mut waiting) = (std::collections::BTreeSet::new(), self.roots.clone());
        while let Some(at) = waiting.pop() {
            if at != 0 && reached.insert(at) {
                waiting.extend(&self.cells[at as usize - 1].pointers);
            }
        }
        reached.into_iter().collect()
    }

    /// The roots, then the survivors packed in their old order, then one empty cell.
    fn compacted(&self, pool: u32) -> Vec<u32> {
        let survivors = self.reachable();
        let (mut addresses, mut used) = (vec![0; self.cells.len() + 1], 0);
        for &at in &survivors {
            addresses[at as usize] = pool + used + HEADER;
            used += HEADER + 4 * self.cells[at as usize - 1].words();
        }
        let moved = |pointer: &u32| addresses[*pointer as usize];
        let mut words: Vec<u32> = self.roots.iter().map(moved).collect();
        for cell in survivors.iter().map(|&at| &self.cells[at as usize - 1]) {
            words.extend([0, 0, HEADER + 4 * cell.words(), cell.pointers.len() as u32]);
            words.extend(cell.pointers.iter().map(moved));
            words.extend(&cell.data);
        }
        words.extend([0, 0, POOL_BYTES - used, u32::MAX]);
        words
    }

    fn assert_survives(&self) {
        let outcome = self.run(&["run"]);
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        let numbers = outcome.stdout.split_whitespace();
        let words: Vec<u32> = numbers.map(|word| word.parse::<i32>().unwrap() as u32).collect();
        assert_eq!(words[1..], self.compacted(words[0]));
    }

    fn collection_steps(&self) -> f64 {
        let call = (self.cells.len() + 2).to_string();
        let heap = json(self.run(&["heap", "--json", "--calls", &call]), 0);
        let [before, .., after] = items(&heap["snapshots"]) else { panic!("no collection") };
        (number(&after["steps"]) - number(&before["steps"])) as f64
    }
}

#[test]
fn random_graphs_are_the_same_afterwards() {
    let mut mixed = 0;
    for seed in 0..60 {
        let graph = Graph::random(1 + (seed * seed) as u32 / 8, seed);
        graph.assert_survives();
        mixed += usize::from((1..graph.cells.len()).contains(&graph.reachable().len()));
    }
    assert!(mixed > 40, "only {mixed} graphs had both survivors and garbage");
}

#[test]
fn a_long_list_survives() {
    Graph::chain(10_000).assert_survives();
}

#[test]
fn ten_times_the_cells_take_ten_times_the_instructions() {
    let shapes: [fn(u32) -> Graph; 2] = [|count| Graph::random(count, 15), Graph::chain];
    for shape in shapes {
        let ratio = shape(5000).collection_steps() / shape(500).collection_steps();
        println!("ten times the cells take {ratio:.2} times the instructions");
        assert!((9.0..11.0).contains(&ratio), "{ratio}");
    }
}
