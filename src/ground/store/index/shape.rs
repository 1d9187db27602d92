//! The parts of a pattern that are bound when it is looked up.

use std::slice::IterMut;

use crate::term::{Signature, Term, Terms};

/// What an index looks at in one argument.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Shape {
    Any,
    Key,
    /// Rows with another term here are left out.
    Function(Signature, Vec<Shape>),
}

impl Shape {
    pub fn keys(shapes: &[Shape]) -> usize {
        let count = |shape: &Shape| match shape {
            Shape::Any => 0,
            Shape::Key => 1,
            Shape::Function(_, inner) => Shape::keys(inner),
        };
        shapes.iter().map(count).sum()
    }

    /// The columns of the keys, unless some lie inside function terms.
    pub(super) fn columns(shapes: &[Shape]) -> Option<Vec<usize>> {
        let is_flat = !shapes.iter().any(|shape| matches!(shape, Shape::Function(..)));
        is_flat.then(|| (0..shapes.len()).filter(|&column| shapes[column] == Shape::Key).collect())
    }

    /// Writes the keys of `args`, and returns whether they have the shapes at all.
    #[inline]
    pub fn extract(
        shapes: &[Shape],
        args: impl Iterator<Item = Term>,
        terms: &Terms,
        key: &mut IterMut<'_, Term>,
    ) -> bool {
        shapes.iter().zip(args).all(|(shape, arg)| match shape {
            Shape::Any => true,
            Shape::Key => key.next().map(|term| *term = arg).is_some(),
            Shape::Function(signature, inner) => Shape::extract_nested(*signature, inner, arg, terms, key),
        })
    }

    fn extract_nested(
        signature: Signature,
        shapes: &[Shape],
        term: Term,
        terms: &Terms,
        key: &mut IterMut<'_, Term>,
    ) -> bool {
        terms.arguments(term, signature).is_some_and(|args| Shape::extract(shapes, args.iter(), terms, key))
    }
}
