//! Formulas compiled for evaluation, independent of any structure.
//!
//! Every quantifier becomes a search for witnesses. A search is split where its parts share no
//! variable, and tests each conjunct as soon as its variables have values.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{
    Args, Map, Op, Operands, Pool, Quantifier, Signed, Sort, Symbol, Term, deep, id,
};

use crate::block::{Block, search_order};

id! {
    /// A compiled term or formula.
    pub Goal
}

id! {
    /// Where a variable's value is kept.
    pub(crate) Slot
}

/// The most Skolem terms that are tried before a variable's whole domain.
const MAX_HINTS: usize = 8;
/// Terms up to this size are quicker to evaluate again than to look up.
const SMALL: u32 = 8;

#[derive(Debug)]
pub(crate) enum Code {
    Const(bool),
    Var(Slot),
    App(Symbol, Sort, Vec<Goal>),
    Not(Goal),
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Goal>),
    Eq(Goal, Goal),
    Ite(Goal, Goal, Goal),
    Search(Search),
}

impl Code {
    fn parts(&self) -> Vec<Goal> {
        match self {
            Self::Const(_) | Self::Var(_) => Vec::new(),
            Self::App(_, _, parts) | Self::Junction(_, parts) => parts.clone(),
            Self::Not(inner) => vec![*inner],
            Self::Eq(left, right) => vec![*left, *right],
            Self::Ite(test, then, otherwise) => vec![*test, *then, *otherwise],
            Self::Search(search) => {
                search.levels.iter().flat_map(|level| level.tests.clone()).collect()
            }
        }
    }

    /// Sorted.
    fn bound_slots(&self) -> Vec<Slot> {
        let Self::Search(search) = self else { return Vec::new() };
        search.levels.iter().map(|level| level.slot).sorted().collect()
    }
}

#[derive(Debug)]
pub(crate) struct Search {
    pub levels: Vec<Level>,
    /// The largest [`Entry::spread`] of its tests.
    pub inner_spread: i64,
    /// The one symbol in a closed search without inner quantifiers. If that is a total order, any
    /// `levels.len()` elements behave like the whole domain.
    pub sole_symbol: Option<Symbol>,
}

#[derive(Debug)]
pub(crate) struct Level {
    pub slot: Slot,
    pub sort: Sort,
    pub hints: Vec<Goal>,
    pub tests: Vec<Goal>,
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub code: Code,
    pub free: Vec<Slot>,
    /// Whether its value is worth remembering: it is a search, or is used twice.
    pub cached: bool,
    /// The distance between indices that it can tell from larger ones, as a multiple of what an
    /// atom can. A search over `m` variables multiplies it by `m + 1`: among the gaps that they
    /// cut from so large a distance, one is too large for the tests to measure.
    pub spread: i64,
    /// Its size as a tree.
    size: u32,
    /// How deeply functions are nested in it.
    pub depth: i64,
}

/// A set of compiled formulas over one pool.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) entries: Vec<Entry>,
    pub(crate) slot_sorts: Vec<Sort>,
    pub(crate) slots: Map<Term, Slot>,
    terms: Map<Term, Goal>,
    searches: Map<(Args, Signed), Goal>,
}

impl Program {
    /// Compiles a term or formula.
    pub fn compile(&mut self, pool: &Pool, term: Term, budget: &Budget) -> Result<Goal, Stop> {
        if let Some(&goal) = self.terms.get(&term) {
            let entry = &mut self.entries[goal.index()];
            entry.cached |= entry.size > SMALL;
            return Ok(goal);
        }
        budget.spend(10)?;
        let goal = deep(|| {
            if let Some((quantifier, vars, body)) = pool.binder(term) {
                let existential = quantifier == Quantifier::Exists;
                let search = self.exists(pool, vars, Signed::new(body, existential), budget)?;
                return Ok(if existential { search } else { self.push(Code::Not(search)) });
            }
            let args: Vec<Goal> =
                pool.args(term).iter().map(|&a| self.compile(pool, a, budget)).try_collect()?;
            let code = match pool.op(term) {
                Op::Const(value) => Code::Const(value),
                Op::App(symbol) => Code::App(symbol, pool.sort(term), args),
                Op::Not => Code::Not(args[0]),
                op @ (Op::And | Op::Or) => Code::Junction(op == Op::And, args),
                Op::Eq => Code::Eq(args[0], args[1]),
                Op::Ite => Code::Ite(args[0], args[1], args[2]),
                Op::Var(_) | Op::Bind(_) => Code::Var(self.slot(pool, term)),
            };
            Ok(self.push(code))
        })?;
        self.terms.insert(term, goal);
        Ok(goal)
    }

    /// Compiles one search for values of `vars` that falsify all of `formulas`. There must be at
    /// least one variable.
    pub fn refuter(
        &mut self,
        pool: &Pool,
        vars: &[Term],
        formulas: &[Signed],
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let tests = formulas.iter().map(|formula| formula.negated()).collect_vec();
        self.search(pool, vars.into(), &tests, false, budget)
    }

    fn slot(&mut self, pool: &Pool, var: Term) -> Slot {
        *self.slots.entry(var).or_insert_with(|| {
            self.slot_sorts.push(pool.sort(var));
            Slot::new(self.slot_sorts.len() - 1)
        })
    }

    fn push(&mut self, code: Code) -> Goal {
        let parts = code.parts();
        let entries = || parts.iter().map(|part| &self.entries[part.index()]);
        let bound = code.bound_slots();
        let mut free =
            entries().flat_map(|part| &part.free).copied().sorted().dedup().collect_vec();
        free.retain(|slot| bound.binary_search(slot).is_err());
        if let Code::Var(slot) = code {
            free.push(slot);
        }

        let size = entries().map(|part| part.size).fold(1, u32::saturating_add);
        let inner_spread = entries().map(|part| part.spread).max().unwrap_or(1);
        let spread = inner_spread.saturating_mul(bound.len() as i64 + 1);
        let is_function = matches!(code, Code::App(_, range, _) if range != Sort::BOOL);
        let depth = entries().map(|part| part.depth).max().unwrap_or(0) + i64::from(is_function);
        self.entries.push(Entry { code, free, cached: !bound.is_empty(), spread, size, depth });
        Goal::new(self.entries.len() - 1)
    }

    fn signed(&mut self, pool: &Pool, signed: Signed, budget: &Budget) -> Result<Goal, Stop> {
        let goal = self.compile(pool, signed.formula, budget)?;
        Ok(if signed.positive { goal } else { self.push(Code::Not(goal)) })
    }

    fn exists(
        &mut self,
        pool: &Pool,
        vars: &[Term],
        body: Signed,
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let vars: Args =
            vars.iter().copied().filter(|&var| pool.mentions(body.formula, var)).collect();
        if vars.is_empty() {
            return self.signed(pool, body, budget);
        }
        if let Some(&goal) = self.searches.get(&(vars.clone(), body)) {
            self.entries[goal.index()].cached = true;
            return Ok(goal);
        }
        budget.spend(10 + vars.len())?;
        let Operands { op, parts: operands } = pool.operands(body);
        let parts: Vec<Goal> = deep(|| match op {
            Op::Or => operands
                .into_iter()
                .map(|part| self.exists(pool, &vars, part, budget))
                .try_collect(),
            _ => {
                let block = Block::prenex(pool, &vars, body.formula, &operands, budget)?;
                self.conjunction(pool, &block, budget)
            }
        })?;
        let goal = if let [only] = parts[..] {
            only
        } else {
            self.push(Code::Junction(op == Op::And, parts))
        };
        self.searches.insert((vars, body), goal);
        Ok(goal)
    }

    /// One search for each group of conjuncts that share variables.
    fn conjunction(
        &mut self,
        pool: &Pool,
        block: &Block,
        budget: &Budget,
    ) -> Result<Vec<Goal>, Stop> {
        let mut goals = Vec::new();
        for members in block.independent_groups(pool) {
            let vars = block.vars_of(pool, &members);
            goals.push(match members[..] {
                [only] if vars.is_empty() || pool.operands(only).op == Op::Or => {
                    self.exists(pool, &vars, only, budget)?
                }
                _ => self.search(pool, vars, &members, true, budget)?,
            });
        }
        Ok(goals)
    }

    fn search(
        &mut self,
        pool: &Pool,
        vars: Args,
        tests: &[Signed],
        hinted: bool,
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let order = search_order(pool, vars, tests);
        let places: Map<Term, usize> = order.iter().copied().zip(0..).collect();
        let mut levels = Vec::new();
        for &var in &order {
            let hints = pool.witnesses_of(var).iter().take(if hinted { MAX_HINTS } else { 0 });
            let hints = hints.map(|&hint| self.compile(pool, hint, budget)).try_collect()?;
            levels.push(Level {
                slot: self.slot(pool, var),
                sort: pool.sort(var),
                hints,
                tests: Vec::new(),
            });
        }
        let mut inner_spread = 1;
        for &test in tests.iter().sorted_by_key(|test| pool.is_quantified(test.formula)) {
            let last =
                pool.free(test.formula).iter().filter_map(|var| places.get(var).copied()).max();
            let goal = self.signed(pool, test, budget)?;
            inner_spread = inner_spread.max(self.entries[goal.index()].spread);
            levels[last.unwrap_or(0)].tests.push(goal);
        }
        let is_plain = |test: &Signed| {
            !pool.is_quantified(test.formula)
                && pool.free(test.formula).iter().all(|v| places.contains_key(v))
        };
        let mut sole_symbol = None;
        if hinted && tests.iter().all(is_plain) {
            let symbols = pool.symbols_in(tests.iter().map(|test| test.formula));
            sole_symbol = symbols.into_iter().exactly_one().ok();
        }
        Ok(self.push(Code::Search(Search { levels, inner_spread, sole_symbol })))
    }
}
