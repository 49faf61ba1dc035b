//! The loop between the ground solver and the matcher.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Args, Clausifier, Map, Naming, Order, Pool, Set, Sort, Symbol, Term};
use oscsat_proof::{Axiom, Fact};
use oscsat_structure::Structure;
use oscsat_tuning::prices;

use crate::bindings::{Instance, Vacuous};
use crate::blocked::drop_blocked;
use crate::frames::Frames;
use crate::matching::Scope;
use crate::rule::{MAX_VARS, Pattern, Rule, Stated};
use crate::tactic::{Program, Tactic};
use crate::view::{Obligation, View};
use crate::{Assumption, Premise, Scene};

/// How the work of a prover has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The premises contradict each other.
    Refuted,
    /// No instance is left to add.
    Saturated,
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
    program: Program,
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
    tactic: Tactic,
    frames: Arc<Frames>,
    /// Whether blocked rules are left out. A model needs them, so they come in at the very end.
    withholds: bool,
    discouraged: Vec<Symbol>,
    rules: Vec<Arc<Rule>>,
    given: Vec<Under<Term>>,
    facts: Vec<Under<Fact>>,
    asserted: Set<(Assumption, Term)>,
    obligations: Vec<Under<Obligation>>,
    /// Terms that count as known whatever the model needs.
    seeds: Vec<Term>,
    depths: Map<Term, u32>,
    /// The greatest of those.
    depth: u32,
    vacuous: Vacuous,
    assumed: Vec<Lit>,
    active: Active,
    /// Whether `active` lags behind the premises or the assumptions.
    is_stale: bool,
}

impl Prover {
    /// A prover for `premises`, which knows the axioms of the total `orders`.
    pub fn new(
        pool: &mut Pool,
        orders: &[Order],
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Self::empty(orders, Naming::default()).about(pool, premises, budget)
    }

    /// One with no premises yet, which brings them to clause form with this `naming`.
    pub fn empty(orders: &[Order], naming: Naming) -> Self {
        Self {
            ground: Ground::new(orders),
            orders: orders.into(),
            naming,
            tactic: Tactic::default(),
            frames: Arc::default(),
            withholds: false,
            discouraged: Vec::new(),
            rules: Vec::new(),
            given: Vec::new(),
            facts: Vec::new(),
            asserted: Set::default(),
            obligations: Vec::new(),
            seeds: Vec::new(),
            depths: Map::default(),
            depth: 0,
            vacuous: Vacuous::default(),
            assumed: Vec::new(),
            active: Active::default(),
            is_stale: true,
        }
    }

    /// Gives an empty prover its first `premises`, and spares it their frame conditions and their
    /// blocked clauses. Its scenes then say less.
    pub fn about(
        mut self,
        pool: &mut Pool,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut clauses = self.clauses(pool, premises, budget)?;
        self.frames = Frames::extract(pool, &mut clauses, &self.orders).into();
        self.ground.set_aliases(&self.frames.aliases());
        self.withholds = true;
        self.add_clauses(pool, Assumption::NONE, clauses, budget)?;
        Ok(self)
    }

    /// The same prover, which chooses its instances by `tactic`.
    #[must_use]
    pub fn with_tactic(self, tactic: Tactic) -> Self {
        Self { tactic, is_stale: true, ..self }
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

    /// Adds premises that always count, and that state an induction whatever their source.
    pub fn add_hypotheses(
        &mut self,
        pool: &mut Pool,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let known = self.rules.len();
        self.add(pool, premises, budget)?;
        self.rules[known..].iter_mut().for_each(|rule| Arc::make_mut(rule).is_hypothesis = true);
        Ok(())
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
        self.assumed = assumptions.into_iter().map(|Assumption(lit)| lit).collect();
        self.is_stale = true;
    }

    /// Puts off the instances of the assertions that make a new term with one of `functions`.
    pub fn discourage(&mut self, functions: Vec<Symbol>) {
        self.discouraged = functions;
        self.is_stale = true;
    }

    /// Puts off the instances about the ground terms so far, apart from those in `formula`.
    pub fn focus_on(&mut self, pool: &Pool, formula: Term) {
        let kept = pool.subterms([formula]);
        for &term in self.ground.terms().iter().filter(|term| kept.binary_search(term).is_err()) {
            self.depths.entry(term).or_insert(prices::bystander_depth());
        }
    }

    /// Makes `terms` known.
    pub(crate) fn seed(&mut self, pool: &Pool, terms: &[Term]) {
        for &term in terms.iter().filter(|&&term| pool.sort(term) != Sort::BOOL) {
            self.ground.mention(pool, term);
            self.seeds.push(term);
            self.active.always.push(term);
        }
    }

    /// The clauses of all premises.
    pub(crate) fn formulas(&self) -> Vec<Term> {
        let given = self.given.iter().map(|given| given.item);
        given.chain(self.rules.iter().map(|rule| rule.formula)).collect()
    }

    /// After a refutation: whether it rests on this assumption.
    pub fn is_blamed(&self, Assumption(lit): Assumption) -> bool {
        self.ground.is_blamed(lit)
    }

    fn add_under(
        &mut self,
        pool: &mut Pool,
        assumption: Assumption,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let clauses = self.clauses(pool, premises, budget)?;
        self.add_clauses(pool, assumption, clauses, budget)
    }

    fn clauses(
        &self,
        pool: &mut Pool,
        premises: &[Premise],
        budget: &Budget,
    ) -> Result<Vec<Stated>, Stop> {
        let mut all = Vec::new();
        for &Premise { source, formula } in premises {
            let formula = pool.merge_comparisons(formula, &self.orders);
            let clauses = if pool.is_quantified(formula) {
                Clausifier::run(pool, formula, self.naming, budget)?
            } else {
                vec![[formula][..].into()]
            };
            let premise = Premise { source, formula };
            all.extend(clauses.into_iter().map(|clause| Stated { premise, clause }));
        }
        Ok(all)
    }

    fn add_clauses(
        &mut self,
        pool: &mut Pool,
        assumption: Assumption,
        clauses: Vec<Stated>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.is_stale = true;
        for stated in clauses {
            budget.spend(50)?;
            let rule = Rule::new(pool, &mut self.ground, stated, assumption);
            if rule.vars.is_empty() {
                self.given.push(Under { assumption, item: rule.formula });
                self.assert(pool, assumption, Fact::given(rule.source, rule.formula));
            } else if rule.vars.len() <= MAX_VARS {
                self.rules.push(rule.into());
            }
        }
        Ok(())
    }

    fn activate(&mut self, pool: &mut Pool, budget: &Budget) -> Result<(), Stop> {
        if !self.is_stale {
            return Ok(());
        }
        let mut assumptions: Set<_> = self.assumed.iter().map(|&lit| Assumption(lit)).collect();
        assumptions.insert(Assumption::NONE);
        let rules = self.rules.iter().filter(|rule| assumptions.contains(&rule.assumption));
        let mut rules: Vec<Rule> = rules.map(|rule| Rule::clone(rule)).collect();
        budget.record(30 * rules.len());
        let given = self.given.iter().filter(|given| assumptions.contains(&given.assumption));
        let given: Vec<Term> = given.map(|given| given.item).collect();
        if self.withholds {
            drop_blocked(pool, &self.ground, &mut rules, &given, budget)?;
        }
        rules.iter_mut().for_each(|rule| rule.discourage(&self.discouraged));
        let always = self.ground_terms(pool, &rules);
        let program = Program::new(pool, &self.ground, rules, self.tactic, budget)?;
        self.active = Active { assumptions, program, given, always };
        self.is_stale = false;
        Ok(())
    }

    /// The ground terms of `rules`, and one for each sort of a variable that has none.
    fn ground_terms(&mut self, pool: &mut Pool, rules: &[Rule]) -> Vec<Term> {
        let patterns = rules.iter().flat_map(|rule| &rule.patterns);
        let mut terms: Vec<Term> = patterns.filter_map(Pattern::ground).collect();
        terms.extend(&self.seeds);
        let mut inhabited: Set<Sort> =
            terms.iter().map(|&term| pool.sort(term)).chain([Sort::BOOL]).collect();
        for &var in rules.iter().flat_map(|rule| &rule.vars) {
            let sort = pool.sort(var);
            if inhabited.insert(sort) {
                let known =
                    self.ground.terms().iter().copied().find(|&term| pool.sort(term) == sort);
                let term = known.unwrap_or_else(|| pool.fresh_app("some", &[], sort));
                if known.is_none() {
                    self.depths.insert(term, prices::arbitrary_depth());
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

    fn instantiate(&mut self, pool: &mut Pool, instance: Instance) {
        let Rule { source, formula, vars, literals, assumption, .. } =
            self.active.program.rule(instance.rule);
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
            if let Some(generation) = instance.generation {
                self.depths.insert(term, generation);
            } else if pool.sort(term) != Sort::BOOL {
                let deepest = pool.args(term).iter().filter_map(|arg| self.depths.get(arg)).max();
                let depth = 1 + deepest.unwrap_or(&0);
                self.depths.insert(term, depth);
                self.depth = self.depth.max(depth);
            }
        }
    }

    /// Works until the premises are refuted, or no instance is left to add.
    pub fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Ending, Stop> {
        self.saturate(pool, Scope::Any, budget)
    }

    /// Whether that ends in a refutation.
    pub fn refutes(&mut self, pool: &mut Pool, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.run(pool, budget)? == Ending::Refuted)
    }

    /// Whether it does with at most this `effort`.
    pub fn refutes_within(
        &mut self,
        effort: u64,
        pool: &mut Pool,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        Ok(budget.within(effort, || self.run(pool, budget))? == Some(Ending::Refuted))
    }

    /// As [`Prover::run`], with only the instances that need no new term.
    pub fn settle(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Ending, Stop> {
        self.saturate(pool, Scope::KnownTerms, budget)
    }

    /// As [`Prover::run`], but `None` once it has made a term deeper than `depth`.
    pub fn run_within_depth(
        &mut self,
        pool: &mut Pool,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<Ending>, Stop> {
        let mut result = None;
        while result.is_none() && self.depth <= depth {
            result = self.round(pool, Scope::Any, budget)?;
        }
        Ok(result)
    }

    fn saturate(&mut self, pool: &mut Pool, scope: Scope, budget: &Budget) -> Result<Ending, Stop> {
        loop {
            if let Some(ending) = self.round(pool, scope, budget)? {
                return Ok(ending);
            }
        }
    }

    /// Adds some instances that the next model violates, unless that is the end.
    fn round(
        &mut self,
        pool: &mut Pool,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Option<Ending>, Stop> {
        self.activate(pool, budget)?;
        if !self.ground.solve(&self.assumed, &[], budget)? {
            return Ok(Some(Ending::Refuted));
        }
        let given = self.ground.implicant(pool, &self.active.given);
        let view = self.view(pool, &given);
        budget.spend(view.ticks)?;
        let instances = self.active.program.instances(&view, &self.vacuous, scope, budget)?;
        if instances.is_empty() {
            self.is_stale = std::mem::take(&mut self.withholds);
            return Ok((!self.is_stale).then_some(Ending::Saturated));
        }
        for instance in instances {
            budget.record(60);
            self.instantiate(pool, instance);
        }
        Ok(None)
    }

    /// What the present model of the ground solver needs.
    fn view<'a>(&'a self, pool: &'a Pool, given: &[Term]) -> View<'a> {
        let Active { assumptions, always, .. } = &self.active;
        let obligations = self.obligations.iter().filter(|o| assumptions.contains(&o.assumption));
        View::new(pool, &self.ground, given, obligations.map(|o| &o.item), always, &self.depths)
    }

    /// Once it is saturated: the structure in which no instance is violated. It must still be
    /// checked.
    pub fn model(&mut self, pool: &Pool, orders: &[Order]) -> Structure {
        let given = self.ground.implicant(pool, &self.active.given);
        self.view(pool, &given).structure(orders)
    }

    /// A partial model of the instances so far; `None` if they are contradictory.
    pub fn scene(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Option<Scene>, Stop> {
        self.activate(pool, budget)?;
        if !self.ground.solve(&self.assumed, &[], budget)? {
            return Ok(None);
        }
        let given = self.ground.implicant(pool, &self.active.given);
        let view = self.view(pool, &given);
        budget.record(2 * view.ticks);
        Ok(Some(view.scene(&self.orders)))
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

    /// The ground facts that count. After a refutation they contradict each other.
    pub fn into_facts(self, pool: &mut Pool) -> Vec<Fact> {
        let counts = |fact: &Under<Fact>| self.active.assumptions.contains(&fact.assumption);
        let instances = self.facts.into_iter().filter(counts).map(|fact| fact.item);
        instances.chain(self.frames.facts(pool, self.ground.terms())).collect()
    }
}
