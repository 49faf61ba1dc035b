//! The evidence for `unsat`.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_kernel::{Basis, Checked, Rule};
use oscsat_logic::{AssertionId, Direction, Pool};
use oscsat_portfolio::{Proved, Solved, TrimmedProof};
use oscsat_proof::generalize;
use oscsat_render::{
    assertion_summary, axiom_assertion, axiom_sentence, certificate, comment, principle_assertion,
    principle_sentence,
};
use serde::Serialize;

use crate::{Error, Lemma, lemmas};

/// An induction axiom in the user's own symbols.
#[derive(Clone, Debug, Serialize)]
pub struct Axiom {
    pub(crate) order: String,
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

/// Something that holds because a sort is finite, such as the pigeonhole principle for one
/// function.
#[derive(Clone, Debug, Serialize)]
pub struct Principle {
    sentence: String,
    smtlib: Option<String>,
}

impl Principle {
    /// The principle in words.
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// The principle as an `assert` to paste into the script, unless it is about a symbol that
    /// oscsat made.
    pub fn to_smtlib(&self) -> Option<&str> {
        self.smtlib.as_deref()
    }
}

fn principles(pool: &mut Pool, checked: &Checked) -> Vec<Principle> {
    let instances = checked.steps().iter().filter_map(|step| match &step.rule {
        Rule::Finiteness(instance) => Some(instance),
        _ => None,
    });
    instances
        .map(|it| Principle {
            sentence: principle_sentence(pool, it),
            smtlib: principle_assertion(pool, it),
        })
        .collect()
}

/// An assertion that a proof uses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UsedAssertion {
    /// The line where it starts.
    pub line: usize,
    /// Its `:named` label.
    pub name: Option<String>,
    /// What a reader knows it by: that label, its comment, or its first words.
    pub summary: String,
}

/// Why no model obeys the semantics.
#[derive(Debug)]
pub struct Proof {
    pub(crate) trimmed: TrimmedProof,
    lemmas: Vec<Lemma>,
    axioms: Vec<Axiom>,
    principles: Vec<Principle>,
    core: Vec<AssertionId>,
    assertions: Vec<UsedAssertion>,
}

/// The assertions that the steps of a proof start from, in order.
pub(crate) fn core_of(checked: &Checked) -> Vec<AssertionId> {
    let stated = checked.steps().iter().filter_map(|step| match step.rule {
        Rule::Assertion(id) => Some(id),
        _ => None,
    });
    stated.sorted().dedup().collect()
}

impl Proof {
    pub(crate) fn new(solved: &Solved, proved: &Proved, budget: &Budget) -> Result<Self, Error> {
        let mut trimmed = TrimmedProof::new(solved, proved, budget)?;
        let pool = &mut trimmed.problem.pool;
        let axioms =
            generalize(pool, &trimmed.refutation.axioms()).into_iter().map(|axiom| Axiom {
                order: pool.info(axiom.order.symbol).name.to_string(),
                extreme: match axiom.direction {
                    Direction::Down => Extreme::Least,
                    Direction::Up => Extreme::Greatest,
                },
                sentence: axiom_sentence(pool, &axiom),
                smtlib: axiom_assertion(pool, &axiom),
            });
        let axioms = axioms.collect();
        let theorems = trimmed.refutation.proved();
        let lemmas = theorems.flat_map(|theorem| Lemma::all(pool, &theorem.statements)).collect();

        let principles = principles(pool, &trimmed.checked);

        let core = core_of(&trimmed.checked);
        let assertions = core
            .iter()
            .map(|&id| trimmed.problem.assertion(id))
            .sorted_by_key(|stated| stated.line)
            .map(|stated| UsedAssertion {
                line: stated.line,
                name: stated.name.clone(),
                summary: assertion_summary(&trimmed.problem.pool, stated),
            })
            .collect();
        Ok(Self { trimmed, lemmas, axioms, principles, core, assertions })
    }

    /// What it rests on.
    pub fn basis(&self) -> Basis {
        self.trimmed.checked.basis()
    }

    /// The lemmas that were found for it beyond OSC, in the order proved.
    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    /// The principles of finiteness that it uses.
    pub fn principles(&self) -> &[Principle] {
        &self.principles
    }

    /// The induction axioms. With them and the principles, the assertions are unsatisfiable in
    /// plain first-order logic.
    pub fn axioms(&self) -> &[Axiom] {
        &self.axioms
    }

    /// The assertions that it uses.
    pub fn assertions(&self) -> &[UsedAssertion] {
        &self.assertions
    }

    /// Whether it does without the last assertion. If that is the negated goal, the proof is
    /// vacuous.
    pub fn may_be_vacuous(&self) -> bool {
        let last = self.trimmed.problem.numbered().next_back();
        last.is_some_and(|(last, _)| !self.core.contains(&last))
    }

    /// The lemmas, the axioms and the assertions used, as SMT-LIB comments and `assert`s.
    pub fn explain(&self) -> String {
        let mut out = lemmas::explain(&self.lemmas);
        out += &comment(&match self.axioms.len() {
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
        for principle in &self.principles {
            out += &comment(&format!("By finiteness, {}.", principle.sentence));
            out.extend(principle.smtlib.as_ref().map(|assertion| format!("{assertion}\n")));
        }
        let plural = if self.assertions.len() == 1 { "" } else { "s" };
        out += &comment(&format!("It uses the assertion{plural} at line{plural}:"));
        let digits = self.assertions.last().map_or(0, |last| last.line.to_string().len());
        let cite =
            |used: &UsedAssertion| comment(&format!("  {:>digits$}  {}", used.line, used.summary));
        out.extend(self.assertions.iter().map(cite));
        out.extend(self.remarks().iter().map(|remark| comment(remark)));
        out
    }

    /// Sentences on how far it can be trusted.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let basis = match self.basis() {
            Basis::Kernel => "The kernel has checked every step.",
            _ if self.trimmed.refutation.has_theories => {
                "It rests on Z3 for the theories. The kernel has checked the rest, and Z3's queries."
            }
            _ => "The last step rests on Z3. The kernel has checked the others, and Z3's query.",
        };
        let unused = self.trimmed.problem.assertions.last().filter(|_| self.may_be_vacuous());
        let warning = unused.map(|last| {
            format!(
                "warning: the last assertion (line {}) is not used. The others contradict each other \
                 under this semantics, so the proof may be vacuous.",
                last.line
            )
        });
        [basis.into()].into_iter().chain(warning).collect()
    }

    /// An SMT-LIB script in which every `check-sat` must answer `unsat`.
    pub fn certificate(&self) -> String {
        let mut problem = self.trimmed.problem.clone();
        if let Some(cited) = &self.trimmed.cited {
            problem.assertions.clone_from(cited);
        }
        certificate(&mut problem, &self.trimmed.refutation)
    }
}
