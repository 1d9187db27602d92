//! The table that owns all ground terms.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use crossbeam::utils::CachePadded;
use hashbrown::HashTable;
use parking_lot::Mutex;
use smallvec::SmallVec;

use super::arena::Arena;
use super::names::Names;
use super::{CONSTANT, NEGATED, Name, STRING, Signature, Term, hash_words};
use crate::pool::{Pool, lock_soon};

const SHARDS: usize = 16;
/// The header of a large integer's record, which holds the two halves as its "arguments".
const LARGE: u32 = u32::MAX;

/// A record's offset, with the hash bits that let a table grow without reading the record.
#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    offset: u32,
}

/// Spreads the stored bits over the word that `hashbrown` expects.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Terms from before the last [`Terms::settle`] are found without a lock.
#[derive(Default)]
struct Shard {
    settled: HashTable<Entry>,
    fresh: CachePadded<Mutex<HashTable<Entry>>>,
}

/// All ground terms of one grounding. A record is a header, an arity and the arguments.
pub(crate) struct Terms {
    names: Names,
    arena: Arena,
    shards: Box<[Shard; SHARDS]>,
    unsettled: AtomicBool,
    pub(super) exhausted: AtomicBool,
}

/// What a term is.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Infimum,
    Integer(i64),
    String(Name),
    /// A constant, function term or tuple.
    Function(Signature, Args<'a>),
    Supremum,
}

/// The arguments of a function term.
#[derive(Clone, Copy, Default)]
pub(crate) struct Args<'a>(&'a [AtomicU32]);

impl<'a> Args<'a> {
    #[inline]
    pub fn get(self, index: usize) -> Term {
        Term(self.0[index].load(Relaxed))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + 'a {
        self.0.iter().map(|word| Term(word.load(Relaxed)))
    }

    #[inline]
    pub fn split_first(self) -> Option<(Term, Args<'a>)> {
        self.0.split_first().map(|(first, rest)| (Term(first.load(Relaxed)), Args(rest)))
    }
}

impl Clone for Terms {
    fn clone(&self) -> Terms {
        let copy =
            |it: &Shard| Shard { settled: it.settled.clone(), fresh: Mutex::new(it.fresh.lock().clone()).into() };
        Terms {
            names: self.names.clone(),
            arena: self.arena.clone(),
            shards: Box::new(self.shards.each_ref().map(copy)),
            unsettled: self.unsettled.load(Relaxed).into(),
            exhausted: self.is_exhausted().into(),
        }
    }
}

impl Terms {
    pub fn new() -> Terms {
        Terms {
            names: Names::new(),
            arena: Arena::new(),
            shards: Box::default(),
            unsettled: AtomicBool::new(false),
            exhausted: AtomicBool::new(false),
        }
    }

    pub fn name(&mut self, text: &str) -> Name {
        self.names.intern(text).unwrap_or_else(|| {
            self.exhausted.store(true, Relaxed);
            Name::EMPTY
        })
    }

    pub fn find_name(&self, text: &str) -> Option<Name> {
        self.names.find(text)
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    #[inline]
    pub(super) fn bytes(&self, name: Name) -> &[u8] {
        self.names.bytes(name)
    }

    /// About the bytes that names and terms take. It does not depend on the order in which they were made.
    pub fn size(&self) -> usize {
        self.names.size() + 32 * self.shards.iter().map(|it| it.settled.len() + it.fresh.lock().len()).sum::<usize>()
    }

    /// The term that `term` is in `other`. This recurses, so it is for terms as they are written.
    pub fn import(&mut self, other: &Terms, term: Term) -> Term {
        match other.view(term) {
            View::Infimum | View::Supremum => term,
            View::Integer(value) => self.integer(value),
            View::String(name) => Term::string(self.name(other.text(name))),
            View::Function(signature, args) => {
                let args: SmallVec<[Term; 8]> = args.iter().map(|arg| self.import(other, arg)).collect();
                let name = self.name(other.text(signature.name));
                self.function(Signature { name, ..signature }, &args)
            }
        }
    }

    /// Whether names, terms or room for a text ran out. What was made since then is wrong, so the run must fail.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted.load(Relaxed)
    }

    #[inline]
    pub fn integer(&self, value: i64) -> Term {
        Term::small(value).unwrap_or_else(|| self.large(value))
    }

    #[cold]
    fn large(&self, value: i64) -> Term {
        self.intern(LARGE, &[Term(value as u32), Term((value >> 32) as u32)])
    }

    #[inline]
    pub fn as_integer(&self, term: Term) -> Option<i64> {
        match term.as_small() {
            Some(value) => Some(value.into()),
            None => match self.view(term) {
                View::Integer(value) => Some(value),
                _ => None,
            },
        }
    }

    /// The function term or tuple with these arguments; a constant if there are none.
    #[inline]
    pub fn function(&self, signature: Signature, args: &[Term]) -> Term {
        debug_assert_eq!(signature.arity as usize, args.len());
        if args.is_empty() {
            return Term(signature.name.0 << 4 | if signature.negated { NEGATED } else { CONSTANT });
        }
        self.intern(signature.header(), args)
    }

    pub fn tuple(&self, args: &[Term]) -> Term {
        self.function(Signature::tuple(args.len()), args)
    }

    /// Like [`Terms::function`], but gives [`Term::NONE`] for a term that is not settled yet.
    /// Every term in a table is settled, so this suffices for look-ups.
    #[inline]
    pub fn settled_function(&self, signature: Signature, args: &[Term]) -> Term {
        let header = signature.header();
        let (shard, hash) = self.locate(header, args);
        self.search(&shard.settled, hash, header, args).unwrap_or(Term::NONE)
    }

    #[inline]
    fn locate(&self, header: u32, args: &[Term]) -> (&Shard, u32) {
        let hash = hash_words(header, args.iter().map(|arg| arg.0));
        (&self.shards[(hash >> 28) as usize % SHARDS], (hash >> 32) as u32)
    }

    #[inline]
    fn search(&self, table: &HashTable<Entry>, hash: u32, header: u32, args: &[Term]) -> Option<Term> {
        let same = |entry: &Entry| {
            entry.hash == hash && {
                let (found, stored) = self.record(entry.offset);
                found == header && stored.0.len() == args.len() && stored.iter().zip(args).all(|(a, &b)| a == b)
            }
        };
        table.find(widen(hash), same).map(|entry| Term(entry.offset << 2))
    }

    fn intern(&self, header: u32, args: &[Term]) -> Term {
        let (shard, hash) = self.locate(header, args);
        if let Some(term) = self.search(&shard.settled, hash, header, args) {
            return term;
        }
        let mut fresh = lock_soon(&shard.fresh);
        if let Some(term) = self.search(&fresh, hash, header, args) {
            return term;
        }
        let Some((offset, words)) = self.arena.allocate(args.len() + 2) else {
            self.exhausted.store(true, Relaxed);
            return Term::INFIMUM;
        };
        words[0].store(header, Relaxed);
        words[1].store(args.len() as u32, Relaxed);
        for (word, arg) in words[2..].iter().zip(args) {
            word.store(arg.0, Relaxed);
        }
        if fresh.is_empty() {
            self.unsettled.store(true, Relaxed);
        }
        fresh.insert_unique(widen(hash), Entry { hash, offset }, |entry| widen(entry.hash));
        Term(offset << 2)
    }

    /// Moves the terms made since the last call to where look-ups need no lock.
    pub fn settle(&mut self, pool: &Pool) {
        if !std::mem::take(self.unsettled.get_mut()) {
            return;
        }
        let shards = self.shards.iter_mut().filter_map(|shard| {
            let count = shard.fresh.get_mut().len() as u64;
            (count > 0).then_some((shard, count))
        });
        pool.for_each(shards.collect(), |Shard { settled, fresh }| {
            let mut fresh = std::mem::take(fresh.get_mut());
            if fresh.len() > settled.len() {
                std::mem::swap(&mut fresh, settled);
            }
            for entry in fresh {
                settled.insert_unique(widen(entry.hash), entry, |entry| widen(entry.hash));
            }
        });
    }

    #[inline]
    fn record(&self, offset: u32) -> (u32, Args<'_>) {
        let words = self.arena.from(offset);
        let arity = words[1].load(Relaxed) as usize;
        (words[0].load(Relaxed), Args(&words[2..2 + arity]))
    }

    /// The arguments of `term` if it is a compound with this signature.
    #[inline]
    pub fn arguments(&self, term: Term, signature: Signature) -> Option<Args<'_>> {
        let (header, args) = self.record(term.offset()?);
        (header == signature.header() && args.0.len() == signature.arity as usize).then_some(args)
    }

    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        if let Some(value) = term.as_small() {
            return View::Integer(value.into());
        }
        if let Some(offset) = term.offset() {
            return match self.record(offset) {
                (LARGE, halves) => View::Integer(i64::from(halves.get(1).0) << 32 | i64::from(halves.get(0).0)),
                (header, args) => View::Function(Signature::from_header(header, args.0.len() as u32), args),
            };
        }
        let name = Name(term.0 >> 4);
        match term.0 & 0b1111 {
            CONSTANT => View::Function(Signature::new(name, 0), Args::default()),
            NEGATED => View::Function(Signature::new(name, 0).flipped(), Args::default()),
            STRING => View::String(name),
            _ if term == Term::INFIMUM => View::Infimum,
            _ => View::Supremum,
        }
    }

    /// The constant, function term or tuple with the opposite sign.
    pub(super) fn flip(&self, signature: Signature, args: Args<'_>) -> Term {
        self.function(signature.flipped(), &args.iter().collect::<SmallVec<[Term; 8]>>())
    }
}
