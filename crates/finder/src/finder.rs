//! The loop of proposing a structure and adding the instances that it violates.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_logic::{
    Args, Clause, Clausifier, Map, ModelClass, Naming, Nnf, Order, Pool, Semantics, Signed, Sort,
    Term,
};
use oscsat_structure::{Evaluator, Goal, Program, Reach, Structure};
use oscsat_tuning as tuning;

use crate::choices::Choices;
use crate::encode::Encoder;
use crate::proposal::Proposal;
use crate::shape::{Shape, ground_term_counts};
use crate::sizes::Sizes;

/// Violations in summary nodes are sought this far from index 0 before the real check is asked,
/// and this far if that check disagrees.
const FIRST_WINDOW: i64 = 2;
const WIDEST_WINDOW: i64 = 4;

/// Says whether a structure really is a model.
pub type Accept<'a> = &'a mut dyn FnMut(&Pool, &Structure) -> Result<bool, Stop>;

struct Rule {
    literals: Clause,
    vars: Args,
    violations: Option<Goal>,
}

impl Rule {
    fn new(
        pool: &Pool,
        literals: Clause,
        program: &mut Program,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let vars = literals.iter().flat_map(|&literal| pool.free(literal));
        let vars: Args = vars.copied().sorted().dedup().collect();
        let mut violations = None;
        if !vars.is_empty() {
            let signed = literals.iter().map(|&literal| Signed::new(literal, true)).collect_vec();
            violations = Some(program.refuter(pool, &vars, &signed, budget)?);
        }
        Ok(Self { literals, vars, violations })
    }
}

/// What came of one attempt.
enum Outcome {
    Model(Structure),
    /// There is none. These sorts might allow one if they were larger.
    TooSmall(Vec<Sort>),
}

/// A formula prepared for the search.
pub struct Finder {
    intended: ModelClass,
    orders: Vec<Order>,
    rules: Vec<Rule>,
    program: Program,
    terms: Map<Sort, usize>,
}

/// A finite relation is well-founded exactly if it lies within some strict partial order.
pub fn acyclicity(pool: &mut Pool, order: &Order) -> Term {
    let symbol = pool.fresh_symbol("closure", &[order.sort; 2], Sort::BOOL);
    let closure =
        Order { symbol, sort: order.sort, reflexive: false, shape: oscsat_logic::Shape::Partial };
    let [x, y] = ["x", "y"].map(|name| pool.var(name, order.sort));
    let step = order.less(pool, x, y);
    let path = closure.less(pool, x, y);
    let within = pool.implies(step, path);
    let axioms = closure.axioms(pool).into_iter().chain([pool.closure(within)]);
    pool.and(axioms)
}

impl Finder {
    /// A search for models of `universal` and the universal formulas `extra`, under `intended`.
    pub fn new(
        pool: &mut Pool,
        universal: &Universal,
        extra: &[Term],
        intended: &ModelClass,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut formulas = universal.formulas().chain(extra.iter().copied()).collect_vec();
        if matches!(intended.semantics, Semantics::Wf | Semantics::Upwf) {
            for order in
                intended.orders.iter().filter(|order| order.shape == oscsat_logic::Shape::Relation)
            {
                let axioms = acyclicity(pool, order);
                formulas.push(Nnf::default().run(pool, axioms, budget)?);
            }
        }
        let mut rules = Vec::new();
        let mut program = Program::default();
        for &formula in &formulas {
            for literals in Clausifier::run(pool, formula, Naming::Sparing, budget)? {
                rules.push(Rule::new(pool, literals, &mut program, budget)?);
            }
        }
        let terms = ground_term_counts(pool, &pool.symbols_in(formulas));
        Ok(Self {
            intended: intended.clone(),
            orders: universal.orders.clone(),
            rules,
            program,
            terms,
        })
    }

    /// A small finite model with at most `limit` elements in each sort, if there is one.
    pub fn finite(
        &self,
        pool: &Pool,
        limit: usize,
        accept: Accept,
        budget: &Budget,
    ) -> Result<Option<Structure>, Stop> {
        let mut sizes = Sizes::new(pool, &self.terms, limit);
        loop {
            let offer = sizes.next();
            let choices =
                Choices::new(pool, &self.intended, &self.orders, offer.shape(), &offer.bounds);
            let attempt = || self.attempt(pool, choices, &offer.spared, accept, budget);
            match budget.within(offer.effort, attempt)? {
                Some(Outcome::Model(model)) => return Ok(Some(model)),
                Some(Outcome::TooSmall(_)) if offer.is_last => return Ok(None),
                Some(Outcome::TooSmall(blamed)) => sizes.refuted(offer, &blamed),
                None => sizes.postpone(offer),
            }
        }
    }

    /// A symbolic model from ever larger templates. It ends only with one, or with the budget.
    pub fn symbolic(
        &self,
        pool: &Pool,
        accept: Accept,
        budget: &Budget,
    ) -> Result<Structure, Stop> {
        let mut open = Vec::new();
        let mut cost = 0;
        loop {
            match pool.interval() {
                Some(_) => open.extend(Shape::lassos(cost)),
                None => open.extend(Shape::templates(cost)),
            }
            let mut unfinished = Vec::new();
            for shape in open {
                let choices = Choices::new(pool, &self.intended, &self.orders, shape, &self.terms);
                let attempt = || self.attempt(pool, choices, &[], accept, budget);
                match budget.within(tuning::models::template_effort() << cost.min(32), attempt)? {
                    Some(Outcome::Model(model)) => return Ok(model),
                    Some(Outcome::TooSmall(_)) => {}
                    None => unfinished.push(shape),
                }
            }
            open = unfinished;
            cost += 1;
        }
    }

    /// Looks for a model among `choices` that does without the last node of each sort in `spared`.
    fn attempt(
        &self,
        pool: &Pool,
        choices: Choices,
        spared: &[Sort],
        accept: Accept,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let assumptions = spared.iter().map(|&sort| !choices.has_last(sort)).collect_vec();
        budget.spend(pool.sorts().map(|sort| 20 * choices.offered(sort)).sum())?;
        let economies = choices.economies();
        let mut encoder = Encoder::new(pool, choices, budget);
        for rule in self.rules.iter().filter(|rule| rule.vars.is_empty()) {
            encoder.instantiate(&rule.literals, &[], &[])?;
        }
        'propose: while encoder.choices.sat.solve(&assumptions, &economies, budget)? {
            let proposal = Proposal::new(pool, &encoder.choices);
            for radius in 1..=WIDEST_WINDOW {
                if self.refine(pool, &mut encoder, &proposal, radius, budget)? {
                    continue 'propose;
                }
                let is_worth_checking = radius == FIRST_WINDOW || proposal.structure.is_finite();
                if is_worth_checking && accept(pool, &proposal.structure)? {
                    return Ok(Outcome::Model(proposal.structure));
                }
            }
            break;
        }
        let blamed = assumptions.iter().positions(|&lit| encoder.choices.sat.is_blamed(lit));
        Ok(Outcome::TooSmall(blamed.map(|at| spared[at]).collect()))
    }

    /// Adds instances that `proposal` violates within `radius` of index 0, if there are any.
    fn refine(
        &self,
        pool: &Pool,
        encoder: &mut Encoder,
        proposal: &Proposal,
        radius: i64,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut evaluator =
            Evaluator::new(&self.program, &proposal.structure, Reach::Window(radius), budget);
        let mut refined = false;
        for rule in &self.rules {
            let Some(goal) = rule.violations else { continue };
            for mut values in
                evaluator.solutions(goal, &rule.vars, tuning::models::instances_per_round())?
            {
                for (value, &var) in values.iter_mut().zip(&rule.vars) {
                    *value = proposal.as_offered(pool.sort(var), *value);
                }
                encoder.instantiate(&rule.literals, &rule.vars, &values)?;
                refined = true;
            }
        }
        Ok(refined)
    }
}
