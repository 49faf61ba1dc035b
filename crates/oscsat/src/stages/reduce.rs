//! The single-sorted formula of OSC\* that the later stages start from.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{ModelClass, Pool, Term};
use oscsat_portfolio::Analysis;
use oscsat_reduce::{Reduced, Reduction};
use oscsat_render::{describe_violation, script};

use crate::error::Cause;
use crate::{Error, Options, Problem, Semantics};

/// The most terms in a reduced formula.
const MAX_TERMS: u64 = 5_000_000;

/// A problem as a single-sorted formula of OSC*.
pub(super) struct SingleSorted {
    pub pool: Pool,
    pub reduced: Reduced,
    pub intended: ModelClass,
    pub budget: Budget,
}

impl SingleSorted {
    pub fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        if problem.logic.has_theories() {
            return Err(Cause::NotOsc("it has theories".into()).into());
        }
        let options = problem.complete(options);
        let mut logic = problem.working_copy();
        let budget = options.budget(problem.bytes);
        let analysis = Analysis::new(&mut logic, &options.request(), &budget)?;
        let (Some(order), Some(semantics)) =
            (analysis.osc_order(), analysis.osc_semantics(&logic.pool))
        else {
            let violation =
                analysis.violations.iter().flatten().next().map(|v| describe_violation(&logic, v));
            return Err(Cause::NotOsc(
                violation.unwrap_or_else(|| "it needs exactly one total order".into()),
            )
            .into());
        };
        let mut pool = logic.pool;
        let within_limit = |count: u64| match count {
            ..=MAX_TERMS => Ok(()),
            _ => Err(Cause::TooMany {
                what: "the terms of the reduced formula",
                count: format!("up to {count}"),
                limit: MAX_TERMS,
            }),
        };
        let reduction = Reduction::new(&pool, &analysis.universal, &analysis.graph, order);
        within_limit(reduction.size(&pool))?;
        let reduced = reduction.run(&mut pool, &budget)?;
        // Equality among the terms of another sort takes a cubic number of axioms.
        let sizes = reduced.others.iter().counts_by(|&term| pool.sort(term)).into_values();
        within_limit(
            sizes.map(|size| (size as u64).saturating_pow(3)).fold(0, u64::saturating_add),
        )?;
        let reduced = reduced.single_sorted(&mut pool, &budget)?;
        Ok(Self { pool, reduced, intended: ModelClass { semantics, orders: vec![order] }, budget })
    }

    pub fn script(&mut self, title: &str, axioms: Vec<Term>) -> String {
        let order = self.reduced.order.axioms(&mut self.pool);
        let formula = self.reduced.formulas().map(|formula| self.pool.closure(formula)).collect();
        script(
            &self.pool,
            title,
            &[
                ("The order is total.", order),
                ("The formula.", formula),
                ("The induction axioms.", axioms),
            ],
        )
    }
}

impl Problem {
    /// The OSC\* formula, as a single-sorted, universal script with explicit congruence. It has
    /// the same verdict as the problem under every semantics.
    pub fn reduce(&self, options: &Options) -> Result<String, Error> {
        let mut single = SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        Ok(single.script(
            "The OSC* formula: one sort, one variable, and only universal quantifiers.",
            Vec::new(),
        ))
    }
}
