//! The loop between the ground solver and the matcher.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Args, Clausifier, Map, Naming, Order, Pool, Set, Sort, Symbol, Term};
use oscsat_proof::{Axiom, Fact, Source};
use oscsat_structure::Structure;

use crate::lazy::unfold_on_demand;
use crate::matching::{Instance, Matcher, Scope, Vacuous};
use crate::rule::{MAX_VARS, Pattern, Rule};
use crate::view::{Obligation, View};
use crate::{Scene, prices};

/// A universal formula in negation normal form, and why it may be assumed. The journal leads to it
/// from its source.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    /// Why it may be assumed.
    pub source: Source,
    /// The formula.
    pub formula: Term,
}

/// Premises that count only while they are [assumed](Prover::assume).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption(Lit);

impl Assumption {
    /// That of the premises that always count.
    const NONE: Self = Self(Lit::TRUE);
}

/// Something that holds under an assumption.
#[derive(Clone)]
struct Under<T> {
    assumption: Assumption,
    item: T,
}

/// The premises that count at present.
#[derive(Clone, Default)]
struct Active {
    assumptions: Set<Assumption>,
    rules: Vec<Rule>,
    /// The premises without variables, which are asserted as they are.
    given: Vec<Term>,
    /// The ground terms of the rules, and one for each sort of a variable.
    always: Vec<Term>,
}

/// An attempt at a refutation. It can be resumed after its budget ends, given more premises, or
/// cloned for a related question. Its instances and what it has learned from them are kept.
#[derive(Clone)]
pub struct Prover {
    ground: Ground,
    orders: Vec<Order>,
    naming: Naming,
    discouraged: Vec<Symbol>,
    rules: Vec<Arc<Rule>>,
    given: Vec<Under<Term>>,
    facts: Vec<Under<Fact>>,
    asserted: Set<(Assumption, Term)>,
    obligations: Vec<Under<Obligation>>,
    depths: Map<Term, u32>,
    vacuous: Vacuous,
    assumed: Vec<Lit>,
    active: Active,
    /// Whether `active` lags behind the premises or the assumptions.
    is_stale: bool,
}

impl Prover {
    /// A prover that knows the axioms of the total `orders`.
    pub fn new(
        pool: &mut Pool,
        orders: &[Order],
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut prover = Self {
            ground: Ground::new(orders),
            orders: orders.into(),
            naming: Naming::default(),
            discouraged: Vec::new(),
            rules: Vec::new(),
            given: Vec::new(),
            facts: Vec::new(),
            asserted: Set::default(),
            obligations: Vec::new(),
            depths: Map::default(),
            vacuous: Vacuous::default(),
            assumed: Vec::new(),
            active: Active::default(),
            is_stale: true,
        };
        prover.add(pool, premises, budget)?;
        Ok(prover)
    }

    /// The same prover, which brings further premises to clause form with this `naming`.
    #[must_use]
    pub fn with_naming(self, naming: Naming) -> Self {
        Self { naming, ..self }
    }

    /// A clone, with its cost charged.
    pub fn fork(&self, budget: &Budget) -> Self {
        budget.record(4 * self.rules.len() + 20 * self.ground.terms().len());
        self.clone()
    }

    /// Adds premises that always count.
    pub fn add(
        &mut self,
        pool: &mut Pool,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.add_under(pool, Assumption::NONE, premises, budget)
    }

    /// Adds premises that count only while they are assumed.
    pub fn offer(
        &mut self,
        pool: &mut Pool,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Assumption, Stop> {
        let assumption = Assumption(self.ground.switch());
        self.add_under(pool, assumption, premises, budget)?;
        Ok(assumption)
    }

    /// Lets exactly these `assumptions` count from now on.
    pub fn assume(&mut self, assumptions: impl IntoIterator<Item = Assumption>) {
        self.assumed = assumptions.into_iter().map(|assumption| assumption.0).collect();
        self.is_stale = true;
    }

    /// Puts off the instances of the assertions that make a new term with one of `functions`.
    pub fn discourage(&mut self, functions: Vec<Symbol>) {
        self.discouraged = functions;
        self.is_stale = true;
    }

    /// After a refutation: whether it rests on `assumption`.
    pub fn is_blamed(&self, assumption: Assumption) -> bool {
        self.ground.is_blamed(assumption.0)
    }

    fn add_under(
        &mut self,
        pool: &mut Pool,
        assumption: Assumption,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.is_stale = true;
        for &Premise { source, formula } in premises {
            let formula = pool.merge_comparisons(formula, &self.orders);
            let clauses = if pool.is_quantified(formula) {
                Clausifier::run(pool, formula, self.naming, budget)?
            } else {
                vec![[formula][..].into()]
            };
            for clause in clauses {
                budget.spend(50)?;
                let premise = Premise { source, formula };
                let rule = Rule::new(pool, &mut self.ground, premise, assumption, clause);
                if rule.vars.is_empty() {
                    self.given.push(Under { assumption, item: rule.formula });
                    self.assert(pool, assumption, Fact::given(source, rule.formula));
                } else if rule.vars.len() <= MAX_VARS {
                    self.rules.push(rule.into());
                }
            }
        }
        Ok(())
    }

    fn activate(&mut self, pool: &mut Pool, budget: &Budget) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let mut assumptions: Set<_> = self.assumed.iter().map(|&lit| Assumption(lit)).collect();
        assumptions.insert(Assumption::NONE);
        let rules = self.rules.iter().filter(|rule| assumptions.contains(&rule.assumption));
        let mut rules: Vec<Rule> = rules.map(|rule| Rule::clone(rule)).collect();
        budget.record(30 * rules.len());
        rules.iter_mut().for_each(|rule| rule.discourage(&self.discouraged));
        unfold_on_demand(&mut rules);
        let given = self.given.iter().filter(|given| assumptions.contains(&given.assumption));
        let given = given.map(|given| given.item).collect();
        let always = self.ground_terms(pool, &rules);
        self.active = Active { assumptions, rules, given, always };
    }

    /// The ground terms of `rules`, and one for each sort of a variable that has none.
    fn ground_terms(&mut self, pool: &mut Pool, rules: &[Rule]) -> Vec<Term> {
        let patterns = rules.iter().flat_map(|rule| &rule.patterns);
        let mut terms: Vec<Term> = patterns.filter_map(Pattern::ground).collect();
        let mut inhabited: Set<Sort> =
            terms.iter().map(|&term| pool.sort(term)).chain([Sort::BOOL]).collect();
        for &var in rules.iter().flat_map(|rule| &rule.vars) {
            let sort = pool.sort(var);
            if inhabited.insert(sort) {
                let known =
                    self.ground.terms().iter().copied().find(|&term| pool.sort(term) == sort);
                let term = known.unwrap_or_else(|| pool.fresh_app("some", &[], sort));
                if known.is_none() {
                    self.depths.insert(term, prices::ARBITRARY_DEPTH);
                }
                self.ground.mention(pool, term);
                terms.push(term);
            }
        }
        terms
    }

    fn assert(&mut self, pool: &Pool, assumption: Assumption, fact: Fact) {
        if self.asserted.insert((assumption, fact.formula)) {
            self.ground.assert_if(pool, assumption.0, fact.formula);
            self.facts.push(Under { assumption, item: fact });
        }
    }

    fn instantiate(&mut self, pool: &mut Pool, rule: usize, instance: Instance) {
        let Rule { source, formula, vars, literals, assumption, .. } = &self.active.rules[rule];
        let mut obligation = Obligation { triggers: Args::new(), rest: Args::new() };
        for (literal, is_matched) in literals.iter().zip(instance.matched) {
            let part = if is_matched { &mut obligation.triggers } else { &mut obligation.rest };
            part.push(pool.substitute(literal.formula, vars, &instance.values));
        }
        self.obligations.push(Under { assumption: *assumption, item: obligation });
        let fact = Fact::instance(pool, *source, *formula, &instance.values);
        if fact.formula == Term::TRUE {
            self.vacuous.insert((*formula, instance.values));
        }
        let known = self.ground.terms().len();
        self.assert(pool, *assumption, fact);
        for &term in &self.ground.terms()[known..] {
            if pool.sort(term) != Sort::BOOL {
                let deepest = pool.args(term).iter().filter_map(|arg| self.depths.get(arg)).max();
                self.depths.insert(term, 1 + deepest.unwrap_or(&0));
            }
        }
    }

    /// Works until the premises are refuted (`true`), or no instance is left to add (`false`).
    pub fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Result<bool, Stop> {
        self.saturate(pool, Scope::Any, budget)
    }

    /// As [`Prover::run`], with only the instances that need no new term.
    pub fn settle(&mut self, pool: &mut Pool, budget: &Budget) -> Result<bool, Stop> {
        self.saturate(pool, Scope::KnownTerms, budget)
    }

    fn saturate(&mut self, pool: &mut Pool, scope: Scope, budget: &Budget) -> Result<bool, Stop> {
        self.activate(pool, budget);
        while self.ground.solve(&self.assumed, &[], budget)? {
            let instances = self.cheapest(pool, scope, budget)?;
            if instances.is_empty() {
                return Ok(false);
            }
            for (rule, instance) in instances {
                budget.record(60);
                self.instantiate(pool, rule, instance);
            }
        }
        Ok(true)
    }

    /// What the present model of the ground solver needs.
    fn view<'a>(&'a self, pool: &'a Pool, given: &[Term]) -> View<'a> {
        let Active { assumptions, always, .. } = &self.active;
        let obligations = self.obligations.iter().filter(|o| assumptions.contains(&o.assumption));
        View::new(pool, &self.ground, given, obligations.map(|o| &o.item), always, &self.depths)
    }

    /// After `false`: the structure in which no instance is violated. It must still be checked.
    pub fn model(&mut self, pool: &Pool, orders: &[Order]) -> Structure {
        let given = self.ground.implicant(pool, &self.active.given);
        self.view(pool, &given).structure(orders)
    }

    /// A partial model of the instances so far; `None` if they are contradictory.
    pub fn scene(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Option<Scene>, Stop> {
        self.activate(pool, budget);
        if !self.ground.solve(&self.assumed, &[], budget)? {
            return Ok(None);
        }
        let given = self.ground.implicant(pool, &self.active.given);
        let view = self.view(pool, &given);
        budget.record(2 * view.ticks);
        Ok(Some(view.scene(&self.orders)))
    }

    /// The violated instances of least cost, each with the number of its rule.
    fn cheapest(
        &mut self,
        pool: &Pool,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Vec<(usize, Instance)>, Stop> {
        let given = self.ground.implicant(pool, &self.active.given);
        let view = self.view(pool, &given);
        budget.spend(view.ticks)?;
        let rules = &self.active.rules;
        // For each rule, the least cost at which it may have an instance.
        let mut limits = vec![Some(0); rules.len()];
        let mut limit = prices::BARGAIN;
        let mut instances = Vec::new();
        loop {
            for (index, rule) in rules.iter().enumerate() {
                if limits[index].is_some_and(|least| least <= limit) {
                    let matcher = Matcher::run(&view, &self.vacuous, rule, scope, limit, budget)?;
                    limits[index] = matcher.next_limit;
                    instances.extend(matcher.found.into_iter().map(|instance| (index, instance)));
                }
            }
            match limits.iter().flatten().min() {
                Some(&next) if instances.is_empty() => limit = next,
                _ => return Ok(instances),
            }
        }
    }

    /// For each axiom, how deep a term its extreme element is in the present model; else 0.
    pub fn suspicions(
        &mut self,
        pool: &Pool,
        axioms: &[Axiom],
        budget: &Budget,
    ) -> Result<Vec<u32>, Stop> {
        if !self.ground.solve(&self.assumed, &[], budget)? {
            return Ok(vec![0; axioms.len()]);
        }
        let given = self.ground.implicant(pool, &self.active.given);
        let view = self.view(pool, &given);
        let suspicion = |axiom: &Axiom| {
            budget.spend(8 * view.domain(axiom.order.sort).len())?;
            Ok(view.extreme_depth(axiom).unwrap_or(0))
        };
        axioms.iter().map(suspicion).collect()
    }

    /// The ground facts that count. After `true` they contradict each other.
    pub fn into_facts(self) -> Vec<Fact> {
        let counts = |fact: &Under<Fact>| self.active.assumptions.contains(&fact.assumption);
        self.facts.into_iter().filter(counts).map(|fact| fact.item).collect()
    }
}
