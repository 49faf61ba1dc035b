//! Formulas with theories, as a query for Z3.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Op, Origin, Pool, Problem, Set, Term};
use oscsat_proof::{Fact, Refutation, Source, Step};
use oscsat_smtlib::{Preamble, recursive_definition};
use oscsat_z3::{Method, Reply, TextQuery};

/// Whether `formula` only says what Z3 knows of an enumeration from its declaration.
fn is_about_enumeration(pool: &Pool, formula: Term) -> bool {
    let is_plain = |&term: &Term| match pool.op(term) {
        Op::App(symbol) => pool.info(symbol).origin == Origin::Constructor,
        _ => true,
    };
    pool.subterms([formula]).iter().all(is_plain)
}

/// The assertions, as far as Z3 needs them.
pub fn stated_facts(problem: &Problem) -> Vec<Fact> {
    let stated = problem
        .numbered()
        .filter(|(_, it)| !it.implicit || !is_about_enumeration(&problem.pool, it.formula));
    stated.map(|(id, it)| Fact::given(Source::Assertion(id), it.formula)).collect()
}

/// What is asked of Z3, beside the formulas.
#[derive(Clone, Copy)]
struct Manner {
    seed: u32,
    wants_core: bool,
}

/// Z3 unfolds a recursive definition much better than it instantiates an axiom, but it does not
/// always find what follows. So an even seed gives it the definitions, and an odd one the axioms.
fn put(
    pool: &Pool,
    mut preamble: Preamble,
    formulas: &[Term],
    manner: Manner,
    budget: &Budget,
) -> Result<Reply, Stop> {
    let mut defined = Set::default();
    let recursion = |&formula: &Term| {
        recursive_definition(pool, formula)
            .filter(|it| manner.seed.is_multiple_of(2) && defined.insert(it.function))
    };
    let recursions = formulas.iter().map(recursion).collect_vec();
    let mut text = preamble.declarations(&recursions.iter().flatten().cloned().collect_vec());
    let printer = &mut preamble.printer;
    for &variable in formulas.iter().flat_map(|&formula| pool.free(formula)).unique() {
        text += &printer.declare_variable(variable);
    }
    let mut switches = Vec::new();
    for (&formula, _) in
        formulas.iter().zip(&recursions).filter(|(_, recursion)| recursion.is_none())
    {
        budget.spend(10)?;
        let formula = printer.term(formula);
        if manner.wants_core {
            let switch = format!("switch!{}", switches.len());
            text += &format!("(declare-const {switch} Bool) (assert (=> {switch} {formula}))\n");
            switches.push(switch);
        } else {
            text += &format!("(assert {formula})\n");
        }
    }
    let query =
        TextQuery { text: &text, switches: &switches, method: Method::Default(manner.seed) };
    Ok(match query.ask(budget)? {
        Reply::Unsat(core) => {
            let mut core = core.into_iter();
            Reply::Unsat(
                recursions.iter().map(|it| it.is_some() || core.next().unwrap_or(true)).collect(),
            )
        }
        other => other,
    })
}

/// What Z3 says of `formulas`. Their free variables are read as constants.
pub fn ask(pool: &Pool, formulas: &[Term], seed: u32, budget: &Budget) -> Result<Reply, Stop> {
    put(
        pool,
        Preamble::new(pool, &[], &[], formulas),
        formulas,
        Manner { seed, wants_core: false },
        budget,
    )
}

/// The same for the `formulas` of `problem`. A model then has the names that
/// [`Definitions`](crate::Definitions) need.
pub fn ask_about(
    problem: &Problem,
    formulas: &[Term],
    seed: u32,
    budget: &Budget,
) -> Result<Reply, Stop> {
    put(&problem.pool, preamble(problem), formulas, Manner { seed, wants_core: false }, budget)
}

pub(crate) fn preamble(problem: &Problem) -> Preamble<'_> {
    Preamble::new(&problem.pool, &problem.sorts, &problem.symbols, &[])
}

/// A proof whose steps Z3 has refuted.
#[derive(Clone, Debug)]
pub struct Refuted {
    /// The steps.
    pub refutation: Refutation,
    /// The seed that it had.
    pub seed: u32,
    /// The queries that it answered `unsat`.
    answered: Set<Vec<Term>>,
}

pub(crate) fn formulas(facts: &[Fact]) -> Vec<Term> {
    facts.iter().map(|fact| fact.formula).collect()
}

impl Refuted {
    pub(crate) fn new(seed: u32) -> Self {
        let refutation = Refutation { has_theories: true, ..Refutation::default() };
        Self { refutation, seed, answered: Set::default() }
    }

    /// Z3's proof that `facts` contradict each other, which `reply` must say.
    pub fn at_once(facts: Vec<Fact>, seed: u32, reply: &Reply) -> Self {
        let mut this = Self::new(seed);
        this.record(Step::contradiction(facts), reply);
        this
    }

    fn record(&mut self, step: Step, reply: &Reply) -> bool {
        let is_refuted = matches!(reply, Reply::Unsat(_));
        if is_refuted {
            self.answered.insert(formulas(&step.facts));
            self.refutation.steps.push(step);
        }
        is_refuted
    }

    /// Adds `step` if Z3 refutes its facts, and tells whether it did.
    pub(crate) fn attempt(
        &mut self,
        pool: &Pool,
        step: Step,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let reply = ask(pool, &formulas(&step.facts), self.seed, budget)?;
        Ok(self.record(step, &reply))
    }

    /// Whether Z3 has refuted just these `formulas`. It spares the kernel from asking again.
    pub fn has_answered(&self, formulas: &[Term]) -> bool {
        self.answered.contains(formulas)
    }

    /// Leaves out the facts and lemmas that Z3 does without, with this `effort` for each step.
    pub fn trim(&mut self, pool: &Pool, effort: u64, budget: &Budget) -> Result<(), Stop> {
        for step in &mut self.refutation.steps {
            let all = formulas(&step.facts);
            let manner = Manner { seed: self.seed, wants_core: true };
            let ask = || put(pool, Preamble::new(pool, &[], &[], &all), &all, manner, budget);
            if let Some(Reply::Unsat(core)) = budget.within(effort, ask)? {
                let mut core = core.into_iter();
                step.facts.retain(|_| core.next() == Some(true));
                self.answered.insert(formulas(&step.facts));
            }
        }
        self.refutation.drop_unused_theorems();
        Ok(())
    }
}
