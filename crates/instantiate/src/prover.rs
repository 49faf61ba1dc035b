//! The loop between the ground solver and the matcher.

use oscsat_budget::{Budget, Stop};
use oscsat_ground::Ground;
use oscsat_logic::{Args, Clausifier, Map, Order, Pool, Set, Sort, Term};
use oscsat_proof::{Axiom, Fact, Source};
use oscsat_structure::Structure;

use crate::lazy::unfold_on_demand;
use crate::matching::{Instance, Matcher};
use crate::prices;
use crate::rule::{MAX_VARS, Pattern, Rule};
use crate::view::{Obligation, View};

/// The most instances of one rule that a round adds.
const INSTANCES_PER_ROUND: usize = 256;

/// A universal formula in negation normal form, and why it may be assumed. The journal leads to it
/// from its source.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    /// Why it may be assumed.
    pub source: Source,
    /// The formula.
    pub formula: Term,
}

/// One attempt at a refutation. It can be resumed after its budget ends.
pub struct Prover {
    ground: Ground,
    rules: Vec<Rule>,
    facts: Vec<Fact>,
    asserted: Set<Term>,
    /// The premises without variables, which are asserted as they are.
    given: Vec<Term>,
    obligations: Vec<Obligation>,
    /// The ground terms of the rules, and one for each sort of a variable.
    always: Vec<Term>,
    depths: Map<Term, u32>,
}

impl Prover {
    /// A prover that knows the axioms of the total `orders`.
    pub fn new(
        pool: &mut Pool,
        orders: &[Order],
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (rules, facts, asserted, given, obligations, always, depths) = Default::default();
        let mut prover = Self {
            ground: Ground::new(orders),
            rules,
            facts,
            asserted,
            given,
            obligations,
            always,
            depths,
        };
        for &Premise { source, formula } in premises {
            let formula = pool.merge_comparisons(formula, orders);
            let is_ground = !pool.is_quantified(formula);
            for clause in if is_ground {
                vec![[formula][..].into()]
            } else {
                Clausifier::run(pool, formula, budget)?
            } {
                budget.spend(50)?;
                let rule = Rule::new(pool, &mut prover.ground, Premise { source, formula }, clause);
                if rule.vars.is_empty() {
                    prover.given.push(rule.formula);
                    prover.assert(pool, Fact::given(source, rule.formula), true);
                } else if rule.vars.len() <= MAX_VARS {
                    prover.rules.push(rule);
                }
            }
        }
        unfold_on_demand(&mut prover.rules);
        let constants = prover.rules.iter().flat_map(|rule| &rule.patterns);
        prover.always.extend(
            constants
                .filter_map(|p| if let Pattern::Ground(term) = p { Some(*term) } else { None }),
        );
        let mut inhabited: Set<Sort> =
            prover.always.iter().map(|&term| pool.sort(term)).chain([Sort::BOOL]).collect();
        for &var in prover.rules.iter().flat_map(|rule| &rule.vars) {
            let sort = pool.sort(var);
            if inhabited.insert(sort) {
                let known =
                    prover.ground.terms().iter().copied().find(|&term| pool.sort(term) == sort);
                let term = known.unwrap_or_else(|| pool.fresh_app("some", &[], sort));
                prover.ground.mention(pool, term);
                prover.always.push(term);
            }
        }
        Ok(prover)
    }

    fn assert(&mut self, pool: &Pool, fact: Fact, is_given: bool) {
        if !self.asserted.insert(fact.formula) {
            return;
        }
        let known = self.ground.terms().len();
        self.ground.assert(pool, fact.formula);
        for &term in self.ground.terms()[known..]
            .iter()
            .filter(|&&term| !is_given && pool.sort(term) != Sort::BOOL)
        {
            let deepest = pool.args(term).iter().filter_map(|arg| self.depths.get(arg)).max();
            self.depths.insert(term, 1 + deepest.unwrap_or(&0));
        }
        self.facts.push(fact);
    }

    /// Works until the premises are refuted (`true`), or no instance is left to add (`false`).
    pub fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Result<bool, Stop> {
        while self.ground.solve(&[], &[], budget)? {
            let instances = self.cheapest(pool, budget)?;
            if instances.is_empty() {
                return Ok(false);
            }
            for (rule, Instance { values, matched }) in instances {
                let Rule { source, formula, vars, literals, .. } = &self.rules[rule];
                let mut obligation = Obligation { triggers: Args::new(), rest: Args::new() };
                for (literal, is_matched) in literals.iter().zip(matched) {
                    let ground = pool.substitute(literal.formula, vars, &values);
                    if is_matched { &mut obligation.triggers } else { &mut obligation.rest }
                        .push(ground);
                }
                self.obligations.push(obligation);
                let fact = Fact::instance(pool, *source, *formula, &values);
                budget.record(60);
                self.assert(pool, fact, false);
            }
        }
        Ok(true)
    }

    fn view<'a>(&'a self, pool: &'a Pool, given: &[Term]) -> View<'a> {
        View::new(pool, &self.ground, given, &self.obligations, &self.always, &self.depths)
    }

    /// After `false`: the structure in which no instance is violated. It must still be checked.
    pub fn model(&mut self, pool: &Pool, orders: &[Order]) -> Structure {
        let given = self.ground.implicant(pool, &self.given);
        self.view(pool, &given).structure(orders)
    }

    /// The violated instances of least cost, each with the number of its rule.
    fn cheapest(&mut self, pool: &Pool, budget: &Budget) -> Result<Vec<(usize, Instance)>, Stop> {
        let given = self.ground.implicant(pool, &self.given);
        let view = self.view(pool, &given);
        budget.spend(view.ticks)?;
        // For each rule, the least cost at which it may have an instance.
        let mut limits = vec![Some(0); self.rules.len()];
        let (mut limit, mut instances) = (prices::BARGAIN, Vec::new());
        loop {
            for (index, rule) in self.rules.iter().enumerate() {
                if limits[index].is_some_and(|least| least <= limit) {
                    let matcher =
                        Matcher::run(pool, &view, rule, limit, INSTANCES_PER_ROUND, budget)?;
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
        if !self.ground.solve(&[], &[], budget)? {
            return Ok(vec![0; axioms.len()]);
        }
        let given = self.ground.implicant(pool, &self.given);
        let view = self.view(pool, &given);
        let suspicion = |axiom: &Axiom| {
            budget.spend(8 * view.domain(axiom.order.sort).len())?;
            Ok(view.extreme_depth(axiom).unwrap_or(0))
        };
        axioms.iter().map(suspicion).collect()
    }

    /// The ground facts that it has used. After `true` they contradict each other.
    pub fn into_facts(self) -> Vec<Fact> {
        self.facts
    }
}
