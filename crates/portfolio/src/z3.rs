//! Z3 as an engine. The kernel puts the query to it, and the checker looks at its models.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::Consultation;
use oscsat_fragment::Universal;
use oscsat_induction::Setting;
use oscsat_kernel::{Checked, Query, Rejection};
use oscsat_logic::{AssertionId, Pool, Problem, Symbol, Term};
use oscsat_proof::{Axiom, Refutation};
use oscsat_structure::{Bound, Node, Structure};
use oscsat_tuning as tuning;
use oscsat_z3::{FiniteModel, FirstOrder, Satisfiability};

use crate::evidence::Setback;
use crate::library::{Library, Theorems};
use crate::proved::ProofForm;
use crate::{Analysis, Evidence, Proved, Request};

/// Z3's model as a structure; `None` if Z3 cannot say what it is.
fn read(
    pool: &Pool,
    symbols: &[Symbol],
    mut model: FiniteModel,
    budget: &Budget,
) -> Result<Option<Structure>, Stop> {
    let mut structure = Structure::new(pool);
    pool.sorts()
        .for_each(|sort| structure.set_domain(sort, vec![Bound::REGULAR; model.size(sort)]));
    for &symbol in symbols {
        let sizes = pool.info(symbol).domain.iter().map(|&sort| 0..model.size(sort)).collect_vec();
        for args in sizes.into_iter().multi_cartesian_product() {
            budget.spend(500)?;
            let Some(value) = model.value(symbol, &args) else { return Ok(None) };
            structure.set_value(
                pool,
                symbol,
                args.into_iter().map(Node::new).collect(),
                Node::new(value),
            );
        }
    }
    Ok(Some(structure))
}

/// One call of Z3.
pub(crate) struct Turn {
    pub seed: u32,
    pub effort: u64,
}

/// Z3 cannot pause in a call, so it gets turns of growing length, each from the start. Its time
/// varies a hundredfold with the seed, so each turn has a new one.
pub(crate) struct Turns {
    next_seed: u32,
}

impl Turns {
    /// The turns from the one with this seed on.
    pub fn from_seed(seed: u32) -> Self {
        Self { next_seed: seed }
    }

    pub fn advance(&mut self) -> Turn {
        let seed = self.next_seed;
        self.next_seed = seed.saturating_add(1);
        Turn {
            seed,
            effort: tuning::race::z3_first_turn().saturating_mul(2_u64.saturating_pow(seed)),
        }
    }
}

/// For each of `formulas`, whether Z3's refutation needs it; `None` if it finds none.
pub(crate) fn needed(
    pool: &Pool,
    formulas: &[Term],
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Stop> {
    let mut z3 = FirstOrder::default();
    let is_refuted = z3.check(pool, &[], formulas, 0, budget)? == Satisfiability::Unsat;
    Ok(is_refuted.then(|| z3.core()))
}

/// Some of the assertions, and some induction axioms.
pub(crate) struct Core {
    pub assertions: Vec<AssertionId>,
    pub axioms: Vec<Axiom>,
}

impl Core {
    pub fn whole(problem: &Problem, axioms: &[Axiom]) -> Self {
        Self { assertions: problem.numbered().map(|(id, _)| id).collect(), axioms: axioms.into() }
    }

    /// Those that Z3 needs for a refutation, if it finds one.
    pub fn of(
        problem: &mut Problem,
        axioms: &[Axiom],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let mut formulas = problem.assertions.iter().map(|stated| stated.formula).collect_vec();
        formulas.extend(axioms.iter().map(|axiom| axiom.sentence(&mut problem.pool)));
        let Some(used) = needed(&problem.pool, &formulas, budget)? else { return Ok(None) };
        let mut core = Self::whole(problem, axioms);
        let mut used = used.into_iter();
        core.assertions.retain(|_| used.next() == Some(true));
        core.axioms.retain(|_| used.next() == Some(true));
        Ok(Some(core))
    }

    /// Their refutation by oscsat's own prover, unless that runs out of instances.
    pub fn prove(
        &self,
        pool: &mut Pool,
        analysis: &Analysis,
        budget: &Budget,
    ) -> Result<Option<Refutation>, Stop> {
        let mut universal: Universal = analysis.universal.clone();
        universal
            .conjuncts
            .retain(|conjunct| self.assertions.binary_search(&conjunct.origin).is_ok());
        // A conjunct that several assertions share is credited to the first, which may be left out.
        for universal in [&universal, &analysis.universal] {
            let setting = Setting { universal, ..analysis.setting(&[], &[]) };
            if let Some(refutation) = setting.prove(pool, &self.axioms, budget)? {
                return Ok(Some(refutation));
            }
        }
        Ok(None)
    }
}

/// What came of putting a query to Z3.
enum Reply {
    Unsat(Checked),
    Sat(Box<FirstOrder>),
    Unknown,
}

/// Has the kernel put its facts to Z3 in turns, until it replies or `goes_on` says no more.
fn ask(
    mut consultation: Consultation,
    goes_on: impl Fn() -> bool,
    budget: &Budget,
) -> Result<Reply, Rejection> {
    let mut z3 = FirstOrder::default();
    let mut turns = Turns::from_seed(0);
    while goes_on() {
        let Turn { seed, effort } = turns.advance();
        let mut reply = None;
        let mut oracle = |query: &Query| {
            reply = budget
                .within(effort, || z3.check(query.pool, query.formulas, &[], query.seed, budget))?;
            Ok(reply == Some(Satisfiability::Unsat))
        };
        if consultation.ask(seed, &mut oracle)? {
            return consultation.finish().map(Reply::Unsat);
        }
        match reply {
            Some(Satisfiability::Sat) => return Ok(Reply::Sat(z3.into())),
            Some(_) => break,
            None => {}
        }
    }
    Ok(Reply::Unknown)
}

/// A proof from `core` whose last step is Z3's, if it finds one with about this `effort`.
pub(crate) fn consult(
    problem: &mut Problem,
    analysis: &Analysis,
    core: &Core,
    effort: u64,
    budget: &Budget,
) -> Result<Option<Checked>, Rejection> {
    let consultation =
        Consultation::new(problem, analysis.grounds(), &core.assertions, &core.axioms, budget)?;
    let start = budget.spent();
    let reply = ask(consultation, || budget.spent() - start < effort, budget)?;
    Ok(if let Reply::Unsat(checked) = reply { Some(checked) } else { None })
}

/// The proof by `axioms` that Z3 has found. If it may not rest on Z3, the prover must find it too.
fn accept(
    checked: Checked,
    axioms: Vec<Axiom>,
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    budget: &Budget,
) -> Result<Option<Evidence>, Setback> {
    if !request.kernel_only {
        return Ok(Some(Proved { form: ProofForm::Z3(axioms), checked }.into()));
    }
    let core = Core::of(problem, &axioms, budget)?.unwrap_or_else(|| Core::whole(problem, &axioms));
    let Some(refutation) = core.prove(&mut problem.pool, analysis, budget)? else {
        return Ok(None);
    };
    Ok(Some(Proved::from_steps(refutation, problem, analysis, budget)?.into()))
}

/// The proof from `axioms`, with which Z3 has refuted the assertions outside the kernel.
pub(crate) fn confirm(
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    axioms: Vec<Axiom>,
    budget: &Budget,
) -> Result<Option<Evidence>, Setback> {
    let core = Core::whole(problem, &axioms);
    let checked =
        consult(problem, analysis, &core, u64::MAX, budget)?.ok_or(Rejection::Unconfirmed)?;
    accept(checked, axioms, problem, analysis, request, budget)
}

/// Z3's answer about the assertions and the lemmas in `library`, if it has one that holds under the
/// semantics. It starts again whenever there are more of those.
pub(crate) fn first_order(
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    library: &Library,
    budget: &Budget,
) -> Result<Option<Evidence>, Setback> {
    budget.spend(tuning::race::z3_delay())?;
    let assertions = Core::whole(problem, &[]).assertions;
    let mut theorems: Option<Arc<Theorems>> = None;
    let mut z3 = loop {
        let news = || library.newer_than(theorems.as_ref()).filter(|_| !request.kernel_only);
        let mut consultation =
            Consultation::new(problem, analysis.grounds(), &assertions, &[], budget)?;
        if let Some(theorems) = &theorems {
            consultation.add_theorems(&theorems.steps)?;
        }
        match (ask(consultation, || news().is_none(), budget)?, &theorems) {
            (Reply::Unsat(checked), None) => {
                return accept(checked, Vec::new(), problem, analysis, request, budget);
            }
            (Reply::Unsat(checked), Some(theorems)) => {
                let form = ProofForm::Z3AfterTheorems(theorems.steps.clone());
                return Ok(Some(Proved { form, checked }.into()));
            }
            (Reply::Sat(z3), _) => break z3,
            (Reply::Unknown, _) => {
                let Some(newer) = news() else { return Ok(None) };
                problem.pool = newer.pool.clone();
                theorems = Some(newer);
            }
        }
    };
    let pool = &problem.pool;
    let symbols = pool.symbols_in(problem.assertions.iter().map(|stated| stated.formula));
    let Some(model) = z3.model(pool) else { return Ok(None) };
    let Some(mut model) = read(pool, &symbols, model, budget)? else { return Ok(None) };
    analysis.universal.orders.iter().for_each(|order| model.rank(order));
    Ok(analysis.if_model(model, problem, budget)?.map(Evidence::Model))
}
