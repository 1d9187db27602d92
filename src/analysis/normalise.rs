//! Solves the equations of a query in an e-graph.
//!
//! `q(U) :- p(T), T = U-1.` becomes `q(T+1) :- p(T).` Terms that differ by a constant are all written
//! with one variable, so that their difference can be read off. An equation that this does not use up
//! stays in the query.

use egg::{CostFunction, EGraph, Extractor, Id, Language};
use rustc_hash::FxHashMap;

use super::symbolic::{Factory, Node, Pattern, Query, Sym, slot};
use crate::term::Relation;

/// A larger query is left as it is, and saturation ends at four times as many nodes.
const MOST_TERMS: usize = 400;
const MOST_ROUNDS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
enum Operator {
    Shift(i64),
    /// That of the term in this slot, which is the first to have it.
    Like(usize),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
struct ENode(Operator, Vec<Id>);

impl Language for ENode {
    type Discriminant = Operator;

    fn discriminant(&self) -> Operator {
        self.0
    }

    fn matches(&self, other: &ENode) -> bool {
        self.0 == other.0
    }

    fn children(&self) -> &[Id] {
        &self.1
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.1
    }
}

/// Prefers values, and then the variables that come first, which are those of the atoms.
struct Preference<'q>(&'q [Sym]);

impl CostFunction<ENode> for Preference<'_> {
    type Cost = u64;

    fn cost<C: FnMut(Id) -> u64>(&mut self, node: &ENode, cost: C) -> u64 {
        let own = match node.0 {
            Operator::Like(first) if matches!(self.0[first].get(), Node::Var(_)) => 16 * (first as u64 + 1),
            _ => 1,
        };
        node.1.iter().copied().map(cost).fold(own, u64::saturating_add)
    }
}

fn operator(term: &Sym, terms: &[Sym]) -> Operator {
    let is_alike = |other: &Sym| match (term.get(), other.get()) {
        (Node::Function(a, _), Node::Function(b, _)) => a == b,
        (Node::Unary(a, _), Node::Unary(b, _)) => a == b,
        (Node::Binary(a, _), Node::Binary(b, _)) => a == b,
        _ => term == other,
    };
    match term.get() {
        Node::Shift(_, by) => Operator::Shift(*by),
        _ => Operator::Like(terms.iter().position(is_alike).expect("a term is like itself")),
    }
}

/// From `x = a+k` follows `a = x-k`, and with `a = b+j` also `x = b+(j+k)`.
fn saturate(graph: &mut EGraph<ENode, ()>) {
    for _ in 0..MOST_ROUNDS {
        graph.rebuild();
        let shifts = |class: Id| {
            graph[class].iter().filter_map(|node| match node.0 {
                Operator::Shift(by) => Some((node.1[0], by)),
                Operator::Like(_) => None,
            })
        };
        let mut found = Vec::new();
        for class in graph.classes().map(|class| class.id) {
            for (operand, outer) in shifts(class) {
                found.extend(outer.checked_neg().map(|back| (operand, class, back)));
                found.extend(shifts(operand).filter_map(|(base, by)| Some((class, base, by.checked_add(outer)?))));
            }
        }
        let mut changed = false;
        for (class, base, by) in found.into_iter().take(16 * MOST_TERMS) {
            let same = if by == 0 { base } else { graph.add(ENode(Operator::Shift(by), vec![base])) };
            changed |= graph.union(class, same);
        }
        if !changed || graph.total_size() > 4 * MOST_TERMS {
            break;
        }
    }
    graph.rebuild();
}

struct Rewriter<'a> {
    terms: &'a [Sym],
    classes: Vec<Id>,
    best: Extractor<'a, Preference<'a>, ENode, ()>,
    made: FxHashMap<Id, Sym>,
    factory: Factory,
}

impl Rewriter<'_> {
    fn class(&mut self, class: Id) -> Sym {
        if let Some(term) = self.made.get(&class) {
            return term.clone();
        }
        let ENode(operator, children) = self.best.find_best_node(class).clone();
        let children: Vec<Sym> = children.into_iter().map(|child| self.class(child)).collect();
        let term = self.factory.make(match operator {
            Operator::Shift(by) => Node::Shift(children[0].clone(), by),
            Operator::Like(first) => self.terms[first].with(children),
        });
        self.made.insert(class, term.clone());
        term
    }

    fn term(&mut self, term: &Sym) -> Sym {
        self.class(self.classes[slot(term)])
    }

    fn all(&mut self, terms: &[Sym]) -> Vec<Sym> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        Pattern { pred: pattern.pred, args: self.all(&pattern.args) }
    }

    /// One side of an equation keeps its operator, or both would become the same term.
    fn side(&mut self, term: &Sym) -> Sym {
        if let Node::Var(_) = term.get() {
            return self.term(term);
        }
        let children = self.all(term.children());
        self.factory.make(term.with(children))
    }
}

pub(super) fn normalise(query: Query) -> Query {
    let equations = || query.comparisons.iter().filter(|(_, relation, _)| *relation == Relation::Equal);
    if equations().next().is_none() || query.terms.len() > MOST_TERMS {
        return query;
    }
    let (mut graph, mut classes) = (EGraph::<ENode, ()>::default(), Vec::new());
    for term in &query.terms {
        let children = term.children().iter().map(|child| classes[slot(child)]).collect();
        classes.push(graph.add(ENode(operator(term, &query.terms), children)));
    }
    equations().for_each(|(left, _, right)| _ = graph.union(classes[slot(left)], classes[slot(right)]));
    // `egg` times itself, and its real clock would first spin for milliseconds to be calibrated.
    quanta::with_clock(&quanta::Clock::mock().0, || saturate(&mut graph));

    let mut to = Rewriter {
        terms: &query.terms,
        classes: classes.into_iter().map(|class| graph.find(class)).collect(),
        best: Extractor::new(&graph, Preference(&query.terms)),
        made: FxHashMap::default(),
        factory: Factory::default(),
    };
    let comparison = |(left, relation, right): &(Sym, Relation, Sym)| match relation {
        Relation::Equal => Some((to.side(left), *relation, to.side(right))).filter(|(left, _, right)| left != right),
        _ => Some((to.term(left), *relation, to.term(right))),
    };
    Query {
        comparisons: query.comparisons.iter().filter_map(comparison).collect(),
        values: to.all(&query.values),
        positive: query.positive.iter().map(|pattern| to.pattern(pattern)).collect(),
        negative: query.negative.iter().map(|(sign, pattern)| (*sign, to.pattern(pattern))).collect(),
        ranges: query.ranges.iter().map(|range| range.each_ref().map(|term| to.term(term))).collect(),
        terms: to.factory.terms,
    }
}
