//! E-matching: finds the instances of a rule whose trigger the model has, up to congruence.
//!
//! A term's *generation* is the cost of the instance that made it. An instance costs more than the
//! terms that it matches, so matching loops are slowed down, and no rule starves. One that the
//! model falsifies with the terms that it has is cheaper.

use std::rc::Rc;

use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Class, Signature};
use oscsat_logic::{Map, Set, Symbol, deep};
use oscsat_tuning::prices;

use crate::bindings::{Bindings, Instance, Vacuous};
use crate::rule::{Rule, RuleId};
use crate::trigger::{Operand, Step, Trigger};
use crate::view::{Tuple, View};

/// A needed term or atom, up to congruence.
#[derive(Clone)]
struct Application {
    args: Tuple,
    generation: u32,
}

/// The applications of each symbol, in all and by their class. The oldest generation comes first.
type Index = Map<(Symbol, Option<Class>), Vec<Application>>;

fn index(view: &View, budget: &Budget) -> Result<Index, Stop> {
    let mut needed = view.applications();
    needed.sort_by_key(|&term| (view.depth(term), term));
    budget.spend(12 * needed.len())?;
    let class = |&term: &_| view.model.class(view.pool, term);
    let mut index = Index::default();
    let mut seen = Set::default();
    for term in needed {
        let symbol = view.pool.head(term).map(|symbol| view.model.alias(symbol));
        let args: Option<Tuple> = view.pool.args(term).iter().map(class).collect();
        if let (Some(symbol), Some(args)) = (symbol, args)
            && seen.insert(Signature::of(symbol, &args))
        {
            let application = Application { args, generation: view.depth(term) };
            index.entry((symbol, class(&term))).or_default().push(application.clone());
            index.entry((symbol, None)).or_default().push(application);
        }
    }
    Ok(index)
}

/// How far a match has got.
#[derive(Clone, Copy, Default)]
struct State {
    step: usize,
    bound: u64,
    /// The greatest of the terms matched.
    generation: u32,
    /// Whether some literal is not known to be false.
    is_open: bool,
    /// The terms that the model does not need yet, as a bit for each register.
    missing: u64,
    price: u32,
}

impl State {
    /// That of the terms that the instance makes.
    fn next_generation(self) -> u32 {
        let breadth = self.missing.count_ones() / prices::terms_per_unit();
        self.generation + prices::generation() + self.price + breadth
    }

    fn cost(self) -> u32 {
        if self.is_open { self.next_generation() } else { self.generation + self.price }
    }
}

/// The search for the matches of one trigger.
struct Match<'a> {
    rule: &'a Rule,
    trigger: &'a Trigger,
    bindings: Bindings<'a>,
    slots: Vec<Class>,
    count: usize,
}

/// Gathers the cheapest instances of one round, over all rules.
pub(crate) struct EMatcher<'a> {
    view: &'a View<'a>,
    index: Rc<Index>,
    vacuous: &'a Vacuous,
    budget: &'a Budget,
    found: Vec<Instance>,
    /// The cost of those.
    limit: u32,
    /// The values at which the present rule has been matched, each with its cost.
    seen: Set<(Tuple, u32)>,
}

impl<'a> EMatcher<'a> {
    pub fn new(view: &'a View, vacuous: &'a Vacuous, budget: &'a Budget) -> Result<Self, Stop> {
        let index = index(view, budget)?.into();
        let seen = Set::default();
        Ok(Self { view, index, vacuous, budget, found: Vec::new(), limit: u32::MAX, seen })
    }

    pub fn into_cheapest(self) -> Vec<Instance> {
        self.found
    }

    pub fn run(&mut self, id: RuleId, rule: &'a Rule, triggers: &'a [Trigger]) -> Result<(), Stop> {
        self.seen = Set::default();
        for trigger in triggers {
            self.budget.spend(2)?;
            if trigger.steps.iter().all(|step| self.index.contains_key(&(step.symbol, None))) {
                let bindings = Bindings::new(self.view, id, rule);
                let slots = vec![Class::FALSE; trigger.slots];
                let search = &mut Match { rule, trigger, bindings, slots, count: 0 };
                let start = State { price: trigger.price, ..State::default() };
                if let Some(state) = self.judge(search, start, |vars| vars == 0) {
                    self.extend(search, state)?;
                }
            }
        }
        Ok(())
    }

    /// Evaluates the literals whose variables `is_due` picks; `None` if that ends the instance.
    fn judge(
        &self,
        search: &mut Match,
        mut state: State,
        is_due: impl Fn(u64) -> bool,
    ) -> Option<State> {
        for literal in search.rule.literals.iter().filter(|literal| is_due(literal.vars)) {
            state.missing |= search.bindings.compute(literal, self.budget).terms;
            match search.bindings.value(literal) {
                Some(true) => return None,
                Some(false) => {}
                None => state.is_open = true,
            }
        }
        (state.cost() <= self.limit).then_some(state)
    }

    /// Goes on once the variables `new` have values.
    fn advance(&mut self, search: &mut Match, mut state: State, new: u64) -> Result<(), Stop> {
        state.bound |= new;
        match self.judge(search, state, |vars| vars & new != 0 && vars & !state.bound == 0) {
            Some(state) => deep(|| self.extend(search, state)),
            None => Ok(()),
        }
    }

    fn fits(&self, search: &mut Match, step: &Step, application: &Application) -> bool {
        step.operands.iter().zip(&application.args).all(|(&operand, &class)| match operand {
            Operand::Ground(term) => self.view.model.class(self.view.pool, term) == Some(class),
            Operand::Compare(slot) => search.slots[slot] == class,
            Operand::Store(slot) => {
                search.slots[slot] = class;
                if slot < search.rule.vars.len() {
                    search.bindings.load(slot, class);
                }
                true
            }
        })
    }

    fn extend(&mut self, search: &mut Match, state: State) -> Result<(), Stop> {
        self.budget.spend(3)?;
        if search.count >= prices::instances_per_trigger() {
            return Ok(());
        }
        let Some(step) = search.trigger.steps.get(state.step) else {
            return self.guess(search, state);
        };
        let index = self.index.clone();
        let class = step.within.map(|slot| search.slots[slot]);
        for application in index.get(&(step.symbol, class)).into_iter().flatten() {
            let generation = state.generation.max(application.generation);
            let state = State { step: state.step + 1, generation, ..state };
            if state.cost() > self.limit {
                break;
            }
            self.budget.record(1);
            if self.fits(search, step, application) {
                self.advance(search, state, step.binds)?;
            }
        }
        Ok(())
    }

    /// Tries each element for a variable that the trigger leaves open.
    fn guess(&mut self, search: &mut Match, state: State) -> Result<(), Stop> {
        let var = state.bound.trailing_ones() as usize;
        let Some(&open) = search.rule.vars.get(var) else {
            self.keep(search, state);
            return Ok(());
        };
        for &class in self.view.domain(self.view.pool.sort(open)) {
            search.slots[var] = class;
            let generation = state.generation.max(search.bindings.load(var, class));
            let state = State { generation, price: state.price + prices::untriggered(), ..state };
            if state.cost() > self.limit {
                break;
            }
            self.advance(search, state, 1 << var)?;
        }
        Ok(())
    }

    fn keep(&mut self, search: &mut Match, state: State) {
        self.budget.record(10);
        if self.seen.insert((search.slots[..search.rule.vars.len()].into(), state.cost()))
            && let Some(instance) = search.bindings.instance(self.vacuous)
        {
            if state.cost() < self.limit {
                self.limit = state.cost();
                self.found.clear();
                search.count = 0;
            }
            search.count += 1;
            self.found.push(Instance { generation: Some(state.next_generation()), ..instance });
        }
    }
}
