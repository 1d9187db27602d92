//! Interned text: the names of constants, functions and variables, and the contents of strings.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::hash_words;

/// An interned text. Names are numbered in reading order, so their order is deterministic.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub(crate) struct Name(pub(super) u32);

impl Name {
    /// The empty text, which names tuples.
    pub const EMPTY: Name = Name(0);
    pub const FALSE: Name = Name(1);
    /// A handle has 28 bits for a name.
    pub(super) const LIMIT: usize = 1 << 28;
}

/// A text of up to so many bytes is told from all others by its [`Sketch`].
const SHORT: usize = 12;

/// The first bytes of a text, its last bytes and its length. They spare most look-ups two cache misses.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Sketch(u64, u32, u8);

impl Sketch {
    #[inline]
    fn of(text: &[u8]) -> Sketch {
        let (first, last) = match (text.first_chunk(), text.first_chunk(), text.last_chunk()) {
            (Some(&eight), _, Some(&last)) => (u64::from_le_bytes(eight), u32::from_le_bytes(last)),
            (_, Some(&four), Some(&last)) => (u32::from_le_bytes(four).into(), u32::from_le_bytes(last)),
            _ => (0, text.iter().fold(0, |word, &byte| word << 8 | u32::from(byte))),
        };
        Sketch(first, last, text.len().min(SHORT + 1) as u8)
    }
}

/// A name with its sketch, whose length is in the bits that a name leaves free.
#[derive(Clone, Copy)]
struct Entry(u64, u32, u32);

impl Entry {
    fn new(name: Name, Sketch(first, last, length): Sketch) -> Entry {
        Entry(first, last, name.0 << 4 | u32::from(length))
    }

    #[inline]
    fn name(self) -> Name {
        Name(self.2 >> 4)
    }

    #[inline]
    fn sketch(self) -> Sketch {
        Sketch(self.0, self.1, self.2 as u8 & 0b1111)
    }
}

#[inline]
fn hash<'a>(sketch: Sketch, text: impl FnOnce() -> &'a [u8]) -> u64 {
    if usize::from(sketch.2) <= SHORT {
        hash_words(sketch.2.into(), [sketch.0 as u32, (sketch.0 >> 32) as u32, sketch.1])
    } else {
        FxBuildHasher.hash_one(text())
    }
}

#[derive(Clone)]
pub(super) struct Names {
    text: String,
    /// Name `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    table: HashTable<Entry>,
}

impl Names {
    pub fn new() -> Names {
        let mut names = Names { text: String::new(), bounds: vec![0], table: HashTable::new() };
        names.intern("");
        names.intern("false");
        names
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        &self.text[self.bounds[name.0 as usize]..self.bounds[name.0 as usize + 1]]
    }

    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.text.as_bytes()[self.bounds[name.0 as usize]..self.bounds[name.0 as usize + 1]]
    }

    /// About the bytes that the names take.
    pub fn size(&self) -> usize {
        self.text.len() + 16 * self.bounds.len()
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        let (text, sketch) = (text.as_bytes(), Sketch::of(text.as_bytes()));
        let same =
            |entry: &Entry| entry.sketch() == sketch && (text.len() <= SHORT || self.bytes(entry.name()) == text);
        self.table.find(hash(sketch, || text), same).map(|entry| entry.name())
    }

    /// Returns `None` when all names are used up.
    pub fn intern(&mut self, text: &str) -> Option<Name> {
        if let Some(name) = self.find(text) {
            return Some(name);
        }
        let count = self.bounds.len() - 1;
        if count == Name::LIMIT {
            return None;
        }
        let entry = Entry::new(Name(count as u32), Sketch::of(text.as_bytes()));
        self.text.push_str(text);
        self.bounds.push(self.text.len());
        let Names { text, bounds, table } = self;
        let hash = |entry: &Entry| {
            let index = entry.name().0 as usize;
            hash(entry.sketch(), || &text.as_bytes()[bounds[index]..bounds[index + 1]])
        };
        table.insert_unique(hash(&entry), entry, hash);
        Some(entry.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_get_different_names() {
        let odd_one = |length, at| (0..length).map(|position| if position == at { 'a' } else { '\0' }).collect();
        let texts: Vec<String> = (0..30).flat_map(|length| (0..=length).map(move |at| odd_one(length, at))).collect();
        let mut names = Names::new();
        let made: Vec<_> = texts.iter().map(|text| names.intern(text).unwrap()).collect();
        for (text, name) in texts.iter().zip(made) {
            assert_eq!((names.text(name), names.find(text)), (&text[..], Some(name)));
        }
    }
}
