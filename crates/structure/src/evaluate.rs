//! Evaluation in a symbolic structure.
//!
//! A summary node has infinitely many elements, but all that an atom can see of indices is their
//! differences, up to a constant. So a search tries only the indices near 0 and near those already
//! chosen: any witness can be moved there, by shrinking gaps that are too large to measure.

use std::ops::RangeInclusive;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Term, deep};
use smallvec::SmallVec;

use crate::program::{Code, Level, Search, Slot};
use crate::structure::Constants;
use crate::{Bound, Element, Goal, Interpretation, Node, Program, Structure};

/// Which elements of summary nodes a search tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Enough to decide the formula.
    Exact,
    /// Those with an index at most this far from 0.
    Window(i64),
}

/// Called with each solution of a search; says whether to stop.
type Visitor<'v, 'a> = &'v mut dyn FnMut(&Evaluator<'a>) -> bool;

/// A value, and when it was set; 0 for never.
#[derive(Clone, Copy)]
struct Stamped {
    value: Element,
    time: u64,
}

/// Evaluates the goals of a program in a well-formed structure.
pub struct Evaluator<'a> {
    pub(crate) program: &'a Program,
    pub(crate) structure: &'a Structure,
    pub(crate) budget: &'a Budget,
    reach: Reach,
    explicit: Vec<bool>,
    constants: Constants,
    /// By variable.
    values: Vec<Stamped>,
    /// By goal.
    cache: Vec<Stamped>,
    clock: u64,
    ticks: usize,
}

impl<'a> Evaluator<'a> {
    /// An evaluator in which every variable has some value.
    pub fn new(
        program: &'a Program,
        structure: &'a Structure,
        reach: Reach,
        budget: &'a Budget,
    ) -> Self {
        let sorts = (0..structure.domains.len()).map(oscsat_logic::Sort::new);
        let exact = reach == Reach::Exact && !structure.is_finite();
        Self {
            program,
            structure,
            budget,
            reach,
            explicit: sorts.map(|sort| structure.is_explicit(sort)).collect(),
            constants: if exact { structure.largest_constants() } else { Constants::default() },
            values: program
                .slot_sorts
                .iter()
                .map(|&sort| Stamped { value: structure.first(sort), time: 0 })
                .collect(),
            cache: vec![Stamped { value: Element::truth(false), time: 0 }; program.entries.len()],
            clock: 1,
            ticks: program.entries.len() / 4,
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.explicit.iter().all(|&explicit| explicit)
    }

    /// Gives a free variable a value.
    pub fn assign(&mut self, var: Term, value: Element) {
        if let Some(&slot) = self.program.slots.get(&var) {
            self.set(slot, value);
        }
    }

    fn set(&mut self, slot: Slot, value: Element) {
        self.clock += 1;
        self.values[slot.index()] = Stamped { value, time: self.clock };
    }

    /// The value of a goal.
    pub fn value(&mut self, goal: Goal) -> Result<Element, Stop> {
        let value = self.evaluate(goal, 0)?;
        self.budget.spend(std::mem::take(&mut self.ticks)).map(|()| value)
    }

    /// Up to `limit` solutions of a [`Program::refuter`], each as the values of `vars`.
    pub fn solutions(
        &mut self,
        goal: Goal,
        vars: &[Term],
        limit: usize,
    ) -> Result<Vec<Vec<Element>>, Stop> {
        let mut found = Vec::new();
        let slots: Vec<Slot> =
            vars.iter().filter_map(|var| self.program.slots.get(var).copied()).collect();
        if let Code::Search(search) = &self.program.entries[goal.index()].code {
            self.search(goal, search, 0, &mut |this| {
                found.push(slots.iter().map(|slot| this.values[slot.index()].value).collect());
                found.len() >= limit
            })?;
        }
        Ok(found)
    }

    /// `depth` counts the calls since the stack was last looked at.
    fn evaluate(&mut self, goal: Goal, depth: u32) -> Result<Element, Stop> {
        let entry = &self.program.entries[goal.index()];
        if let Code::Var(slot) = entry.code {
            return Ok(self.values[slot.index()].value);
        }
        if depth > 16 {
            return deep(|| self.evaluate(goal, 0));
        }
        self.ticks += 1;
        if entry.cached {
            let Stamped { value, time: found } = self.cache[goal.index()];
            if found > 0 && entry.free.iter().all(|slot| self.values[slot.index()].time <= found) {
                return Ok(value);
            }
        }
        let mut value_of = |goal: &Goal| self.evaluate(*goal, depth + 1);
        let value = match &entry.code {
            Code::Const(value) => Element::truth(*value),
            Code::Var(slot) => self.values[slot.index()].value,
            Code::App(symbol, range, args) => {
                let mut values = SmallVec::<[Element; 4]>::new();
                for arg in args {
                    values.push(value_of(arg)?);
                }
                self.structure.apply(*symbol, *range, &values)
            }
            Code::Not(inner) => Element::truth(!value_of(inner)?.is_true()),
            Code::Junction(neutral, parts) => {
                Element::truth(self.all_are(*neutral, parts, depth)? == *neutral)
            }
            Code::Eq(left, right) => Element::truth(value_of(left)? == value_of(right)?),
            Code::Ite(condition, then, otherwise) => {
                let branch = if value_of(condition)?.is_true() { then } else { otherwise };
                value_of(branch)?
            }
            Code::Search(search) => Element::truth(self.search(goal, search, 0, &mut |_| true)?),
        };
        if entry.cached {
            self.cache[goal.index()] = Stamped { value, time: self.clock };
        }
        Ok(value)
    }

    fn all_are(&mut self, value: bool, goals: &[Goal], depth: u32) -> Result<bool, Stop> {
        for &goal in goals {
            if self.evaluate(goal, depth + 1)?.is_true() != value {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the search is about nothing but a total order.
    pub(crate) fn is_about_ranks(&self, search: &Search) -> bool {
        let meaning = search.sole_symbol.and_then(|symbol| self.structure.interpretation(symbol));
        matches!(meaning, Some(Interpretation::Ranked { .. }))
    }

    /// Tries the values of the variable at `at`. `true` once the visitor has had enough.
    fn search(
        &mut self,
        goal: Goal,
        search: &'a Search,
        at: usize,
        visit: Visitor<'_, 'a>,
    ) -> Result<bool, Stop> {
        let Some(level) = search.levels.get(at) else { return Ok(visit(self)) };
        let outer = self.values[level.slot.index()].value;
        let done = deep(|| self.try_values(goal, search, at, level, visit))?;
        // The same variable may be bound further out as well.
        self.set(level.slot, outer);
        Ok(done)
    }

    fn try_values(
        &mut self,
        goal: Goal,
        search: &'a Search,
        at: usize,
        level: &Level,
        visit: Visitor<'_, 'a>,
    ) -> Result<bool, Stop> {
        let mut attempt = |this: &mut Self, value: Element| -> Result<bool, Stop> {
            this.budget.spend(std::mem::take(&mut this.ticks))?;
            this.ticks += 1;
            this.set(level.slot, value);
            Ok(this.all_are(true, &level.tests, 0)? && this.search(goal, search, at + 1, visit)?)
        };
        for &hint in &level.hints {
            let value = self.evaluate(hint, 0)?;
            if attempt(self, value)? {
                return Ok(true);
            }
        }
        let windows = self.windows(goal, search, at);
        let mut allowance =
            if self.is_about_ranks(search) { search.levels.len() } else { usize::MAX };
        for (node, &bound) in self.structure.domain(level.sort).iter().enumerate() {
            let low = bound.low.unwrap_or(i64::MIN);
            let high = bound.high.unwrap_or(i64::MAX);
            let windows = if bound == Bound::REGULAR { &[0..=0] } else { &windows[..] };
            for index in windows.iter().flat_map(|w| low.max(*w.start())..=high.min(*w.end())) {
                if allowance == 0 {
                    return Ok(false);
                }
                allowance -= 1;
                if attempt(self, Element { node: Node::new(node), index })? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The indices worth trying at a level, as disjoint intervals.
    fn windows(
        &self,
        goal: Goal,
        search: &Search,
        at: usize,
    ) -> SmallVec<[RangeInclusive<i64>; 4]> {
        let mut windows = SmallVec::<[RangeInclusive<i64>; 4]>::new();
        let is_summarised = |level: &&Level| !self.explicit[level.sort.index()];
        if !is_summarised(&&search.levels[at]) {
            return windows;
        }
        if let Reach::Window(radius) = self.reach {
            windows.push(-radius..=radius);
            return windows;
        }
        let entry = &self.program.entries[goal.index()];
        let Constants { in_functions, in_relations } = self.constants;
        let unit =
            entry.depth.saturating_mul(2 * in_functions).saturating_add(2 * in_relations + 1);
        // A search about ranks alone takes the first few elements, and wants the same ones each
        // time.
        let about_ranks = self.is_about_ranks(search);
        let chosen = if about_ranks { 0 } else { at };
        let left = search.levels[chosen..].iter().filter(is_summarised).count() as i64;
        // No search gets through a window of this size before its budget ends.
        let radius = unit.saturating_mul(search.inner_spread).saturating_mul(left).min(1 << 40);
        let slots =
            entry.free.iter().chain(search.levels[..chosen].iter().map(|level| &level.slot));
        let mut anchors: SmallVec<[i64; 8]> =
            slots.map(|slot| self.values[slot.index()].value.index).chain([0]).collect();
        anchors.sort_unstable();
        for anchor in anchors {
            match windows.last_mut() {
                Some(last) if *last.end() >= anchor - radius => {
                    *last = *last.start()..=anchor + radius
                }
                _ => windows.push(anchor - radius..=anchor + radius),
            }
        }
        windows
    }
}
