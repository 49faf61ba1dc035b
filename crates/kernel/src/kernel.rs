//! The facts, and the rules of first-order logic that add to them.
//!
//! Why the rules are sound: take a structure that satisfies the assertions and obeys the semantics.
//! Give each defined symbol the meaning that its one definition asks for. A definition mentions
//! only older symbols, so this can be done from the oldest on. Each rule then leads from formulas
//! that hold there, under all values of their free variables, to another one that does.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{self as logic, Map, ModelClass, Order, Pool, Problem, Semantics, Set, Symbol};

use crate::arithmetic::check_clause;
use crate::import::Importer;
use crate::propagation::refute;
use crate::rejection::{Rejection, require};
use crate::subterm::is_descent;
use crate::term::{Head, Term, Terms};
use crate::{Rule, Step};

/// What a proof rests on, beside the reader of the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The kernel alone.
    Kernel,
    /// The kernel, and Z3 for the last step or for the steps in a theory.
    KernelAndZ3,
}

/// Facts that Z3 is asked to refute. Only the kernel makes one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Query<'a> {
    /// The pool of the formulas.
    pub pool: &'a Pool,
    /// The formulas. Their free variables may be read as constants.
    pub formulas: &'a [logic::Term],
    /// A seed for the search.
    pub seed: u32,
}

/// Tells whether Z3 finds a query unsatisfiable.
pub type Oracle<'a> = dyn FnMut(&Query) -> Result<bool, Stop> + 'a;

/// A proof of `false` that a kernel has admitted step by step. There is no other way to get one.
#[derive(Clone, Debug)]
pub struct Checked {
    steps: Vec<Step>,
    basis: Basis,
}

impl Checked {
    /// The steps.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// What it rests on.
    pub fn basis(&self) -> Basis {
        self.basis
    }
}

/// The facts that are known of one problem under one semantics.
///
/// Every call must be given the pool of that problem, which may have grown since the last.
pub struct Kernel {
    assertions: Vec<logic::Term>,
    pub(crate) intended: ModelClass,
    /// No symbol of the assertions or the semantics is newer than this one.
    newest_given: Option<Symbol>,
    defined: Set<Symbol>,
    pub(crate) terms: Terms,
    imported: Map<logic::Term, Term>,
    facts: Set<Term>,
    /// The relations whose axioms are facts.
    pub(crate) orders: Vec<Order>,
    /// The relations that lead to proper parts only.
    pub(crate) descents: Set<Symbol>,
    /// What `<` obeys, once `Int` has been cut down to an interval.
    pub(crate) restriction: Option<Semantics>,
    proof: Checked,
}

impl Kernel {
    /// A kernel without facts. Of each order in `intended` it believes only that the semantics is
    /// about it, or about its strict part if it is marked as reflexive.
    pub fn new(problem: &Problem, intended: &ModelClass) -> Self {
        let assertions: Vec<_> = problem.assertions.iter().map(|stated| stated.formula).collect();
        // A term is younger than its arguments, so this covers all subterms of the assertions.
        let older_terms =
            0..assertions.iter().map(|formula| formula.index() + 1).max().unwrap_or(0);
        let symbols = older_terms.filter_map(|index| problem.pool.head(logic::Term::new(index)));
        Self {
            assertions,
            intended: intended.clone(),
            newest_given: symbols.chain(intended.orders.iter().map(|order| order.symbol)).max(),
            defined: Set::default(),
            terms: Terms::new(),
            imported: Map::default(),
            facts: Set::from_iter([Term::TRUE]),
            orders: Vec::new(),
            descents: Set::default(),
            restriction: None,
            proof: Checked { steps: Vec::new(), basis: Basis::Kernel },
        }
    }

    /// Whether `formula` is a fact already.
    pub fn knows(&mut self, pool: &Pool, formula: logic::Term) -> bool {
        self.import(pool).formula(formula).is_ok_and(|formula| self.is_fact(formula))
    }

    /// Whether `false` is a fact.
    pub fn is_refuted(&self) -> bool {
        self.is_fact(Term::FALSE)
    }

    /// Adds the conclusion of `step` to the facts, if its rule bears it out. Without an `oracle`,
    /// no step may rest on Z3.
    pub fn admit(
        &mut self,
        pool: &Pool,
        step: Step,
        oracle: Option<&mut Oracle>,
        budget: &Budget,
    ) -> Result<(), Rejection> {
        budget.spend(10 + std::mem::take(&mut self.terms.ticks))?;
        require(!self.terms.is_full(), Stop::Terms.into())?;
        let conclusion = self.import(pool).formula(step.conclusion)?;
        let given = self.apply(pool, &step.rule, conclusion, oracle, budget)?;
        require(given == conclusion, Rejection::WrongConclusion)?;
        self.learn(conclusion);
        self.proof.steps.push(step);
        Ok(())
    }

    /// The proof, if it has reached `false`.
    pub fn finish(self) -> Result<Checked, Rejection> {
        require(self.is_refuted(), Rejection::Unfinished)?;
        Ok(self.proof)
    }

    pub(crate) fn import<'a>(&'a mut self, pool: &'a Pool) -> Importer<'a> {
        Importer { pool, terms: &mut self.terms, memo: &mut self.imported }
    }

    pub(crate) fn is_fact(&self, formula: Term) -> bool {
        self.facts.contains(&formula)
    }

    /// Makes `formula` a fact, and its conjuncts too.
    fn learn(&mut self, formula: Term) {
        let mut stack = vec![formula];
        while let Some(formula) = stack.pop() {
            let is_conjunction = formula.is_positive() && self.terms.head(formula) == Head::And;
            if self.facts.insert(formula) && is_conjunction {
                stack.extend(self.terms.args(formula));
            }
        }
    }

    /// Goes over to another structure, of which only `facts` are known. Their symbols are not new.
    pub(crate) fn start_over(&mut self, facts: &[Term], newest: Option<Symbol>) {
        self.assertions.clear();
        self.orders.clear();
        self.descents.clear();
        self.newest_given = self.newest_given.max(newest);
        self.facts = Set::from_iter([Term::TRUE]);
        facts.iter().for_each(|&fact| self.learn(fact));
    }

    fn premise(&mut self, pool: &Pool, premise: logic::Term) -> Result<Term, Rejection> {
        let premise = self.import(pool).formula(premise)?;
        require(self.is_fact(premise), Rejection::UnprovedPremise)?;
        Ok(premise)
    }

    pub(crate) fn premises(
        &mut self,
        pool: &Pool,
        premises: &[logic::Term],
    ) -> Result<Vec<Term>, Rejection> {
        premises.iter().map(|&premise| self.premise(pool, premise)).collect()
    }

    /// The formula that `rule` gives. Some rules can give many, and are told which is `wanted`.
    #[expect(clippy::too_many_lines, reason = "one arm for each rule, to be audited in one place")]
    fn apply(
        &mut self,
        pool: &Pool,
        rule: &Rule,
        wanted: Term,
        oracle: Option<&mut Oracle>,
        budget: &Budget,
    ) -> Result<Term, Rejection> {
        match rule {
            Rule::Assertion(id) => {
                let stated = *self.assertions.get(id.index()).ok_or(Rejection::NoSuchAssertion)?;
                self.import(pool).formula(stated)
            }
            Rule::Ground { premises } => {
                let mut formulas = self.premises(pool, premises)?;
                formulas.insert(0, !wanted);
                refute(&self.terms, &self.orders, &formulas, budget)?;
                Ok(wanted)
            }
            Rule::Instance { premise, variables, values } => {
                let premise = self.premise(pool, *premise)?;
                let variables = self.import(pool).variables(variables)?;
                let values = self.import(pool).values(values, &variables)?;
                Ok(self.terms.substitute(premise, &variables, &values))
            }
            Rule::Open { variables, body } => {
                let variables = self.import(pool).variables(variables)?;
                let body = self.import(pool).formula(*body)?;
                let universal = self.terms.forall(&variables, body);
                Ok(self.terms.implies(universal, body))
            }
            Rule::Generalize { variables, context, body } => {
                let variables = self.import(pool).variables(variables)?;
                let context = self.import(pool).formula(*context)?;
                let body = self.import(pool).formula(*body)?;
                self.generalize(&variables, context, body)
            }
            Rule::Cases { variable } => {
                let variable = self.import(pool).formula(*variable)?;
                self.cases(variable, wanted)
            }
            Rule::Witness { variables, body, witnesses } => {
                let variables = self.import(pool).variables(variables)?;
                let body = self.import(pool).formula(*body)?;
                let witnesses = self.import(pool).values(witnesses, &variables)?;
                self.witness(pool, &variables, body, &witnesses)
            }
            Rule::Definition { name, body } => self.definition(pool, *name, *body),
            Rule::Order(order) => self.recognize(pool, *order).map(|()| Term::TRUE),
            Rule::Induction(induction) => self.induction(pool, induction),
            Rule::Z3 { premises, seed } => {
                self.premises(pool, premises)?;
                self.consult(&Query { pool, formulas: premises, seed: *seed }, oracle)?;
                Ok(Term::FALSE)
            }
            Rule::Theory { formulas, seed } => {
                let denials = formulas.iter().map(|&it| Ok(!self.import(pool).formula(it)?));
                let denials = denials.collect::<Result<Vec<Term>, Rejection>>()?;
                self.consult(&Query { pool, formulas, seed: *seed }, oracle)?;
                Ok(self.terms.or(&denials))
            }
            Rule::Arithmetic => {
                require(self.restriction.is_none(), Rejection::NotIntegers)?;
                check_clause(&self.terms, pool, wanted, budget).map(|()| wanted)
            }
            Rule::Restriction { interval, less, premises } => {
                // A step that fails leaves the facts alone.
                require(wanted == Term::TRUE, Rejection::WrongConclusion)?;
                self.restrict(pool, *interval, *less, premises).map(|()| Term::TRUE)
            }
            Rule::Subterm { name, body } => {
                require(self.restriction.is_none(), Rejection::NotIntegers)?;
                require(is_descent(pool, *name, *body), Rejection::NoDescent)?;
                let equation = self.definition(pool, *name, *body)?;
                self.descents.extend(pool.head(*name));
                Ok(equation)
            }
            Rule::Finiteness(instance) => self.finiteness(pool, instance),
        }
    }

    /// Z3 reads `Int` as all the integers, so it cannot be asked about an interval.
    fn consult(&mut self, query: &Query, oracle: Option<&mut Oracle>) -> Result<(), Rejection> {
        require(self.restriction.is_none(), Rejection::NotIntegers)?;
        require(oracle.ok_or(Rejection::NeedsZ3)?(query)?, Rejection::Unconfirmed)?;
        self.proof.basis = Basis::KernelAndZ3;
        Ok(())
    }

    fn definition(
        &mut self,
        pool: &Pool,
        name: logic::Term,
        body: logic::Term,
    ) -> Result<Term, Rejection> {
        let name = self.import(pool).term(name)?;
        let sort = self.terms.sort(name);
        let body = self.import(pool).of_sort(body, sort)?;
        self.define(pool, name, body)?;
        Ok(self.terms.equal(name, body))
    }

    /// The premise holds for all values of the variables, and the context does not depend on them.
    fn generalize(
        &mut self,
        variables: &[Term],
        context: Term,
        body: Term,
    ) -> Result<Term, Rejection> {
        let premise = self.terms.implies(context, body);
        require(self.is_fact(premise), Rejection::UnprovedPremise)?;
        require(self.terms.occurring(variables, context).is_empty(), Rejection::FreeVariable)?;
        let universal = self.terms.forall(variables, body);
        Ok(self.terms.implies(context, universal))
    }

    fn cases(&mut self, variable: Term, formula: Term) -> Result<Term, Rejection> {
        require(self.terms.is_variable(variable), Rejection::NotAVariable)?;
        for value in [Term::TRUE, Term::FALSE] {
            let case = self.terms.substitute(formula, &[variable], &[value]);
            require(self.is_fact(case), Rejection::UnprovedPremise)?;
        }
        Ok(formula)
    }

    /// Skolemization: wherever some values satisfy the body, the new functions pick such values.
    fn witness(
        &mut self,
        pool: &Pool,
        variables: &[Term],
        body: Term,
        witnesses: &[Term],
    ) -> Result<Term, Rejection> {
        let existential = self.terms.exists(variables, body);
        witnesses.iter().try_for_each(|&witness| self.define(pool, witness, existential))?;
        let instance = self.terms.substitute(body, variables, witnesses);
        Ok(self.terms.implies(existential, instance))
    }

    /// Checks that the symbol at the head of `name` is still free to take a value that `meaning`
    /// determines, and uses that freedom up.
    fn define(&mut self, pool: &Pool, name: Term, meaning: Term) -> Result<(), Rejection> {
        let (Head::App(symbol), true) = (self.terms.head(name), name.is_positive()) else {
            return Err(Rejection::NotNew);
        };
        // A numeral has its meaning, however new it is to the pool.
        require(!pool.info(symbol).origin.is_writable(), Rejection::NotNew)?;
        let args = self.terms.args(name).to_vec();
        require(args.iter().all(|&arg| self.terms.is_variable(arg)), Rejection::NotAVariable)?;
        require(self.terms.depends_only_on(&args, meaning), Rejection::FreeVariable)?;
        let newest_other = self.newest_given.max(self.terms.contents(meaning).newest);
        require(Some(symbol) > newest_other && self.defined.insert(symbol), Rejection::NotNew)
    }
}
