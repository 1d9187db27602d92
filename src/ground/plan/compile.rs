//! Turns an ordered query into steps.

use super::order::{Move, Planner, State};
use super::query::{Kind, Query, shapes};
use super::{Deferred, Plan, Purpose, Scan, Slot, Step};
use crate::ground::Engine;
use crate::ground::store::{Shape, Window};
use crate::limits::Stop;
use crate::program::{Expr, Literal, Pred, Sign, VarSet};
use crate::term::{BinaryOp, Relation, Term, UnaryOp};

/// A table is scanned this often for a constant before it gets an index.
const MOST_SCANS: u32 = 3;
/// An ordered index pays for buckets of this size, if each row is met this often.
const ORDERED_BUCKET: f64 = 12.0;
const ORDERED_VISITS: f64 = 24.0;

/// What is bound at some point of a plan.
#[derive(Clone)]
pub(super) struct Scope {
    slots: Vec<Slot>,
    pub state: State,
    /// Whether this point may be reached more than once.
    repeated: bool,
}

impl Scope {
    pub fn empty(variables: usize) -> Scope {
        Scope { slots: vec![0; variables], state: State::start(VarSet::default(), Vec::new(), 1.0), repeated: false }
    }
}

pub(super) struct Compiler<'a> {
    pub engine: &'a mut Engine,
    pub purpose: Purpose,
    pub frame: Vec<Term>,
    pub indexes: Vec<(Pred, usize)>,
    pub cost: f64,
    pub has_double_negation: bool,
}

/// One query on its way to a plan.
struct Unit<'a> {
    query: &'a Query,
    scope: Scope,
    plan: Plan,
    /// The comparisons that an ordered index has answered.
    answered: VarSet,
}

/// What a plan is wanted for.
pub(super) struct Goal<'a> {
    /// Evaluated for each match, to [`Plan::values`].
    pub values: Vec<&'a Expr>,
    /// Further variables that the matches must distinguish.
    pub needed: VarSet,
    /// Whether the values are only looked up, so that new terms need not be made.
    pub lookup_only: bool,
    /// The predicate of the head that the values make, if known heads can be skipped.
    pub head: Option<Pred>,
    pub new: Option<usize>,
}

impl<'a> Goal<'a> {
    pub fn values(values: impl IntoIterator<Item = &'a Expr>) -> Goal<'a> {
        Goal {
            values: values.into_iter().collect(),
            needed: VarSet::default(),
            lookup_only: false,
            head: None,
            new: None,
        }
    }
}

impl Compiler<'_> {
    /// Plans `literals` inside `outer`, and returns the scope of a match too.
    pub fn plan(&mut self, literals: &[&Literal], goal: Goal<'_>, outer: &Scope) -> Result<(Plan, Scope), Stop> {
        let query = Query::new(literals.iter().copied(), goal.new, outer.slots.len());
        let mut needed = VarSet::of(goal.values.iter().copied());
        needed.add(&goal.needed);
        query.items.iter().filter(|item| self.is_kept(&item.kind)).for_each(|item| needed.add(&item.vars));
        let start = State::start(outer.state.bound.clone(), outer.state.values.clone(), outer.state.rows);
        let end = Planner { engine: self.engine, query: &query, needed: &needed }.order(start)?;
        self.cost += end.cost + end.rows;

        let growing = literals.iter().any(|literal| literal.positive().is_some_and(|atom| atom.growing));
        let mut unit = Unit {
            query: &query,
            scope: outer.clone(),
            plan: Plan { growing, ..Plan::default() },
            answered: VarSet::default(),
        };
        unit.scope.slots.resize(query.variables, 0);
        let is_plain = goal.values.iter().all(|value| matches!(value, Expr::Value(_) | Expr::Var(_)));
        let mut position = 0;
        while position < end.moves.len() {
            let rest = &end.moves[position..];
            let check = self.existential(&unit, rest, &needed);
            if let Some(pred) =
                goal.head.filter(|_| is_plain && check.is_some() && needed.is_subset(&unit.scope.state.bound))
            {
                let args = self.evaluate_all(&mut unit, goal.values.iter().copied(), false);
                unit.plan.steps.push(Step::Unknown { pred, args });
            }
            let outside = check.map(|_| std::mem::take(&mut unit.plan.steps));
            for offset in 0..check.unwrap_or(1) {
                self.item(&mut unit, &rest[offset..]);
            }
            if let Some(outside) = outside {
                let inside = std::mem::replace(&mut unit.plan.steps, outside);
                unit.plan.steps.push(Step::exists(inside));
            }
            position += check.unwrap_or(1);
        }
        Step::count_checks(&mut unit.plan.steps);
        unit.plan.values = self.evaluate_all(&mut unit, goal.values.into_iter(), !goal.lookup_only).into();
        Ok((unit.plan, Scope { slots: unit.scope.slots, state: end, repeated: true }))
    }

    /// Whether the literal may stay in the ground rule.
    fn is_kept(&self, kind: &Kind) -> bool {
        match (kind, self.purpose) {
            (_, Purpose::Derive(_)) => false,
            (Kind::Negative { growing: true, .. }, Purpose::Relax) => true,
            (Kind::Positive { pred, .. } | Kind::Negative { pred, .. }, _) => self.engine.store[*pred].has_ids(),
            _ => false,
        }
    }

    /// The number of moves in the shortest run that starts with a branch and binds nothing that
    /// is used after it.
    fn existential(&self, unit: &Unit<'_>, moves: &[Move], needed: &VarSet) -> Option<usize> {
        let vars = |it: &Move| &unit.query.items[it.item].vars;
        let bound = &unit.scope.state.bound;
        if matches!(unit.query.items[moves[0].item].kind, Kind::Compare(..)) {
            return None;
        }
        let (mut added, mut length) = (vars(&moves[0]).without(bound), 1);
        while !added.is_empty() && !added.intersects(needed) {
            let Some(last) = moves[length..].iter().rposition(|later| vars(later).intersects(&added)) else {
                return Some(length);
            };
            moves[length..=length + last].iter().for_each(|inside| added.add(&vars(inside).without(bound)));
            length += last + 1;
        }
        None
    }

    fn slot(&mut self, value: Term) -> Slot {
        self.frame.push(value);
        self.frame.len() - 1
    }

    /// Compiles the first of `moves`.
    fn item(&mut self, unit: &mut Unit<'_>, moves: &[Move]) {
        let item = &unit.query.items[moves[0].item];
        let is_bound = item.vars.is_subset(&unit.scope.state.bound);
        let step = match &item.kind {
            _ if unit.answered.contains(moves[0].item) => return,
            Kind::Positive { pred, args, window } if is_bound => {
                Step::Positive { pred: *pred, args: self.evaluate_all(unit, args.iter(), false), window: *window }
            }
            Kind::Positive { pred, args, window } => return self.scan(unit, *pred, args, *window, moves),
            &Kind::Negative { sign, pred, ref args, growing } if growing && self.purpose == Purpose::Relax => {
                let args = self.evaluate_all(unit, args.iter(), true);
                return unit.plan.deferred.push(Deferred { sign, pred, args });
            }
            &Kind::Negative { sign, pred, ref args, growing } => {
                let (double, undecided) = (sign == Sign::NotNot, growing && self.purpose != Purpose::Emit);
                self.has_double_negation |= double;
                Step::Negative { pred, args: self.evaluate_all(unit, args.iter(), false), double, undecided }
            }
            Kind::Compare(left, relation, right) if is_bound => {
                let (left, right) = (self.evaluate(unit, left, true), self.evaluate(unit, right, true));
                Step::Compare { left, relation: *relation, right }
            }
            Kind::Compare(left, _, right) => {
                let (known, open) = if left.is_bound(&unit.scope.state.bound) { (left, right) } else { (right, left) };
                let value = self.evaluate(unit, known, true);
                return self.solve(unit, open, value);
            }
            &Kind::Range(var, ref low, ref high, span) => {
                let (low, high) = (self.evaluate(unit, low, true), self.evaluate(unit, high, true));
                if is_bound {
                    Step::Within { value: unit.scope.slots[var], low, high, span }
                } else {
                    let out = self.slot(Term::NONE);
                    self.solve(unit, &Expr::Var(var), out);
                    unit.scope.repeated = true;
                    Step::Range { low, high, out, span }
                }
            }
        };
        unit.plan.steps.push(step);
    }

    fn scan(&mut self, unit: &mut Unit<'_>, pred: Pred, args: &[Expr], window: Window, moves: &[Move]) {
        let mut shapes = shapes(args, &unit.scope.state.bound);
        let table = &mut self.engine.store[pred];
        let runs_once =
            !unit.scope.repeated && (window == Window::New || !matches!(self.purpose, Purpose::Derive(Some(_))));
        if runs_once && Shape::keys(&shapes) > 0 && table.find_index(&shapes, None).is_none() {
            table.scans += u32::from(window != Window::New);
            if window == Window::New || table.scans <= MOST_SCANS {
                shapes.fill(Shape::Any);
            }
        }
        let (order, bounds) = self.ordering(unit, pred, args, moves).unzip();
        let mut key = Vec::new();
        self.key(unit, &shapes, args, &mut key);
        let open: Vec<usize> = (0..args.len()).filter(|&column| shapes[column] != Shape::Key).collect();
        let binds: Box<[_]> = open.into_iter().map(|column| (column, self.slot(Term::NONE))).collect();
        let index = (!key.is_empty() || order.is_some()).then(|| {
            let index = self.engine.store[pred].index(shapes, order);
            self.indexes.push((pred, index));
            (index, key.into())
        });
        let scan = Scan { pred, window, index, bounds: bounds.unwrap_or_default(), binds: binds.clone(), checks: 0 };
        unit.plan.steps.push(Step::Scan(Box::new(scan)));
        unit.scope.repeated = true;
        binds.iter().for_each(|&(column, slot)| self.solve(unit, &args[column], slot));
    }

    fn key(&mut self, unit: &mut Unit<'_>, shapes: &[Shape], args: &[Expr], key: &mut Vec<Slot>) {
        for (shape, arg) in shapes.iter().zip(args) {
            match (shape, arg) {
                (Shape::Key, _) => key.push(self.evaluate(unit, arg, false)),
                (Shape::Function(_, inner), Expr::Function(_, args)) => self.key(unit, inner, args, key),
                _ => {}
            }
        }
    }

    /// A column to order the index by and the bounds on it, if the inequalities that follow the
    /// scan make that worth while. An ordered index cannot grow, so the table must be complete.
    fn ordering(
        &mut self,
        unit: &mut Unit<'_>,
        pred: Pred,
        args: &[Expr],
        moves: &[Move],
    ) -> Option<(usize, Vec<(Relation, Slot)>)> {
        let Move { rows, fan_out, .. } = moves[0];
        let visits = rows * fan_out / f64::from(self.engine.store[pred].len());
        let is_complete = !unit.plan.growing || self.purpose == Purpose::Emit;
        if fan_out < ORDERED_BUCKET || visits < ORDERED_VISITS || !is_complete {
            return None;
        }
        let (mut order, mut bounds) = (None, Vec::new());
        for later in &moves[1..] {
            let Kind::Compare(left, relation, right) = &unit.query.items[later.item].kind else { break };
            for (open, relation, known) in [(left, *relation, right), (right, relation.mirrored(), left)] {
                let bound = &unit.scope.state.bound;
                let column =
                    args.iter().position(|arg| arg == open && matches!(arg, Expr::Var(_)) && !arg.is_bound(bound));
                let is_inequality = !matches!(relation, Relation::Equal | Relation::NotEqual);
                if is_inequality && known.is_bound(bound) && column.is_some() && column == order.or(column) {
                    order = column;
                    bounds.push((relation, self.evaluate(unit, known, true)));
                    unit.answered.insert(later.item);
                }
            }
        }
        Some((order?, bounds))
    }

    fn evaluate_all<'e>(
        &mut self,
        unit: &mut Unit<'_>,
        exprs: impl Iterator<Item = &'e Expr>,
        intern: bool,
    ) -> Box<[Slot]> {
        exprs.map(|expr| self.evaluate(unit, expr, intern)).collect()
    }

    fn evaluate(&mut self, unit: &mut Unit<'_>, expr: &Expr, intern: bool) -> Slot {
        let out = match expr {
            Expr::Value(term) => return self.slot(*term),
            Expr::Var(var) => return unit.scope.slots[*var],
            _ => self.slot(Term::NONE),
        };
        let step = match *expr {
            Expr::Function(signature, ref args) => {
                Step::Build { signature, args: self.evaluate_all(unit, args.iter(), intern), out, intern }
            }
            Expr::Unary(op, ref operand, span) => {
                Step::Unary { op, operand: self.evaluate(unit, operand, true), out, span: Some(span) }
            }
            Expr::Binary(op, ref left, ref right, span) => {
                let (left, right) = (self.evaluate(unit, left, true), self.evaluate(unit, right, true));
                Step::Binary { op, left, right, out, span: Some(span) }
            }
            Expr::Value(_) | Expr::Var(_) => unreachable!("leaves need no step"),
        };
        unit.plan.steps.push(step);
        out
    }

    /// Binds the variables of a solvable term so that it equals the term in `value`.
    fn solve(&mut self, unit: &mut Unit<'_>, expr: &Expr, value: Slot) {
        let is_bound = |expr: &Expr| expr.is_bound(&unit.scope.state.bound);
        match expr {
            Expr::Function(signature, args) => {
                let out = self.frame.len();
                self.frame.resize(out + args.len(), Term::NONE);
                unit.plan.steps.push(Step::Unpack { term: value, signature: *signature, out });
                args.iter().enumerate().for_each(|(offset, arg)| self.solve(unit, arg, out + offset));
            }
            Expr::Var(var) if !is_bound(expr) => {
                unit.scope.slots[*var] = value;
                unit.scope.state.bound.insert(*var);
            }
            Expr::Value(_) | Expr::Var(_) => {
                let right = self.evaluate(unit, expr, true);
                unit.plan.steps.push(Step::Compare { left: value, relation: Relation::Equal, right });
            }
            Expr::Unary(_, operand, _) => {
                let out = self.slot(Term::NONE);
                unit.plan.steps.push(Step::Unary { op: UnaryOp::Minus, operand: value, out, span: None });
                self.solve(unit, operand, out);
            }
            Expr::Binary(op, left, right, _) => {
                let open_left = is_bound(right);
                let (open, known) = if open_left { (left, right) } else { (right, left) };
                let (known, out) = (self.evaluate(unit, known, true), self.slot(Term::NONE));
                let undo = |op, left, right| Step::Binary { op, left, right, out, span: None };
                unit.plan.steps.push(match op {
                    BinaryOp::Add => undo(BinaryOp::Subtract, value, known),
                    BinaryOp::Subtract if open_left => undo(BinaryOp::Add, value, known),
                    BinaryOp::Subtract => undo(BinaryOp::Subtract, known, value),
                    _ => Step::Quotient { left: value, right: known, out },
                });
                self.solve(unit, open, out);
            }
        }
    }
}
