//! The smallest sets of a focus's literals that no finite model of a world has.
//!
//! Each tuple of elements in a known model gives a *row*: the literals that fail there. A pattern
//! that no model has must meet every row. So the lightest such sets are put to the SAT solver, and
//! each model that it finds adds rows. This is the method of implicit hitting sets.

use std::ops::{BitAnd, BitOr, Not};
use std::rc::Rc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Map, Op, Pool, Set, Sort, Symbol, Term};
use smallvec::SmallVec;

use crate::focus::{Focus, LITERAL, Literal, Weight};
use crate::model::{Interpretation, Model, Value};
use crate::subsumption::Covered;
use crate::worlds::{WorldId, Worlds};

/// The most literals of a pattern.
const MAX_PATTERN: usize = 5;
/// How many of a world's latest models a new probe starts from.
const MAX_READ: usize = 40;

/// A set of the literals of a focus.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Literals(u128);

impl Literals {
    fn below(count: usize) -> Self {
        Self(u128::MAX.unbounded_shr(u128::BITS - count as u32))
    }

    fn only(index: usize) -> Self {
        Self(1 << index)
    }

    fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn len(self) -> u32 {
        self.0.count_ones()
    }

    fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let index = (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(index)
        })
    }
}

impl BitAnd for Literals {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Literals {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Literals {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// An argument of an application.
struct Operand {
    register: usize,
    sort: Sort,
}

/// How a literal is read off the registers.
struct Test {
    /// That of its atom.
    register: usize,
    /// The value that makes it fail.
    failing: Value,
}

/// How a term of a focus gets its value from earlier ones.
enum Code {
    Variable,
    App(Symbol, SmallVec<[Operand; 4]>),
    Equal(usize, usize),
    Other(Term),
}

/// The literals of a focus, compiled to be evaluated at every tuple of a model.
pub(crate) struct Reader {
    pub focus: Focus,
    /// The terms whose last variable is none, then the first, and so on.
    stages: Vec<Vec<Code>>,
    /// By literal.
    tests: Vec<Test>,
}

impl Reader {
    pub fn new(pool: &Pool, focus: Focus) -> Self {
        let is_plain = |term: Term| matches!(pool.op(term), Op::App(_) | Op::Eq);
        let atoms = focus.literals.iter().map(|literal| pool.atom_of(literal.formula));
        let (plain, others): (Vec<Term>, Vec<Term>) = atoms.partition(|&atom| is_plain(atom));
        let mut terms = pool.subterms(plain.into_iter().chain(focus.variables.iter().copied()));
        terms.extend(others.into_iter().unique());
        let stage = |term: Term| {
            focus.variables.iter().rposition(|&var| pool.mentions(term, var)).map_or(0, |at| at + 1)
        };
        terms.sort_by_key(|&term| (stage(term), !pool.is_var(term)));
        let registers: Map<Term, usize> = terms.iter().copied().zip(0..).collect();
        let mut stages = (0..=focus.variables.len()).map(|_| Vec::new()).collect_vec();
        for term in terms {
            let args = pool.args(term);
            let operand = |arg: &Term| Operand { register: registers[arg], sort: pool.sort(*arg) };
            stages[stage(term)].push(match pool.op(term) {
                Op::Var(_) => Code::Variable,
                Op::App(symbol) => Code::App(symbol, args.iter().map(operand).collect()),
                Op::Eq => Code::Equal(registers[&args[0]], registers[&args[1]]),
                _ => Code::Other(term),
            });
        }
        let test = |literal: &Literal| {
            let (atom, positive) = pool.unsigned(literal.formula);
            Test { register: registers[&atom], failing: Value::from(!positive) }
        };
        Self { tests: focus.literals.iter().map(test).collect(), stages, focus }
    }

    /// Calls `visit` with the row of each tuple that extends `values`.
    fn rows(
        &self,
        pool: &Pool,
        model: &Model,
        values: &mut Vec<(Term, usize)>,
        registers: &mut Vec<Value>,
        visit: &mut impl FnMut(Literals),
    ) {
        let start = registers.len();
        for code in &self.stages[values.len()] {
            registers.push(match code {
                Code::Variable => values.last().map_or(0, |&(_, value)| value as Value),
                Code::App(symbol, args) => {
                    let digit = |index, &Operand { register, sort }: &Operand| {
                        index * model.offered[sort.index()] + usize::from(registers[register])
                    };
                    model.entry(*symbol, args.iter().fold(0, digit))
                }
                Code::Equal(left, right) => (registers[*left] == registers[*right]).into(),
                Code::Other(term) => model.evaluate(pool, *term, values).unwrap_or(0) as Value,
            });
        }
        if let Some(&variable) = self.focus.variables.get(values.len()) {
            for value in 0..model.sizes[pool.sort(variable).index()] {
                values.push((variable, value));
                self.rows(pool, model, values, registers, visit);
                values.pop();
            }
        } else {
            let mut row = Literals::default();
            for (index, &Test { register, failing }) in self.tests.iter().enumerate() {
                row.0 |= u128::from(registers[register] == failing) << index;
            }
            visit(row);
        }
        registers.truncate(start);
    }
}

/// The search in one focus and one world.
pub(crate) struct Probe {
    pub reader: Rc<Reader>,
    pub world: WorldId,
    pub has_started: bool,
    /// None is added that includes an earlier one.
    rows: Vec<Literals>,
    models_read: usize,
    /// The patterns for which no model was found.
    patterns: Set<Literals>,
}

/// A pattern for which no model was found.
pub(crate) struct Found {
    pub literals: Args,
    pub weight: Weight,
}

/// What one pass of a probe works with.
pub(crate) struct Pass<'a> {
    pub pool: &'a mut Pool,
    pub worlds: &'a mut Worlds,
    /// These are passed over.
    pub covered: &'a Covered,
    /// Gains the patterns that no probe has found in the world before.
    pub found: Vec<Found>,
    /// The pass ends early once it has found this many.
    pub room: usize,
    pub budget: &'a Budget,
}

impl Probe {
    pub fn new(reader: Rc<Reader>, world: WorldId) -> Self {
        Self {
            reader,
            world,
            has_started: false,
            rows: Vec::new(),
            models_read: 0,
            patterns: Set::default(),
        }
    }

    /// Whether some model has all the literals, so that there is no pattern.
    pub fn is_hopeless(&self) -> bool {
        self.rows.last().is_some_and(|row| row.is_empty())
    }

    /// Finds the patterns up to `weight` that have no smaller one within them.
    pub fn run(&mut self, pass: &mut Pass, weight: Weight) -> Result<(), Stop> {
        self.read_models(pass)?;
        let rows = &self.rows;
        let is_needed = |&(at, &row): &(usize, &Literals)| {
            !rows[at + 1..].iter().any(|&later| (later & !row).is_empty())
        };
        pass.budget.spend(rows.len().pow(2) / 16)?;
        self.rows = rows.iter().enumerate().filter(is_needed).map(|(_, &row)| row).collect();
        self.extend(pass, Literals::default(), Literals::default(), weight, &[], 0)
    }

    fn read_models(&mut self, pass: &Pass) -> Result<(), Stop> {
        let models = &pass.worlds.get(self.world).models;
        for model in &models[self.models_read.max(models.len().saturating_sub(MAX_READ))..] {
            let mut ticks = 0;
            let mut add = |row: Literals| {
                ticks += self.reader.tests.len() / 4 + self.rows.len() / 16;
                if !self.rows.iter().rev().any(|&known| (known & !row).is_empty()) {
                    self.rows.push(row);
                }
            };
            self.reader.rows(pass.pool, model, &mut Vec::new(), &mut Vec::new(), &mut add);
            self.models_read += 1;
            pass.budget.spend(ticks)?;
        }
        self.models_read = models.len();
        Ok(())
    }

    /// Adds literals of total weight up to `left` to `chosen`, none of them `banned`. Of the first
    /// `seen` rows, only those in `open` may still be unmet.
    fn extend(
        &mut self,
        pass: &mut Pass,
        chosen: Literals,
        mut banned: Literals,
        left: Weight,
        open: &[Literals],
        seen: usize,
    ) -> Result<(), Stop> {
        pass.budget.spend(4 + (open.len() + self.rows.len() - seen) / 4)?;
        let is_unmet = |row: &Literals| (*row & chosen).is_empty();
        let mut open =
            open.iter().chain(&self.rows[seen..]).copied().filter(is_unmet).collect_vec();
        if open.is_empty() {
            let seen = self.rows.len();
            self.try_pattern(pass, chosen)?;
            open.extend(self.rows[seen..].iter().copied().filter(is_unmet));
        }
        let reader = self.reader.clone();
        let literals = &reader.focus.literals;
        let allowed = Literals::below(literals.partition_point(|it| it.weight <= left)) & !banned;
        let options = open.iter().map(|&row| row & allowed);
        let options = match chosen.len() as usize + 1 {
            count if count > MAX_PATTERN => None,
            count if count == MAX_PATTERN || left < 2 * LITERAL => options.reduce(BitAnd::bitand),
            _ => options.min_by_key(|options| options.len()),
        };
        let seen = self.rows.len();
        for index in options.into_iter().flat_map(Literals::iter) {
            if pass.found.len() >= pass.room {
                break;
            }
            let more = chosen | Literals::only(index);
            self.extend(pass, more, banned, left - literals[index].weight, &open, seen)?;
            banned = banned | Literals::only(index);
        }
        Ok(())
    }

    /// Looks for a model with `chosen`, which meets every row, unless a part of it does so too.
    fn try_pattern(&mut self, pass: &mut Pass, chosen: Literals) -> Result<(), Stop> {
        pass.budget.spend(self.rows.len() / 2)?;
        let is_needed = |index| self.rows.iter().any(|&row| row & chosen == Literals::only(index));
        if self.patterns.contains(&chosen) || !chosen.iter().all(is_needed) {
            return Ok(());
        }
        let literals = chosen.iter().map(|index| self.reader.focus.literals[index]).collect_vec();
        let pattern: Args = literals.iter().map(|literal| literal.formula).sorted().collect();
        pass.budget.spend(2 * pass.covered.len())?;
        let is_new = is_sensible(pass.pool, &pattern)
            && pass.worlds.recall(self.world, &pattern) != Some(false)
            && !pass.covered.contains(pass.pool, &pattern);
        if is_new {
            if pass.worlds.realize(pass.pool, self.world, &pattern, pass.budget)? {
                return self.read_models(pass);
            }
            let weight = literals.iter().map(|literal| literal.weight).sum();
            pass.found.push(Found { literals: pattern, weight });
        }
        self.patterns.insert(chosen);
        Ok(())
    }
}

/// Whether `literals` have no atom twice, and at most one subformula. Two of those mostly only
/// contradict each other.
fn is_sensible(pool: &Pool, literals: &[Term]) -> bool {
    literals.iter().map(|&literal| pool.atom_of(literal)).all_unique()
        && literals.iter().filter(|&&literal| pool.is_quantified(literal)).count() <= 1
}
