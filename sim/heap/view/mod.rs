//! A heap as text, as JSON, as a picture, and as a page that steps through pictures.

mod json;
mod outline;
mod page;
mod svg;
mod text;

pub use json::json;
pub use page::{Slide, page};
pub use svg::{Picture, stack, svg};
pub use text::text;

use super::description::Size;
use super::model::{Block, Heap, List, State};

/// How a heap is shown.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub title: String,
    /// An address in the block to draw attention to.
    pub focus: Option<u32>,
    /// Whether to count in words. By default, that is whether the heap's own fields do.
    pub in_words: Option<bool>,
}

/// Writes a heap's sizes and places in one unit.
#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    heap: &'a Heap,
    unit: u32,
}

/// `87,123,712`.
fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if digits.len() > 4 && index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 block`, `2 blocks`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

impl<'a> Ruler<'a> {
    pub fn new(heap: &'a Heap, in_words: Option<bool>) -> Ruler<'a> {
        let shape = &heap.shape;
        let counts_words = matches!(shape.format.size, Size::Field(field) if field.unit == 4)
            || shape.lists.iter().any(|list| list.codec.unit == 4);
        Ruler { heap, unit: if in_words.unwrap_or(counts_words) { 4 } else { 1 } }
    }

    fn unit_name(self) -> &'static str {
        if self.unit == 4 { "word" } else { "byte" }
    }

    pub fn number(self, bytes: u32) -> String {
        grouped(bytes / self.unit)
    }

    pub fn size(self, bytes: u32) -> String {
        counted((bytes / self.unit) as usize, self.unit_name())
    }

    /// `+104`, or hex outside the pool.
    pub fn offset(self, address: u32) -> String {
        let offset = address.wrapping_sub(self.heap.pool.start);
        match self.heap.pool.contains(&address) {
            true if offset.is_multiple_of(self.unit) => format!("+{}", offset / self.unit),
            true => format!("+{offset} bytes"),
            false => format!("{address:#010x}"),
        }
    }

    /// The address in the pool that [`Ruler::offset`] writes as `+offset`.
    pub fn address(self, offset: u32) -> Option<u32> {
        let address = self.heap.pool.start.checked_add(offset.checked_mul(self.unit)?)?;
        self.heap.pool.contains(&address).then_some(address)
    }

    /// `pool+104` or `word 26`, or hex outside the pool.
    pub fn place(self, address: u32) -> String {
        let offset = address.wrapping_sub(self.heap.pool.start);
        match self.heap.pool.contains(&address) && self.unit == 4 && offset.is_multiple_of(4) {
            true => format!("word {}", offset / 4),
            false => self.heap.place(address),
        }
    }

    fn chain(self, list: &List, most: usize) -> String {
        let chain = self.heap.chain_with(list, most, |node| self.offset(node));
        match list.next_offset.filter(|_| self.heap.guessed && !list.nodes.is_empty()) {
            Some(offset) => format!("{chain}  (next at {offset})"),
            None => chain,
        }
    }

    /// Each list that has blocks, then one line for the empty ones.
    fn chains(self, most_lists: usize, most_nodes: usize) -> Vec<String> {
        let lists = &self.heap.lists;
        let tells = |list: &&List| {
            lists.len() <= 2 || !list.nodes.is_empty() || list.end != super::ListEnd::Null
        };
        let filled: Vec<&List> = lists.iter().filter(tells).collect();
        let shown = filled.iter().take(most_lists);
        let mut lines: Vec<String> = shown.map(|list| self.chain(list, most_nodes)).collect();
        let noun =
            if lists.iter().all(|list| list.next_offset.is_none()) { "table" } else { "list" };
        let rest = [(filled.len() - lines.len(), "more"), (lists.len() - filled.len(), "empty")];
        let rest = rest.iter().filter(|(count, _)| *count > 0);
        let rest: Vec<String> =
            rest.map(|(n, which)| counted(*n, &format!("{which} {noun}"))).collect();
        lines.extend((!rest.is_empty()).then(|| format!("({})", rest.join(", "))));
        lines
    }

    pub fn pool(self) -> String {
        let pool = &self.heap.pool;
        format!("pool of {} at {:#010x}", self.size(pool.len() as u32), pool.start)
    }

    /// The figures, a phrase each.
    pub fn figures(self) -> Vec<String> {
        let figures = self.heap.figures();
        let share = |name, bytes, blocks: u32| {
            let phrase =
                format!("{name} {} in {}", self.size(bytes), counted(blocks as usize, "block"));
            (blocks > 0 || !self.heap.guessed).then_some(phrase)
        };
        let varies = self.heap.shape.format.size_offset().is_some();
        let phrases = [
            share("used", figures.used_bytes, figures.used_blocks),
            share("free", figures.free_bytes, figures.free_blocks),
            varies.then(|| format!("largest free {}", self.number(figures.largest_free))),
            varies.then(|| format!("fragmentation {:.0}%", 100.0 * figures.fragmentation)),
        ];
        phrases.into_iter().flatten().collect()
    }
}

/// What to call a block. While some are marked, a used one without a mark is garbage.
fn state_name(block: &Block, marking: bool) -> &'static str {
    match block.state {
        State::Used if block.marked => "marked",
        State::Used if marking => "garbage",
        State::Spare => "free",
        state => state.name(),
    }
}

/// As [`state_name`], but a block that a running routine has not yet placed is not called lost.
pub fn state_word(heap: &Heap, block: &Block, marking: bool) -> &'static str {
    if block.state == State::Lost && heap.in_progress {
        "pending"
    } else {
        state_name(block, marking)
    }
}

pub fn is_marking(heap: &Heap) -> bool {
    heap.shape.format.mark.is_some() && heap.blocks.iter().any(|block| block.marked)
}
