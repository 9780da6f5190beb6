//! A tag for each word of memory, and the instruction that last wrote it.

use std::ops::Range;
use std::rc::Rc;

use super::tag::Tag;

const FAN: usize = 1024;
const PAGE_BYTES: u32 = 4 * FAN as u32;
const RECENT_SLOTS: usize = 256;

#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub tag: Tag,
    /// The store's address plus 1, so that 0 is none.
    writer: u32,
}

impl Cell {
    #[inline(always)]
    pub fn written(tag: Tag, pc: u32) -> Cell {
        Cell { tag, writer: pc + 1 }
    }

    #[inline(always)]
    pub fn writer(&self) -> Option<u32> {
        self.writer.checked_sub(1)
    }
}

#[derive(Clone, Copy, Default)]
struct RecentStore {
    pc: u32,
    word: u32,
    call: u32,
}

type Page = [Cell; FAN];
type Directory = [Option<Rc<Page>>; FAN];

/// Pages are shared until written, so a clone or a huge untouched range costs little.
/// Memory with no page holds initialised numbers.
#[derive(Clone)]
pub struct Shadow {
    directories: Box<[Option<Rc<Directory>>; FAN]>,
    big_endian: bool,
    /// The latest store outside the stack by each instruction, in a slot chosen by its address.
    recent: [RecentStore; RECENT_SLOTS],
    /// How many calls of an allocator have begun, plus 1.
    call: u32,
}

#[inline(always)]
fn split(address: u32) -> (usize, usize, usize) {
    let word = address as usize / 4;
    (word / FAN / FAN % FAN, word / FAN % FAN, word % FAN)
}

#[cold]
fn blank<T: Clone + Default>() -> Rc<[T; FAN]> {
    Rc::new(std::array::from_fn(|_| T::default()))
}

impl Shadow {
    pub(super) fn new(big_endian: bool) -> Shadow {
        Shadow {
            directories: Box::new([const { None }; FAN]),
            big_endian,
            recent: [RecentStore::default(); RECENT_SLOTS],
            call: 1,
        }
    }

    /// The address of the instruction that last stored into the word at `address`.
    pub fn last_writer(&self, address: u32) -> Option<u32> {
        self.cell(address).writer()
    }

    #[inline(always)]
    pub(in crate::check) fn cell(&self, address: u32) -> Cell {
        let (directory, page, word) = split(address);
        let page = self.directories[directory].as_ref().and_then(|pages| pages[page].as_ref());
        page.map_or(Cell::default(), |page| page[word])
    }

    #[inline(always)]
    fn page_slot(&mut self, address: u32) -> &mut Option<Rc<Page>> {
        let (directory, page, _) = split(address);
        &mut Rc::make_mut(self.directories[directory].get_or_insert_with(blank))[page]
    }

    #[inline(always)]
    pub(in crate::check) fn cell_mut(&mut self, address: u32) -> &mut Cell {
        &mut Rc::make_mut(self.page_slot(address).get_or_insert_with(blank))[split(address).2]
    }

    /// How far up its word the `size` bytes at `address` lie, and their bits there.
    #[inline(always)]
    pub(super) fn lane(&self, address: u32, size: u32) -> (u32, u32) {
        let shift = 8 * if self.big_endian { 4 - size - address % 4 } else { address % 4 };
        (shift, u32::MAX >> (32 - 8 * size) << shift)
    }

    /// Tags the bytes of `range`, and names their `writer` if there is one.
    pub(in crate::check) fn fill(&mut self, range: Range<u32>, tag: Tag, writer: Option<u32>) {
        let filled = writer.map_or(Cell { tag, writer: 0 }, |pc| Cell::written(tag, pc));
        let (mut at, mut whole_page) = (range.start, None);
        while at < range.end {
            if at % PAGE_BYTES == 0 && range.end - at >= PAGE_BYTES {
                let page = whole_page.get_or_insert_with(|| Rc::new([filled; FAN]));
                *self.page_slot(at) = Some(Rc::clone(page));
                at += PAGE_BYTES;
                continue;
            }
            let size = (4 - at % 4).min(range.end - at);
            let (_, bits) = self.lane(at, size);
            let cell = self.cell_mut(at);
            cell.tag = cell.tag.overlaid(tag, bits);
            cell.writer = writer.map_or(cell.writer, |_| filled.writer);
            at += size;
        }
    }

    /// The first byte of `range` that is not initialised, and its word's tag.
    pub(super) fn first_unset(&self, range: Range<u32>) -> Option<(u32, Tag)> {
        let mut bytes = range.map(|address| (address, self.cell(address).tag));
        bytes.find(|&(address, tag)| tag.unset & self.lane(address, 1).1 != 0)
    }

    #[inline(always)]
    pub(super) fn note_store(&mut self, pc: u32, address: u32) {
        self.recent[pc as usize / 4 % RECENT_SLOTS] =
            RecentStore { pc, word: address & !3, call: self.call };
    }

    pub(in crate::check) fn begin_call(&mut self) {
        self.call = self.call.wrapping_add(1);
    }

    /// Each instruction that has stored since the latest call began, and the word that it last wrote.
    pub(in crate::check) fn recent_stores(&self) -> impl Iterator<Item = (u32, u32)> {
        self.recent.iter().filter(|it| it.call == self.call).map(|it| (it.pc, it.word))
    }
}
