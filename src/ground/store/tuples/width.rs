//! Compiles a loop once for each common width of a row. With a constant width, hashing, comparing
//! and copying a row take a few instructions and no branch.

use smallvec::SmallVec;

use crate::term::Term;

/// `body` must be marked `#[inline(always)]`.
#[inline(always)]
pub(crate) fn with_width<R>(width: usize, body: impl FnOnce(usize) -> R) -> R {
    match width {
        1 => body(1),
        2 => body(2),
        3 => body(3),
        4 => body(4),
        _ => body(width),
    }
}

/// Calls `body` with the terms that `slots` select from `frame`. It must be marked `#[inline(always)]`.
#[inline(always)]
pub(crate) fn with_key<R>(frame: &[Term], slots: &[usize], body: impl FnOnce(&[Term]) -> R) -> R {
    match *slots {
        [a] => body(&[frame[a]]),
        [a, b] => body(&[frame[a], frame[b]]),
        [a, b, c] => body(&[frame[a], frame[b], frame[c]]),
        [a, b, c, d] => body(&[frame[a], frame[b], frame[c], frame[d]]),
        _ => with_wide_key(frame, slots, body),
    }
}

#[inline(never)]
fn with_wide_key<R>(frame: &[Term], slots: &[usize], body: impl FnOnce(&[Term]) -> R) -> R {
    let mut key = SmallVec::<[Term; 16]>::from_elem(Term::NONE, slots.len());
    key.iter_mut().zip(slots).for_each(|(term, &slot)| *term = frame[slot]);
    body(&key)
}
