//! The evidence for `unsat`.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{AssertionId, Direction, Problem};
use oscsat_portfolio::{Argument, Solved};
use oscsat_proof::{Refutation, generalize};
use oscsat_render::{axiom_assertion, axiom_sentence, certificate, comment};
use serde::Serialize;

use crate::Error;

/// An induction axiom in the user's own symbols.
#[derive(Clone, Debug, Serialize)]
pub struct Axiom {
    order: String,
    extreme: Extreme,
    sentence: String,
    smtlib: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Extreme {
    Least,
    Greatest,
}

impl Axiom {
    /// The axiom in words: "for any value v, take the least round r with proposal(r, v)".
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// The axiom as an `assert` to paste into the script.
    pub fn to_smtlib(&self) -> &str {
        &self.smtlib
    }
}

/// An assertion that a proof uses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UsedAssertion {
    /// The line where it starts.
    pub line: usize,
    /// Its `:named` label.
    pub name: Option<String>,
}

/// Why no model obeys the semantics.
#[derive(Debug)]
pub struct Proof {
    problem: Problem,
    refutation: Refutation,
    axioms: Vec<Axiom>,
    pub(crate) core: Vec<AssertionId>,
    assertions: Vec<UsedAssertion>,
}

impl Proof {
    pub(crate) fn new(
        solved: &Solved,
        argument: &Argument,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut problem = solved.problem.clone();
        let refutation = argument.refutation(&mut problem, &solved.analysis, budget)?;
        let (pool, used) = (&mut problem.pool, refutation.axioms());
        let axioms = generalize(pool, &used).into_iter().map(|axiom| Axiom {
            order: pool.info(axiom.order.symbol).name.clone(),
            extreme: if axiom.direction == Direction::Down {
                Extreme::Least
            } else {
                Extreme::Greatest
            },
            sentence: axiom_sentence(pool, &axiom),
            smtlib: axiom_assertion(pool, &axiom),
        });
        let axioms = axioms.collect();

        // The steps take a total order's axioms for granted, and induction rests on any order's.
        let symbols = pool.symbols_in(refutation.facts().map(|fact| fact.formula));
        let orders = solved.analysis.orders.iter().filter(|found| {
            used.iter().any(|axiom| axiom.order == found.order)
                || refutation.orders.contains(&found.order) && symbols.contains(&found.order.symbol)
        });
        let core = orders
            .flat_map(|found| found.axioms.clone())
            .chain(refutation.assertions())
            .sorted()
            .dedup()
            .collect_vec();
        let stated =
            core.iter().map(|&id| problem.assertion(id)).sorted_by_key(|assertion| assertion.line);
        let assertions =
            stated.map(|a| UsedAssertion { line: a.line, name: a.name.clone() }).collect();
        Ok(Self { problem, refutation, axioms, core, assertions })
    }

    /// The induction axioms. With them, the assertions are unsatisfiable in plain first-order logic.
    pub fn axioms(&self) -> &[Axiom] {
        &self.axioms
    }

    /// The assertions that it uses.
    pub fn assertions(&self) -> &[UsedAssertion] {
        &self.assertions
    }

    /// Whether it does without the last assertion. If that is the negated goal, the proof is vacuous.
    pub fn may_be_vacuous(&self) -> bool {
        self.problem.numbered().next_back().is_some_and(|(last, _)| !self.core.contains(&last))
    }

    /// The axioms and the assertions used, as SMT-LIB comments and `assert`s.
    pub fn explain(&self) -> String {
        let mut out = comment(&match self.axioms.len() {
            0 => "The proof needs no induction.".into(),
            1 => "The proof needs 1 induction axiom.".into(),
            count => format!("The proof needs {count} induction axioms."),
        });
        for axiom in &self.axioms {
            out += &format!(
                "{}{}\n",
                comment(&format!("By induction on {}: {}", axiom.order, axiom.sentence)),
                axiom.smtlib
            );
        }
        let place = |used: &UsedAssertion| match &used.name {
            Some(name) => format!("{} ({name})", used.line),
            None => used.line.to_string(),
        };
        let plural = if self.assertions.len() == 1 { "" } else { "s" };
        out += &comment(&format!(
            "It uses the assertion{plural} at line{plural} {}.",
            self.assertions.iter().map(place).join(", ")
        ));
        if let Some(last) = self.problem.assertions.last().filter(|_| self.may_be_vacuous()) {
            out += &comment(&format!(
                "warning: the last assertion (line {}) is not used. The others contradict each other \
                 under this semantics, so the proof may be vacuous.",
                last.line
            ));
        }
        out
    }

    /// An SMT-LIB script in which every `check-sat` must answer `unsat`.
    pub fn certificate(&self) -> String {
        certificate(&mut self.problem.clone(), &self.refutation)
    }
}
