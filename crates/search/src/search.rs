//! The loop between the top solver and the search for types.

use oscsat_budget::{Budget, Stop};
use oscsat_characterize::{Demand, Oracle};
use oscsat_logic::{Intent, Pool, Semantics, Term};
use oscsat_reduce::Reduced;

use crate::closure::close;
use crate::solvers::Solvers;
use crate::types::{Stored, Types};
use crate::{Candidate, Trace, candidate};

/// What a search has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// Queries to the top solver.
    pub top_queries: u64,
    /// Queries to the local solver.
    pub local_queries: u64,
    /// Lemmas learned.
    pub lemmas: u64,
    /// Those of them that took an induction axiom.
    pub inductions: u64,
}

/// The decision procedure for one formula and one semantics.
pub struct Search<'a> {
    solvers: Solvers<'a>,
    types: Types,
    leaves: Vec<(Demand, Stored)>,
}

impl<'a> Search<'a> {
    /// A search for models of `reduced` whose order obeys `semantics`.
    pub fn new(
        pool: &'a mut Pool,
        reduced: &'a Reduced,
        semantics: Semantics,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let intent = Intent { semantics, orders: vec![reduced.order] };
        Ok(Self {
            solvers: Solvers::new(pool, reduced, intent, budget)?,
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
                self.leaves = leaves.into_iter().zip(types).collect();
                return Ok(true);
            }
            for leaf in leaves {
                if let Some((id, cube)) = solvers.lemmas.excluding(&leaf.cube) {
                    let clause = solvers.atoms.excluding(
                        solvers.pool,
                        &solvers.lemmas.all[id.index()].guard,
                        cube,
                        leaf.terms[0],
                    );
                    solvers.top.ground.assert(solvers.pool, clause);
                    solvers.lemmas.top_instances.push((id, leaf.terms[0]));
                }
            }
        }
    }

    /// After `true`: all that is needed to build the model.
    pub fn candidate(&self) -> Candidate {
        candidate::extract(&self.solvers, &self.types, &self.leaves)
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
