//! The stages of the paper, each on its own.

use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;
use oscsat_bound::Parameters;
use oscsat_budget::Budget;
use oscsat_characterize::{Alphabet, Question};
use oscsat_induction::{OrderOracle, complete_axioms};
use oscsat_logic::{Intent, Pool, Term};
use oscsat_reduce::{Reduced, Reduction};
use oscsat_render::{describe_violation, fragment_report, math, one_line, script};
use oscsat_search::Search;

use crate::error::Cause;
use crate::solve::Analysis;
use crate::{Error, Options, Problem, Semantics};

/// The most terms in a reduced formula, and the most characterizations that get axioms.
const MAX_TERMS: u64 = 5_000_000;
const MAX_CHARACTERIZATIONS: u64 = 50_000;

/// Which decidable fragments a problem is in. It prints as a report with the alternation graph
/// and each violated condition.
#[derive(Clone, Debug)]
pub struct Fragment {
    is_epr: bool,
    is_osc: bool,
    report: String,
}

impl Fragment {
    /// Whether the quantifier-alternation graph has no cycle.
    pub fn is_epr(&self) -> bool {
        self.is_epr
    }

    /// Whether the problem is in the Ordered Self-Cycle fragment.
    pub fn is_osc(&self) -> bool {
        self.is_osc
    }
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

/// Which characterizations to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Those that some element has in some first-order model of the formula.
    Consistent,
    /// Every one.
    All,
}

/// A maximal satisfiable set of literals about `x`. It prints as its kind and its literals.
#[derive(Clone, Debug)]
pub struct Characterization<'a> {
    is_regular: bool,
    literals: Vec<&'a str>,
}

impl Characterization<'_> {
    /// Whether it says that `x` is a ground term. If not, it is a summary characterization.
    pub fn is_regular(&self) -> bool {
        self.is_regular
    }

    /// Its literals, in infix notation.
    pub fn literals(&self) -> &[&str] {
        &self.literals
    }
}

impl fmt::Display for Characterization<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}",
            if self.is_regular { "regular" } else { "summary" },
            self.literals.join(" ∧ ")
        )
    }
}

/// What the eager reduction has an axiom for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AxiomsOver {
    /// Each summary characterization, as in the paper.
    Characterizations,
    /// Each type, which is complete too and much smaller.
    Types,
}

/// The small-model bounds of a problem. It prints with their parts, in exact integers.
#[derive(Clone, Copy, Debug)]
pub struct Bounds(Parameters);

impl Bounds {
    /// ℓ, m and g: the functions, predicates and ground terms of the reduced formula.
    pub fn parameters(&self) -> [usize; 3] {
        [self.0.functions, self.0.predicates, self.0.ground_terms]
    }

    /// The paper's bound on the ordered sort of a smallest finite model, if it fits.
    pub fn paper(&self) -> Option<u64> {
        self.0.paper_bound().to_u64()
    }

    /// The tighter bound, which every finite model of the decision procedure obeys, if it fits.
    pub fn tight(&self) -> Option<u64> {
        self.0.tight_bound().to_u64()
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(parameters) = self;
        writeln!(f, "functions (ℓ): {}", parameters.functions)?;
        writeln!(f, "predicates (m): {}", parameters.predicates)?;
        writeln!(f, "ground terms (g): {}", parameters.ground_terms)?;
        writeln!(
            f,
            "summary characterizations, by the paper's estimate: {}",
            parameters.characterizations()
        )?;
        writeln!(f, "regular nodes (r): {}", parameters.regular_nodes())?;
        writeln!(f, "summary nodes (s): {}", parameters.summary_nodes())?;
        writeln!(f, "the paper's bound, r + s·(ℓ+1): {}", parameters.paper_bound())?;
        writeln!(f, "the tighter bound, (ℓ+1)·(g + 2·(g+1)·2^m): {}", parameters.tight_bound())
    }
}

fn parameters(alphabet: &Alphabet) -> Parameters {
    Parameters {
        functions: alphabet.functions.len(),
        predicates: alphabet.predicates.len(),
        ground_terms: alphabet.ground_terms.len(),
    }
}

/// A problem as a single-sorted formula of OSC*.
struct SingleSorted {
    pool: Pool,
    reduced: Reduced,
    intent: Intent,
    budget: Budget,
}

impl SingleSorted {
    fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        let (options, mut logic) = (problem.complete(options), problem.working_copy());
        let budget = options.budget(problem.bytes);
        let analysis = Analysis::new(&mut logic, &options, &budget)?;
        let (Some(order), Some(semantics)) = (analysis.osc_order(), analysis.osc_semantics())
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
        Ok(Self { pool, reduced, intent: Intent { semantics, orders: vec![order] }, budget })
    }

    fn script(&mut self, title: &str, axioms: Vec<Term>) -> String {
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
    /// Whether the problem is in EPR or OSC, and if not, why.
    pub fn fragment(&self, options: &Options) -> Result<Fragment, Error> {
        let (options, mut problem) =
            (self.complete(options).semantics(Semantics::Standard), self.working_copy());
        let analysis = Analysis::new(&mut problem, &options, &options.budget(self.bytes))?;
        let order =
            analysis.universal.orders.first().copied().or(analysis.shown_orders().first().copied());
        let report = fragment_report(
            &problem,
            order.as_ref(),
            &analysis.graph,
            analysis.violations.as_deref(),
        );
        Ok(Fragment {
            is_epr: analysis.graph.cycles().is_empty(),
            is_osc: analysis.osc_order().is_some(),
            report,
        })
    }

    /// The OSC\* formula, as a single-sorted, universal script with explicit congruence. It has
    /// the same verdict as the problem under every semantics.
    pub fn reduce(&self, options: &Options) -> Result<String, Error> {
        let mut single = SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        Ok(single.script(
            "The OSC* formula: one sort, one variable, and only universal quantifiers.",
            Vec::new(),
        ))
    }

    /// Calls `visit` with each characterization of the reduced formula, until it breaks.
    pub fn characterizations(
        &self,
        scope: Scope,
        options: &Options,
        mut visit: impl FnMut(&Characterization) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let SingleSorted { mut pool, mut reduced, budget, .. } =
            SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        let alphabet = Alphabet::new(&pool, &reduced);
        let (shown, element) = (
            alphabet.questions(&mut pool, reduced.x),
            pool.fresh_app("x", &[], reduced.order.sort),
        );
        let texts = shown
            .iter()
            .map(|q| q.answers.iter().map(|&a| one_line(&math(&pool, a))).collect_vec())
            .collect_vec();
        let questions = alphabet.questions(&mut pool, element);
        let visit = |answers: &[usize]| {
            let is_regular =
                answers.iter().zip(&questions).any(|(&at, q)| Some(q.answers[at]) == q.regular);
            visit(&Characterization {
                is_regular,
                literals: answers.iter().zip(&texts).map(|(&at, texts)| &*texts[at]).collect(),
            })
        };
        if scope == Scope::All {
            return Ok(Question::enumerate(
                &questions,
                &mut OrderOracle::new(&pool, reduced.order, &questions, &budget),
                visit,
            )?);
        }
        // The element and its images join the ground terms, so that the top solver speaks of them.
        reduced.ground_terms.extend(
            [element]
                .into_iter()
                .chain(alphabet.functions.iter().map(|&f| pool.app(f, &[element]))),
        );
        Ok(Question::enumerate(
            &questions,
            &mut Search::new(&mut pool, &reduced, Semantics::Standard, &budget)?,
            visit,
        )?)
    }

    /// The eager reduction: a script whose first-order verdict is the problem's verdict under the
    /// semantics. It refuses if the paper's estimate, or the true count, is above 50,000.
    pub fn axioms(&self, over: AxiomsOver, options: &Options) -> Result<String, Error> {
        let mut single = SingleSorted::new(self, options)?;
        let SingleSorted { pool, reduced, intent, budget } = &mut single;
        let (alphabet, what) = match over {
            AxiomsOver::Characterizations => {
                (Alphabet::new(pool, reduced), "the summary characterizations")
            }
            AxiomsOver::Types => (Alphabet::of_types(pool, reduced), "the types"),
        };
        let mut sentences = Vec::new();
        if intent.semantics != Semantics::Standard {
            let (estimate, limit) =
                (parameters(&alphabet).characterizations(), MAX_CHARACTERIZATIONS);
            if estimate.to_u64().is_none_or(|count| count > limit) {
                return Err(Cause::TooMany {
                    what,
                    count: format!("{estimate} by the paper's estimate"),
                    limit,
                }
                .into());
            }
            let axioms = complete_axioms(pool, &alphabet, intent, limit as usize, budget)?;
            for axiom in axioms.ok_or_else(|| Cause::TooMany {
                what,
                count: format!("more than {limit}"),
                limit,
            })? {
                budget.spend(1000)?;
                sentences.push(axiom.sentence(pool));
            }
        }
        let title = format!(
            "The OSC* formula with {} induction axioms, complete for the semantics {}.",
            sentences.len(),
            intent.semantics
        );
        Ok(single.script(&title, sentences))
    }

    /// How large a finite model of the problem need ever be.
    pub fn bounds(&self, options: &Options) -> Result<Bounds, Error> {
        let single = SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        Ok(Bounds(parameters(&Alphabet::new(&single.pool, &single.reduced))))
    }
}
