//! Looks at the sizes of rules during grounding: it splits large ones, and warns of those that stay.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Format, Session};
use crate::analysis::Stage;
use crate::diagnostics::{Diagnostic, Outcome, Span};
use crate::estimate::{Model, Recursion, Size, warn_of_atoms, warn_of_output};
use crate::ground::{Budget, Fixpoint, NoGate};
use crate::program::Rule;
use crate::rewrite::{self, Pieces};

/// A part from `--diminish` is meant to be quick, and so many statements are written before a split is found.
const SMALL_PART: f64 = 200_000.0;

impl Session {
    /// Derives a stage that is known to end. It warns first if that will give very many atoms, or in a
    /// recursion as soon as that is plain.
    pub fn derive_stage(&mut self, rules: &[Rule], stage: &Stage) -> Outcome {
        let own = stage.rules.iter().map(|&rule| &rules[rule]);
        for rule in own.clone() {
            let warning = warn_of_atoms(&mut self.engine, rule, &self.sources)?;
            self.warn_at_once(warning);
        }
        let (engine, mut budget) = (&mut self.engine, Budget::MAX);
        if !stage.recursive {
            return engine.derive(rules, stage, &mut NoGate, &mut budget).map(drop);
        }
        let _span = tracing::debug_span!("component", rules = stage.rules.len(), recursive = true).entered();
        let (mut fixpoint, mut recursion) = (Fixpoint::new(own.clone(), engine), Recursion::new(own.collect(), engine));
        if !fixpoint.run_while(engine, &mut NoGate, &mut budget, &mut |engine| !recursion.is_large(engine))? {
            self.warn_at_once(recursion.warning(&self.engine));
            fixpoint.run(&mut self.engine, &mut NoGate, &mut budget)?;
        }
        Ok(())
    }

    fn warn_at_once(&mut self, warning: Option<Diagnostic>) {
        if warning.is_some() {
            self.engine.warn(warning);
            self.flush_warnings();
        }
    }

    /// Tools that read reified rules, or that ask for the facts in bodies, expect the user's own.
    fn rewrites(&self) -> bool {
        !self.settings.no_rewrite && !self.settings.facts_in_bodies && self.settings.format != Format::Reify
    }

    fn is_small_part(&self, sizes: &[Option<Size>]) -> bool {
        self.settings.subset.is_some() && sizes.iter().flatten().map(|it| it.statements).sum::<f64>() < SMALL_PART
    }

    /// The pieces for each rule that it pays to split, unless rewriting is off.
    pub(super) fn split(&mut self, model: &mut Model, rules: &[Rule], sizes: &[Option<Size>]) -> Outcome<Pieces> {
        let pieces = if self.rewrites() && !self.is_small_part(sizes) {
            rewrite::split(model, &mut self.engine, rules, sizes)?
        } else {
            Pieces::new()
        };
        let statements: FxHashSet<Span> = pieces.keys().map(|&index| rules[index].span).collect();
        self.stats.rewritten_rules = statements.len() as u64;
        Ok(pieces)
    }

    /// The rules to write for a whole program whose atoms have been derived.
    pub fn rules_to_write<'r>(&mut self, rules: &'r [Rule]) -> Outcome<Cow<'r, [Rule]>> {
        let (mut model, mut written) = (Model::default(), Cow::Borrowed(rules));
        // A glance is enough to tell that there is nothing to split and nothing to warn of.
        if self.settings.subset.is_some() {
            let sizes = model.survey(&mut self.engine, rules, SMALL_PART / 8.0, |_| false)?;
            if self.is_small_part(&sizes) && sizes.iter().flatten().all(|size| size.elements < SMALL_PART) {
                return Ok(written);
            }
        }
        let mut sizes = model.survey(&mut self.engine, rules, rewrite::least(), rewrite::can_be_split)?;
        for (index, pieces) in self.split(&mut model, rules, &sizes)?.into_iter().rev() {
            sizes.splice(index..=index, pieces.iter().map(|piece| Some(piece.size)));
            written.to_mut().splice(index..=index, pieces.into_iter().map(|piece| piece.rule));
        }
        for (rule, size) in written.iter().zip(sizes).filter_map(|(rule, size)| Some((rule, size?))) {
            let can_be_split = !self.rewrites() && rewrite::can_be_split(rule);
            let warning = warn_of_output(&mut self.engine, rule, size, can_be_split, &self.sources)?;
            self.warn_at_once(warning);
        }
        Ok(written)
    }
}
