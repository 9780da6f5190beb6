//! What is known about one word besides its value, and how arithmetic carries that along.

/// What a value was derived from: a kind of pointer if it is initialised, or else why it is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Source {
    #[default]
    Number,
    /// Labelled data, by its number in `Bounds`.
    Label(u32),
    /// A block, by the number of the call that handed it out.
    Block(u32),
    /// The allocator's own pointer into its pool.
    Pool,
    Sbrk,
    /// Made from two unrelated pointers, so that it may lead anywhere.
    Mixed,

    /// By its bit in a `RegSet`.
    FreshRegister(u32),
    /// As `FreshRegister`, in a call from the host.
    NoArgument(u32),
    FreshStack,
    DeadFrame,
    FreshSbrk,
    FreshPool,
    /// By the address of the call that handed the block out.
    FreshBlock(u32),
    /// One of the above that has been read, by its number in `Origins`.
    Traced(u32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag {
    /// The bits that are not initialised.
    pub unset: u32,
    pub source: Source,
}

impl Tag {
    pub const NUMBER: Tag = Tag::of(Source::Number);

    pub const fn of(source: Source) -> Tag {
        Tag { unset: 0, source }
    }

    pub const fn missing(source: Source) -> Tag {
        Tag { unset: u32::MAX, source }
    }

    #[inline(always)]
    pub fn is_unset(self) -> bool {
        self.unset != 0
    }

    /// A number made from this value, in which the bits of `unset` are not initialised.
    #[inline(always)]
    pub fn leaving(self, unset: u32) -> Tag {
        if unset == 0 { Tag::NUMBER } else { Tag { unset, source: self.source } }
    }

    /// As [`Tag::leaving`], for a number made from two values.
    #[inline(always)]
    pub fn joined(self, other: Tag, unset: u32) -> Tag {
        if self.is_unset() { self } else { other }.leaving(unset)
    }

    /// A number of which any bit may depend on any bit of the two.
    #[inline(always)]
    pub fn blended(self, other: Tag) -> Tag {
        self.joined(other, if self.unset | other.unset == 0 { 0 } else { u32::MAX })
    }

    #[inline(always)]
    pub fn compared(self, other: Tag) -> Tag {
        self.joined(other, u32::from(self.unset | other.unset != 0))
    }

    #[inline(always)]
    pub fn plus(self, other: Tag) -> Tag {
        match self.unset | other.unset {
            0 => self.offset_by(other),
            unset => self.joined(other, carried(unset)),
        }
    }

    #[inline(always)]
    pub fn minus(self, other: Tag) -> Tag {
        match self.unset | other.unset {
            0 if other.source == Source::Number => self,
            0 if other.source == self.source && self.source != Source::Mixed => Tag::NUMBER,
            0 => Tag::of(Source::Mixed),
            unset => self.joined(other, carried(unset)),
        }
    }

    /// A known 0 decides its bit. Rounding a pointer down leaves it a pointer.
    #[inline(always)]
    pub fn and(self, other: Tag, (left, right): (u32, u32)) -> Tag {
        match self.unset | other.unset {
            0 if (left & right) >> 16 == 0 => Tag::NUMBER,
            0 => self.offset_by(other),
            unset => self.joined(other, unset & (self.unset | left) & (other.unset | right)),
        }
    }

    /// A known 1 decides its bit.
    #[inline(always)]
    pub fn or(self, other: Tag, (left, right): (u32, u32)) -> Tag {
        match self.unset | other.unset {
            0 => self.offset_by(other),
            unset => self.joined(other, unset & (self.unset | !left) & (other.unset | !right)),
        }
    }

    #[inline(always)]
    fn offset_by(self, other: Tag) -> Tag {
        match (self.source, other.source) {
            (_, Source::Number) => self,
            (Source::Number, _) => other,
            _ => Tag::of(Source::Mixed),
        }
    }

    /// This word after a store has replaced its `bits` with those of `stored`.
    #[inline(always)]
    pub fn overlaid(self, stored: Tag, bits: u32) -> Tag {
        stored.leaving(stored.unset & bits).joined(self, self.unset & !bits | stored.unset & bits)
    }
}

/// A carry spoils every bit above the lowest unset one.
#[inline(always)]
fn carried(unset: u32) -> u32 {
    unset | unset.wrapping_neg()
}
