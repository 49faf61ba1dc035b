//! Finds the instances of a rule that have no true literal and cost at most a limit.

use oscsat_budget::{Budget, Stop};
use oscsat_ground::Class;
use oscsat_logic::{Args, Pool, Set, Term};

use crate::prices;
use crate::rule::{Literal, Pattern, Register, Relation, Rule};
use crate::view::{Tuple, View};

/// The most instances of one rule that a round adds.
const INSTANCES_PER_ROUND: usize = 256;

/// The rules and values whose instances fold to `true`, as `f(x) = f(y)` does for equal values. They
/// give the model no terms, so they would look violated for ever.
pub(crate) type Vacuous = Set<(Term, Args)>;

/// Which instances are sought.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Any,
    /// Those whose terms the model has already. There are finitely many.
    KnownTerms,
}

/// What an instance has cost so far.
#[derive(Clone, Copy, Default)]
struct Cost {
    /// For the literals that are not known to be false.
    unknown: u32,
    /// For the variables that no known literal binds.
    guessed: u32,
    /// The depth of the deepest term that the model does not need yet.
    depth: u32,
    /// The terms that it does not need yet, as a bit for each register.
    missing: u64,
}

impl Cost {
    /// An instance that the model plainly falsifies is free.
    fn total(self, rule: &Rule) -> u32 {
        let breadth = self.missing.count_ones().saturating_sub(prices::FREE_TERMS);
        let detour = if self.missing & rule.discouraged == 0 { 0 } else { prices::DISCOURAGED };
        if self.unknown == 0 {
            0
        } else {
            self.unknown + self.guessed + self.depth + breadth + detour
        }
    }
}

pub(crate) struct Instance {
    pub values: Args,
    /// For each literal, whether it was matched with a known atom.
    pub matched: Vec<bool>,
}

#[derive(Clone, Copy)]
struct State {
    bound: u64,
    /// The literals before this one have been matched, or put off as unknown.
    next: usize,
    cost: Cost,
}

pub(crate) struct Matcher<'a> {
    pool: &'a Pool,
    view: &'a View<'a>,
    vacuous: &'a Vacuous,
    rule: &'a Rule,
    budget: &'a Budget,
    /// The class of each term, if the model needs it, and its depth.
    registers: Vec<(Option<Class>, u32)>,
    /// The literals that were put off. They are paid for already, and must turn out unknown.
    deferred: Vec<bool>,
    limit: u32,
    scope: Scope,
    pub found: Vec<Instance>,
    /// The least cost above the limit at which the search was cut off.
    pub next_limit: Option<u32>,
}

impl<'a> Matcher<'a> {
    pub fn run(
        view: &'a View,
        vacuous: &'a Vacuous,
        rule: &'a Rule,
        scope: Scope,
        limit: u32,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let pool = view.pool;
        let ground = |pattern: &Pattern| view.model.class(pool, pattern.ground()?);
        let (registers, deferred) = (
            rule.patterns.iter().map(|p| (ground(p), 0)).collect(),
            vec![false; rule.literals.len()],
        );
        let mut matcher = Self {
            pool,
            view,
            vacuous,
            rule,
            budget,
            registers,
            deferred,
            limit,
            scope,
            found: vec![],
            next_limit: None,
        };
        if let Some(cost) = matcher.judge(Cost::default(), |vars| vars == 0) {
            matcher.extend(State { bound: 0, next: 0, cost })?;
        }
        Ok(matcher)
    }

    fn affords(&mut self, cost: Cost) -> bool {
        let total = cost.total(self.rule);
        if self.scope == Scope::KnownTerms && (cost.depth > 0 || total >= prices::UNASKED) {
            return false;
        }
        if total > self.limit {
            self.next_limit = Some(self.next_limit.map_or(total, |least| least.min(total)));
        }
        total <= self.limit
    }

    fn load(&mut self, register: usize, class: Class) -> u32 {
        let depth = self.view.member(class).map_or(0, |member| member.depth);
        self.registers[register] = (Some(class), depth);
        depth
    }

    fn tuple(&self, args: &[Register]) -> Option<Tuple> {
        args.iter().map(|arg| self.registers[arg.index()].0).collect()
    }

    /// Looks up the applications in a literal, and returns the greatest depth of a missing one.
    fn compute(&mut self, literal: &Literal) -> Option<u32> {
        self.budget.record(2 + 3 * literal.computed.len());
        let mut missing = None;
        for register in &literal.computed {
            let Pattern::App(symbol, args) = &self.rule.patterns[register.index()] else {
                continue;
            };
            let class = self.tuple(args).and_then(|args| self.view.model.apply(*symbol, &args));
            match class.filter(|&class| self.view.member(class).is_some()) {
                Some(class) => _ = self.load(register.index(), class),
                None => {
                    let depth =
                        1 + args.iter().map(|arg| self.registers[arg.index()].1).max().unwrap_or(0);
                    self.registers[register.index()] = (None, depth);
                    missing = missing.max(Some(depth));
                }
            }
        }
        missing
    }

    /// The value of a literal whose terms are all there.
    fn value(&self, literal: &Literal) -> Option<bool> {
        let args = self.tuple(&literal.args)?;
        let holds = match literal.relation {
            Relation::Equal => args[0] == args[1],
            Relation::Order(order) => self.view.model.relates(order.symbol, &args),
            Relation::Predicate(symbol) => {
                self.view.value(symbol, args).or(literal.is_premise.then_some(false))?
            }
        };
        Some(holds == literal.positive)
    }

    /// Adds the cost of the literals whose variables `is_due` picks; `None` if that ends the instance.
    fn judge(&mut self, mut cost: Cost, is_due: impl Fn(u64) -> bool) -> Option<Cost> {
        for (index, literal) in
            self.rule.literals.iter().enumerate().filter(|(_, literal)| is_due(literal.vars))
        {
            if let Some(depth) = self.compute(literal) {
                cost.depth = cost.depth.max(depth);
                let missing =
                    literal.computed.iter().filter(|it| self.registers[it.index()].0.is_none());
                cost.missing |= missing.fold(0, |bits, register| bits | register.bit());
            }
            match (self.value(literal), self.deferred[index]) {
                (Some(true), _) | (Some(false), true) => return None,
                (None, false) => cost.unknown += literal.price,
                _ => {}
            }
        }
        self.affords(cost).then_some(cost)
    }

    /// Goes on once the variables `new` have values.
    fn advance(&mut self, mut state: State, new: u64) -> Result<(), Stop> {
        state.bound |= new;
        match self.judge(state.cost, |vars| vars & new != 0 && vars & !state.bound == 0) {
            Some(cost) => self.extend(State { cost, ..state }),
            None => Ok(()),
        }
    }

    fn extend(&mut self, state: State) -> Result<(), Stop> {
        self.budget.spend(2)?;
        let rule = self.rule;
        if self.found.len() >= INSTANCES_PER_ROUND {
            return Ok(());
        }
        for (index, literal) in rule.literals.iter().enumerate().skip(state.next) {
            let Relation::Predicate(symbol) = literal.relation else { continue };
            if literal.vars & !state.bound == 0 || literal.nested_vars & !state.bound != 0 {
                continue;
            }
            let (state, missing) = (State { next: index + 1, ..state }, self.compute(literal));
            if missing.is_none() {
                self.join(state, literal, self.view.tuples(symbol, !literal.positive))?;
            }
            let (unknown, depth) =
                (state.cost.unknown + literal.price, state.cost.depth.max(missing.unwrap_or(0)));
            let cost = Cost { unknown, depth, ..state.cost };
            if (missing.is_some() || !literal.is_premise) && self.affords(cost) {
                self.deferred[index] = true;
                self.extend(State { cost, ..state })?;
                self.deferred[index] = false;
            }
            return Ok(());
        }
        let var = state.bound.trailing_ones() as usize;
        if var < rule.vars.len() {
            return self.guess(state, var);
        }
        let values = self.registers[..var]
            .iter()
            .filter_map(|register| Some(self.view.member(register.0?)?.term));
        let key = (rule.formula, values.collect());
        if self.vacuous.contains(&key) {
            return Ok(());
        }
        let is_matched = |literal: &Literal| {
            matches!(literal.relation, Relation::Predicate(_))
                && literal.can_trigger
                && self.value(literal).is_some()
        };
        let matched = rule.literals.iter().map(is_matched).collect();
        self.found.push(Instance { values: key.1, matched });
        Ok(())
    }

    /// Binds the open variables of `literal` from each tuple that makes it false.
    fn join(&mut self, state: State, literal: &Literal, tuples: &[Tuple]) -> Result<(), Stop> {
        self.budget.spend(tuples.len() / 4)?;
        let new = literal.vars & !state.bound;
        'tuples: for tuple in tuples {
            let mut open = new;
            for (arg, &class) in literal.args.iter().zip(tuple) {
                let bit = 1_u64.checked_shl(arg.index() as u32).unwrap_or(0);
                if open & bit != 0 {
                    open &= !bit;
                    self.load(arg.index(), class);
                } else if self.registers[arg.index()].0 != Some(class) {
                    continue 'tuples;
                }
            }
            self.advance(state, new)?;
        }
        Ok(())
    }

    /// Tries each element for a variable that no known literal binds.
    fn guess(&mut self, state: State, var: usize) -> Result<(), Stop> {
        let positions = &self.rule.positions[var];
        let priced = |price| Cost { guessed: state.cost.guessed + price, ..state.cost };
        for &class in self.view.domain(self.pool.sort(self.rule.vars[var])) {
            let depth = self.load(var, class);
            let least =
                if positions.is_empty() { prices::guess(depth) } else { prices::anchored(depth) };
            if !self.affords(priced(least)) {
                break;
            }
            let is_loose = !positions.is_empty() && !self.view.stands_at(class, positions);
            let cost = priced(if is_loose { prices::guess(depth) } else { least });
            if self.affords(cost) {
                self.advance(State { cost, ..state }, 1 << var)?;
            }
        }
        Ok(())
    }
}
