//! The user's `:pattern`s. They only steer the prover, so they are kept apart from the terms.

use crate::{Args, Mark, Pool, Term};

impl Pool {
    /// Keeps a pattern of one or more `terms`.
    pub fn add_pattern(&mut self, terms: &[Term]) {
        let mut vars: Args = terms.iter().flat_map(|&term| self.free(term)).copied().collect();
        vars.sort_unstable();
        vars.dedup();
        for var in vars {
            self.patterns.entry(var).or_default().push(terms.into());
        }
    }

    /// The patterns in which `var` occurs.
    pub fn patterns_with(&self, var: Term) -> &[Args] {
        self.patterns.get(&var).map_or(&[], Vec::as_slice)
    }

    /// The variable of a pattern that a normal form has renamed to `var`; else `var` itself.
    pub fn original(&self, var: Term) -> Term {
        self.originals.get(&var).copied().unwrap_or(var)
    }

    /// Notes that `copy` stands in for `var`.
    pub(crate) fn inherit_patterns(&mut self, copy: Term, var: Term) {
        let original = self.original(var);
        if self.patterns.contains_key(&original) {
            self.originals.insert(copy, original);
        }
    }

    pub(crate) fn forget_patterns(&mut self, mark: Mark) {
        self.originals.retain(|&copy, _| mark.covers(copy));
        self.patterns.retain(|_, patterns| {
            patterns.retain(|terms| terms.iter().all(|&term| mark.covers(term)));
            !patterns.is_empty()
        });
    }
}
