//! Finds the instances of a rule that have no true literal and cost at most a limit.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Pool;
use oscsat_tuning::prices;

use crate::bindings::{Bindings, Instance, Vacuous};
use crate::rule::{Literal, Relation, Rule, RuleId};
use crate::view::{Tuple, View};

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
    /// For the variables that no known literal binds, and the comparisons that nothing forces.
    guessed: u32,
    /// The depth of the deepest term that the model does not need yet.
    depth: u32,
    /// The terms that it does not need yet, as a bit for each register.
    missing: u64,
}

impl Cost {
    /// An instance that the model plainly falsifies costs only its guesses.
    fn total(self, rule: &Rule) -> u32 {
        let breadth = self.missing.count_ones().saturating_sub(prices::free_terms());
        let detour = if self.missing & rule.discouraged == 0 { 0 } else { prices::discouraged() };
        if self.unknown == 0 {
            self.guessed
        } else {
            self.unknown + self.guessed + self.depth + breadth + detour
        }
    }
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
    bindings: Bindings<'a>,
    /// The literals that were put off. They are paid for already, and must turn out unknown.
    deferred: Vec<bool>,
    limit: u32,
    scope: Scope,
    pub found: Vec<Instance>,
    /// The least cost above the limit at which the search was cut off.
    pub next_limit: Option<u32>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        view: &'a View,
        vacuous: &'a Vacuous,
        id: RuleId,
        rule: &'a Rule,
        budget: &'a Budget,
    ) -> Self {
        Self {
            pool: view.pool,
            view,
            vacuous,
            rule,
            budget,
            bindings: Bindings::new(view, id, rule),
            deferred: vec![false; rule.literals.len()],
            limit: 0,
            scope: Scope::Any,
            found: vec![],
            next_limit: None,
        }
    }

    pub fn run(&mut self, scope: Scope, limit: u32) -> Result<(), Stop> {
        self.scope = scope;
        self.limit = limit;
        match self.judge(Cost::default(), |vars| vars == 0) {
            Some(cost) => self.extend(State { bound: 0, next: 0, cost }),
            None => Ok(()),
        }
    }

    fn affords(&mut self, cost: Cost) -> bool {
        let total = cost.total(self.rule);
        if self.scope == Scope::KnownTerms && (cost.depth > 0 || total >= prices::unasked()) {
            return false;
        }
        if total > self.limit {
            self.next_limit = Some(self.next_limit.map_or(total, |least| least.min(total)));
        }
        total <= self.limit
    }

    /// Adds the cost of the literals whose variables `is_due` picks; `None` if that ends the
    /// instance.
    fn judge(&mut self, mut cost: Cost, is_due: impl Fn(u64) -> bool) -> Option<Cost> {
        for (index, literal) in
            self.rule.literals.iter().enumerate().filter(|(_, literal)| is_due(literal.vars))
        {
            let missing = self.bindings.compute(literal, self.budget);
            cost.depth = cost.depth.max(missing.depth);
            cost.missing |= missing.terms;
            match (self.bindings.value(literal), self.deferred[index]) {
                (Some(true), _) | (Some(false), true) => return None,
                (None, false) if self.bindings.is_loose(literal) => {
                    cost.unknown += literal.price + prices::loose_equation();
                }
                (None, false) => cost.unknown += literal.price,
                (Some(false), false) if self.bindings.is_accident(literal) => {
                    cost.guessed += prices::accident();
                }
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
        if self.found.len() >= prices::instances_per_rule() {
            return Ok(());
        }
        for (index, literal) in rule.literals.iter().enumerate().skip(state.next) {
            let Relation::Predicate(symbol) = literal.relation else { continue };
            if literal.vars & !state.bound == 0 || literal.nested_vars & !state.bound != 0 {
                continue;
            }
            let state = State { next: index + 1, ..state };
            let missing = self.bindings.compute(literal, self.budget);
            if missing.terms == 0 {
                self.join(state, literal, self.view.tuples(symbol, !literal.positive))?;
            }
            let unknown = state.cost.unknown + literal.price;
            let depth = state.cost.depth.max(missing.depth);
            let cost = Cost { unknown, depth, ..state.cost };
            if (missing.terms != 0 || !literal.is_premise) && self.affords(cost) {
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
        let if_witnessed = Cost { guessed: state.cost.guessed + prices::witnessed(), ..state.cost };
        if !self.bindings.is_witnessed(self.budget) || self.affords(if_witnessed) {
            self.found.extend(self.bindings.instance(self.vacuous));
        }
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
                    self.bindings.load(arg.index(), class);
                } else if self.bindings.class(arg.index()) != Some(class) {
                    continue 'tuples;
                }
            }
            self.advance(state, new)?;
        }
        Ok(())
    }

    /// Whether `var` stands only in premises that wait for a term. One value is enough to make that
    /// term, and the premises are then matched as usual.
    fn is_idle(&self, var: usize) -> bool {
        let mut literals = self.rule.literals.iter().zip(&self.deferred);
        literals.all(|(literal, &is_deferred)| {
            literal.vars & 1 << var == 0 || is_deferred && literal.is_premise
        })
    }

    /// Tries each element for a variable that no known literal binds.
    fn guess(&mut self, state: State, var: usize) -> Result<(), Stop> {
        let positions = &self.rule.positions[var];
        let priced = |price| Cost { guessed: state.cost.guessed + price, ..state.cost };
        let domain = self.view.domain(self.pool.sort(self.rule.vars[var]));
        let tried = if self.is_idle(var) { 1 } else { domain.len() };
        self.budget.spend(tried / 16 * (2 + positions.len()))?;
        for &class in domain.iter().take(tried) {
            let depth = self.bindings.load(var, class);
            let least = if self.rule.is_reflexivity() {
                prices::reflexivity()
            } else if positions.is_empty() {
                prices::guess(depth)
            } else {
                prices::anchored(depth)
            };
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
