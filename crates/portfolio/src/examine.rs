//! Finds out whether relations are orders, where their axioms are not stated on their own.
//!
//! A property *holds* if the prover derives it from the assertions. It *fails* if they have a
//! checked model without it, or imply its negation. Until then it is open, and stays open however
//! much effort has gone into it.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_finder::Finder;
use oscsat_fragment::{Normal, Universal};
use oscsat_induction::entails;
use oscsat_logic::{
    Assertion, Map, ModelClass, Nnf, Order, Pool, Problem, Shape, Skolemizer, Symbol, Term,
};
use oscsat_structure::{Checker, Structure};
use oscsat_tuning as tuning;
use oscsat_z3::{FirstOrder, Satisfiability};

const Z3_SEEDS: u32 = 3;

/// The most relations in the first pass, which is often the only one.
const FIRST_RELATIONS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Reflexive,
    Irreflexive,
    Transitive,
    Antisymmetric,
    /// Of two different elements, one is related to the other.
    Connected,
    /// No two different elements are related.
    Empty,
}

impl Property {
    const ALL: [Self; 6] = {
        use Property::*;
        [Reflexive, Irreflexive, Transitive, Antisymmetric, Connected, Empty]
    };

    fn sentence(self, pool: &mut Pool, symbol: Symbol) -> Term {
        let sort = pool.info(symbol).domain[0];
        let [x, y, z] = ["x", "y", "z"].map(|name| pool.var(name, sort));
        let [xx, xy, yx, yz, xz] =
            [[x, x], [x, y], [y, x], [y, z], [x, z]].map(|args| pool.app(symbol, &args));
        let same = pool.eq(x, y);
        let (premises, cases) = match self {
            Self::Reflexive => (vec![], vec![xx]),
            Self::Irreflexive => (vec![xx], vec![]),
            Self::Transitive => (vec![xy, yz], vec![xz]),
            Self::Antisymmetric => (vec![xy, yx], vec![same]),
            Self::Connected => (vec![], vec![xy, yx, same]),
            Self::Empty => (vec![xy], vec![same]),
        };
        let premise = pool.and(premises);
        let conclusion = pool.or(cases);
        let formula = pool.implies(premise, conclusion);
        pool.closure(formula)
    }
}

/// What is known of one relation.
pub(crate) struct Profile {
    pub symbol: Symbol,
    /// For each property that is not open, whether it holds.
    decided: Map<Property, bool>,
}

impl Profile {
    pub fn holds(&self, property: Property) -> bool {
        self.decided.get(&property) == Some(&true)
    }

    pub fn fails(&self, property: Property) -> bool {
        self.decided.get(&property) == Some(&false)
    }

    /// The most that it is known to be.
    pub fn shape(&self) -> Shape {
        use Property::*;
        let is_reflexive_order = self.holds(Reflexive) && self.holds(Antisymmetric);
        match self.holds(Transitive) && (self.holds(Irreflexive) || is_reflexive_order) {
            true if self.holds(Connected) => Shape::Total,
            true => Shape::Partial,
            false => Shape::Relation,
        }
    }

    pub fn order(&self, pool: &Pool) -> Order {
        let sort = pool.info(self.symbol).domain[0];
        let reflexive = self.holds(Property::Reflexive);
        Order { symbol: self.symbol, sort, reflexive, shape: self.shape() }
    }

    /// Whether it is known not to be an order.
    pub fn is_no_order(&self) -> bool {
        use Property::*;
        self.fails(Transitive)
            || self.fails(Irreflexive) && (self.fails(Reflexive) || self.fails(Antisymmetric))
    }

    /// Whether `property` is open, and worth a proof: an order's other axioms have one.
    fn wants_proof(&self, property: Property) -> bool {
        use Property::*;
        !self.decided.contains_key(&property)
            && match property {
                Reflexive | Irreflexive => true,
                Transitive => self.holds(Reflexive) || self.holds(Irreflexive),
                Antisymmetric => self.holds(Reflexive) && self.holds(Transitive),
                Connected | Empty => self.shape() >= Shape::Partial,
            }
    }

    /// Whether `property` is open, and its failure would tell something.
    fn wants_refutation(&self, property: Property) -> bool {
        let is_open = !self.decided.contains_key(&property);
        match property {
            Property::Reflexive => is_open,
            Property::Transitive => is_open && !self.is_no_order(),
            _ => self.wants_proof(property) && !self.is_no_order(),
        }
    }

    fn decide(&mut self, property: Property, holds: bool) {
        self.decided.insert(property, holds);
        match property {
            Property::Reflexive if holds => self.decide(Property::Irreflexive, false),
            Property::Irreflexive if holds => self.decide(Property::Reflexive, false),
            _ => {}
        }
    }
}

/// What an examination came to.
pub(crate) enum Examination {
    /// The assertions contradict each other, so they give every relation every property.
    Contradictory,
    Profiles(Vec<Profile>),
}

struct Examiner<'a> {
    problem: &'a mut Problem,
    universal: Universal,
    profiles: Vec<Profile>,
    budget: &'a Budget,
}

/// Examines `relations` until `is_enough` accepts what is known, or the effort is used up.
pub(crate) fn examine(
    problem: &mut Problem,
    normal: &Normal,
    relations: &[Symbol],
    is_enough: impl Fn(&[Profile]) -> bool,
    budget: &Budget,
) -> Result<Examination, Stop> {
    let universal = Universal::new(&mut problem.pool, &normal.conjuncts, &[], budget)?;
    let profiles = relations.iter().map(|&symbol| Profile { symbol, decided: Map::default() });
    let mut examiner = Examiner { problem, universal, profiles: profiles.collect(), budget };
    Ok(
        match budget
            .within(tuning::orders::total_effort(), || examiner.finds_contradiction(is_enough))?
        {
            Some(true) => Examination::Contradictory,
            _ => Examination::Profiles(examiner.profiles),
        },
    )
}

impl Examiner<'_> {
    fn finds_contradiction(
        &mut self,
        is_enough: impl Fn(&[Profile]) -> bool,
    ) -> Result<bool, Stop> {
        let mut effort = tuning::orders::first_effort();
        let mut count = self.profiles.len().min(FIRST_RELATIONS);
        loop {
            if self.is_contradictory(effort)? {
                return Ok(true);
            }
            for (at, property) in (0..count).cartesian_product(Property::ALL) {
                if self.profiles[at].wants_proof(property) {
                    let claim = property.sentence(&mut self.problem.pool, self.profiles[at].symbol);
                    if self.proves(claim, effort)? {
                        self.profiles[at].decide(property, true);
                    }
                }
            }
            for (at, property) in (0..count).cartesian_product(Property::ALL) {
                if !is_enough(&self.profiles) && self.profiles[at].wants_refutation(property) {
                    let claim = property.sentence(&mut self.problem.pool, self.profiles[at].symbol);
                    if self.refutes(claim, property, effort)? {
                        self.profiles[at].decide(property, false);
                    }
                }
            }
            if is_enough(&self.profiles) {
                return Ok(false);
            }
            effort = effort.saturating_mul(tuning::orders::growth());
            count = self.profiles.len();
        }
    }

    fn proves(&mut self, claim: Term, effort: u64) -> Result<bool, Stop> {
        let Self { problem, universal, budget, .. } = self;
        let proof =
            budget.try_for(effort, || entails(&mut problem.pool, universal, claim, budget))?;
        Ok(proof.found().is_some())
    }

    /// Without a model nothing is settled, and a pass would use up all its effort. So a query that
    /// has no small one gets more.
    fn is_contradictory(&mut self, effort: u64) -> Result<bool, Stop> {
        if self.proves(Term::FALSE, effort)? {
            return Ok(true);
        }
        if self.problem.has_theories() || self.has_model_with(Term::TRUE, effort)? {
            return Ok(false);
        }
        if self.proves(Term::FALSE, effort.saturating_mul(tuning::orders::prover_factor()))? {
            return Ok(true);
        }
        let Self { problem, budget, .. } = self;
        let formulas = problem.assertions.iter().map(|stated| stated.formula).collect_vec();
        for seed in 0..Z3_SEEDS {
            let ask = || FirstOrder::default().check(&problem.pool, &[], &formulas, seed, budget);
            match budget.within(effort.saturating_mul(tuning::orders::z3_factor()), ask)? {
                Some(Satisfiability::Unsat) => return Ok(true),
                Some(Satisfiability::Sat) => return Ok(false),
                Some(Satisfiability::Unknown) | None => {}
            }
        }
        Ok(false)
    }

    fn refutes(&mut self, claim: Term, property: Property, effort: u64) -> Result<bool, Stop> {
        let negation = self.problem.pool.not(claim);
        // A structure that ignores the theories is no model. Only for reflexivity could that make a
        // proof wrong.
        let trusts_models = property != Property::Reflexive || !self.problem.has_theories();
        Ok(trusts_models && self.has_model_with(negation, effort)?
            || self.proves(negation, effort)?)
    }

    fn has_model_with(&mut self, sentence: Term, effort: u64) -> Result<bool, Stop> {
        let budget = self.budget;
        let pool = &mut self.problem.pool;
        let normal = Nnf::default().run(pool, sentence, budget)?;
        let extra = Skolemizer::default().run(pool, normal, budget)?;
        let finder = Finder::new(pool, &self.universal, &[extra], &ModelClass::default(), budget)?;
        let mut assertions = self.problem.assertions.clone();
        assertions.push(Assertion::unstated(sentence));
        let checker = Checker::new(pool, &assertions, &ModelClass::default(), budget)?;
        let accept = &mut |pool: &Pool, found: &Structure| checker.accepts(pool, found, budget);
        let finite = budget.try_for(effort, || finder.finite(pool, usize::MAX, accept, budget))?;
        Ok(finite.found().is_some()
            || budget.within(effort, || finder.symbolic(pool, accept, budget))?.is_some())
    }
}
