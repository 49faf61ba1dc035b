//! The loop between the top solver and the search for types.

use oscsat_budget::{Budget, Stop};
use oscsat_characterize::Oracle;
use oscsat_logic::{ModelClass, Pool, Semantics, Term};
use oscsat_reduce::Reduced;

use crate::closure::close;
use crate::extract::{Leaf, extract};
use crate::solvers::{Solvers, Statistics};
use crate::types::Types;
use crate::{Candidate, Trace};

/// The decision procedure for one formula and one semantics.
pub struct Search<'a> {
    solvers: Solvers<'a>,
    types: Types,
    leaves: Vec<Leaf>,
}

impl<'a> Search<'a> {
    /// A search for models of `reduced` whose order obeys `semantics`.
    pub fn new(
        pool: &'a mut Pool,
        reduced: &'a Reduced,
        semantics: Semantics,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let intended = ModelClass { semantics, orders: vec![reduced.order] };
        Ok(Self {
            solvers: Solvers::new(pool, reduced, intended, budget)?,
            types: Types::default(),
            leaves: Vec::new(),
        })
    }

    /// Whether there is a model in which the `assumptions`, about the ground terms, hold.
    pub fn solve(&mut self, assumptions: &[Term]) -> Result<bool, Stop> {
        let solvers = &mut self.solvers;
        loop {
            solvers.statistics.top_queries += 1;
            if !solvers.top.solve(solvers.pool, solvers.reduced, assumptions, solvers.budget)? {
                return Ok(false);
            }
            if solvers.enter_world() {
                self.types = Types::default();
            }
            let leaves =
                solvers.top.leaves(solvers.pool, solvers.reduced, &solvers.atoms, &solvers.world);
            if let Some(types) = close(solvers, &mut self.types, &leaves)? {
                self.leaves = leaves
                    .into_iter()
                    .zip(types)
                    .map(|(demand, stored)| Leaf { class: demand.class, stored })
                    .collect();
                return Ok(true);
            }
            for leaf in leaves {
                solvers.exclude_at_top(&leaf);
            }
        }
    }

    /// After `true`: all that is needed to build the model.
    pub fn candidate(&self) -> Candidate {
        extract(&self.solvers, &self.types, &self.leaves)
    }

    /// What the search has done so far.
    pub fn statistics(&self) -> Statistics {
        self.solvers.statistics
    }

    /// After `false` without assumptions: all that is needed to write the proof.
    pub fn into_trace(self) -> Trace {
        Trace {
            reduced: self.solvers.reduced.clone(),
            atoms: self.solvers.atoms,
            facts: self.solvers.top.facts,
            lemmas: self.solvers.lemmas,
        }
    }
}

impl Oracle for Search<'_> {
    fn admits(&mut self, literals: &[Term]) -> Result<bool, Stop> {
        self.solve(literals)
    }

    fn holds(&self, literal: Term) -> bool {
        self.solvers.top.ground.holds(self.solvers.pool, literal)
    }
}
