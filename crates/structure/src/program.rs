//! Formulas compiled for evaluation, independent of any structure.
//!
//! Every quantifier becomes a search for witnesses. A search is split where its parts share no
//! variable, and tests each conjunct as soon as its variables have values.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Map, Op, Pool, Quantifier, Sort, Symbol, Term, deep, id};
use petgraph::unionfind::UnionFind;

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
/// Choosing a good order of variables is quadratic, so larger blocks keep their own.
const MAX_PLANNED: usize = 32;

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

type Signed = (Term, bool);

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
                let search = self.exists(pool, vars, (body, existential), budget)?;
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

    /// Compiles one search for values of `vars` that falsify all of `formulas`, each negated
    /// unless its flag is set. There must be at least one variable.
    pub fn refuter(
        &mut self,
        pool: &Pool,
        vars: &[Term],
        formulas: &[(Term, bool)],
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        self.search(
            pool,
            vars.into(),
            formulas.iter().map(|&(formula, sign)| (formula, !sign)).collect(),
            false,
            budget,
        )
    }

    fn slot(&mut self, pool: &Pool, var: Term) -> Slot {
        *self.slots.entry(var).or_insert_with(|| {
            self.slot_sorts.push(pool.sort(var));
            Slot::new(self.slot_sorts.len() - 1)
        })
    }

    fn push(&mut self, code: Code) -> Goal {
        let (parts, bound): (Vec<Goal>, Vec<Slot>) = match &code {
            Code::Const(_) | Code::Var(_) => Default::default(),
            Code::App(_, _, parts) | Code::Junction(_, parts) => (parts.clone(), vec![]),
            Code::Not(a) => (vec![*a], vec![]),
            Code::Eq(a, b) => (vec![*a, *b], vec![]),
            Code::Ite(a, b, c) => (vec![*a, *b, *c], vec![]),
            Code::Search(Search { levels, .. }) => (
                levels.iter().flat_map(|level| level.tests.clone()).collect(),
                levels.iter().map(|level| level.slot).sorted().collect(),
            ),
        };
        let parts = || parts.iter().map(|part| &self.entries[part.index()]);
        let free = parts()
            .flat_map(|part| &part.free)
            .copied()
            .filter(|slot| bound.binary_search(slot).is_err());
        let entry = Entry {
            free: if let Code::Var(slot) = code {
                vec![slot]
            } else {
                free.sorted().dedup().collect()
            },
            cached: !bound.is_empty(),
            size: parts().map(|part| part.size).fold(1, u32::saturating_add),
            spread: parts()
                .map(|part| part.spread)
                .max()
                .unwrap_or(1)
                .saturating_mul(bound.len() as i64 + 1),
            depth: parts().map(|part| part.depth).max().unwrap_or(0)
                + i64::from(matches!(code, Code::App(_, range, _) if range != Sort::BOOL)),
            code,
        };
        self.entries.push(entry);
        Goal::new(self.entries.len() - 1)
    }

    fn signed(&mut self, pool: &Pool, (term, sign): Signed, budget: &Budget) -> Result<Goal, Stop> {
        let goal = self.compile(pool, term, budget)?;
        Ok(if sign { goal } else { self.push(Code::Not(goal)) })
    }

    fn exists(
        &mut self,
        pool: &Pool,
        vars: &[Term],
        body: Signed,
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let vars: Args = vars.iter().copied().filter(|&var| pool.mentions(body.0, var)).collect();
        if vars.is_empty() {
            return self.signed(pool, body, budget);
        }
        if let Some(&goal) = self.searches.get(&(vars.clone(), body)) {
            self.entries[goal.index()].cached = true;
            return Ok(goal);
        }
        budget.spend(10 + vars.len())?;
        let (op, operands) = pool.operands(body.0, body.1);
        let parts: Vec<Goal> = deep(|| match op {
            Op::Or => operands
                .into_iter()
                .map(|part| self.exists(pool, &vars, part, budget))
                .try_collect(),
            _ => self.conjunction(pool, vars.clone(), body.0, operands.into_vec(), budget),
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
        mut vars: Args,
        whole: Term,
        mut pending: Vec<Signed>,
        budget: &Budget,
    ) -> Result<Vec<Goal>, Stop> {
        let mut places: Map<Term, usize> = vars.iter().copied().zip(0..).collect();
        let mut conjuncts = Vec::new();
        pending.reverse();
        while let Some((term, sign)) = pending.pop() {
            budget.spend(4)?;
            let is_new = |var: &Term| !places.contains_key(var) && !pool.mentions(whole, *var);
            match pool.binder(term) {
                Some((quantifier, inner, body))
                    if (quantifier == Quantifier::Exists) == sign && inner.iter().all(is_new) =>
                {
                    places.extend(inner.iter().copied().zip(vars.len()..));
                    vars.extend_from_slice(inner);
                    match pool.operands(body, sign) {
                        (Op::And, parts) => pending.extend(parts.into_iter().rev()),
                        _ => conjuncts.push((body, sign)),
                    }
                }
                _ => conjuncts.push((term, sign)),
            }
        }
        let own = |term: Term| pool.free(term).iter().filter_map(|var| places.get(var).copied());
        let mut groups = UnionFind::new(vars.len());
        for &(term, _) in &conjuncts {
            own(term).tuple_windows().for_each(|(a, b)| _ = groups.union(a, b));
        }
        let group = |&(term, _): &Signed| own(term).next().map(|place| groups.find(place));
        conjuncts.sort_by_key(group);
        let mut goals = Vec::new();
        for members in conjuncts.chunk_by(|a, b| group(a).is_some() && group(a) == group(b)) {
            let used: Args = members
                .iter()
                .flat_map(|m| own(m.0))
                .sorted()
                .dedup()
                .map(|place| vars[place])
                .collect();
            goals.push(match *members {
                [only] if used.is_empty() || pool.operands(only.0, only.1).0 == Op::Or => {
                    self.exists(pool, &used, only, budget)?
                }
                _ => self.search(pool, used, members.into(), true, budget)?,
            });
        }
        Ok(goals)
    }

    fn search(
        &mut self,
        pool: &Pool,
        vars: Args,
        tests: Vec<Signed>,
        hinted: bool,
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let order = plan(pool, vars, &tests);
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
        for &test in tests.iter().sorted_by_key(|test| pool.is_quantified(test.0)) {
            let last = pool.free(test.0).iter().filter_map(|var| places.get(var).copied()).max();
            let goal = self.signed(pool, test, budget)?;
            inner_spread = inner_spread.max(self.entries[goal.index()].spread);
            levels[last.unwrap_or(0)].tests.push(goal);
        }
        let is_plain = |test: &Signed| {
            !pool.is_quantified(test.0) && pool.free(test.0).iter().all(|v| places.contains_key(v))
        };
        let sole_symbol = (hinted && tests.iter().all(is_plain)).then(|| {
            pool.symbols_in(tests.iter().map(|test| test.0)).into_iter().exactly_one().ok()
        });
        Ok(self.push(Code::Search(Search {
            levels,
            inner_spread,
            sole_symbol: sole_symbol.flatten(),
        })))
    }
}

/// Orders the variables so that tests come early: next is the one that leaves least to wait for.
fn plan(pool: &Pool, mut open: Args, tests: &[Signed]) -> Args {
    let mut order = Args::new();
    while (2..=MAX_PLANNED).contains(&open.len()) {
        let score = |var: Term| -> u64 {
            let waiting =
                |term: Term| open.iter().filter(|&&v| pool.mentions(term, v)).count().min(8);
            let worth = |&(term, sign): &Signed| {
                let (atom, positive) = pool.unsigned(term);
                // Few tuples are in a relation, and few pairs are equal.
                let selective =
                    if positive == sign { 4 } else { u64::from(pool.op(atom) != Op::Eq) };
                selective << (2 * (8 - waiting(term)))
            };
            tests.iter().filter(|test| pool.mentions(test.0, var)).map(worth).sum()
        };
        let best = open.iter().copied().position_min_by_key(|var| std::cmp::Reverse(score(var)));
        order.push(open.remove(best.unwrap_or(0)));
    }
    order.extend(open);
    order
}
