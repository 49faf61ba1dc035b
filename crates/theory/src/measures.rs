//! The inductions that are worth a try for one case of a goal.
//!
//! A set of integers has a least element only if it has a lower bound. So a case is cut at a
//! *pivot*, and the counterexamples on either side are refuted by an induction of their own.

use itertools::Itertools;
use oscsat_induction::{Case, Setting};
use oscsat_logic::{
    Abbreviation, Args, Direction, Entailment, Map, Op, Operator, Order, Origin, Pool, Shape, Sort,
    Term, Warrant,
};
use oscsat_proof::{Measure, Statement};
use oscsat_tuning as tuning;

/// The most pivots, and the most inductions for one case.
const MAX_PIVOTS: usize = 8;
const MAX_STATEMENTS: usize = 128;

/// How many selectors may lead to a part of a value, and the most such parts.
const MAX_PATH: usize = 2;
const MAX_PARTS: usize = 24;

/// A part of a value of a datatype.
#[derive(Clone)]
struct Part {
    term: Term,
    /// That each selector on the way meets its own constructor.
    tests: Args,
}

/// The parts of `whole` that are of its own sort.
fn parts(pool: &mut Pool, whole: Term) -> Vec<Part> {
    let mut found = Vec::new();
    let mut level = vec![Part { term: whole, tests: Args::new() }];
    for _ in 0..MAX_PATH {
        let mut next = Vec::new();
        for Part { term, tests } in level.into_iter().take(MAX_PARTS) {
            for variant in pool.variants(pool.sort(term)).to_vec() {
                let test = pool.app(variant.tester, &[term]);
                let tests: Args = tests.iter().copied().chain([test]).collect();
                next.extend(
                    variant
                        .selectors
                        .iter()
                        .map(|&it| Part { term: pool.app(it, &[term]), tests: tests.clone() }),
                );
            }
        }
        found.extend(next.iter().filter(|part| pool.sort(part.term) == pool.sort(whole)).cloned());
        level = next;
    }
    found.truncate(MAX_PARTS);
    found
}

/// The likeliest values for `variable` in the induction hypothesis, if it is `constant` in the
/// step.
pub(crate) fn neighbours(
    pool: &mut Pool,
    measure: Measure,
    variable: Term,
    constant: Term,
) -> Vec<Term> {
    if !pool.is_int(pool.sort(constant)) {
        return parts(pool, constant)
            .into_iter()
            .filter(|part| part.tests.len() == 1)
            .map(|part| part.term)
            .collect();
    }
    let is_subtracted = pool.args(measure.term).get(1) == Some(&variable);
    let goes_down = (measure.direction == Direction::Down) != is_subtracted;
    vec![pool.offset(constant, if goes_down { -1 } else { 1 })]
}

/// What the inductions of one problem share.
pub(crate) struct Measures<'a> {
    setting: &'a Setting<'a>,
    /// The subterms of the assertions.
    terms: Vec<Term>,
    /// For each datatype, the relation between a value and its parts, if it has any.
    descents: Map<Sort, Option<Order>>,
}

fn descent(pool: &mut Pool, sort: Sort) -> Option<Order> {
    let [part, whole] = ["y", "x"].map(|name| pool.var(name, sort));
    let mut cases = Vec::new();
    for Part { term, mut tests } in parts(pool, whole) {
        tests.push(pool.eq(part, term));
        cases.push(pool.and(tests));
    }
    let body = Some(pool.or(cases)).filter(|&body| body != Term::FALSE)?;
    let symbol = pool.add_symbol("subterm", &[sort; 2], Sort::BOOL, Origin::Fresh);
    let name = pool.app(symbol, &[part, whole]);
    pool.abbreviate(Abbreviation { name, body });
    let equation = pool.eq(name, body);
    pool.note(Entailment::outright(equation), Warrant::Subterm { name, body });
    Some(Order { symbol, sort, reflexive: false, shape: Shape::Relation })
}

/// The statement that no counterexample has all of `parts`, and `term` on this side of `pivot`.
fn cut(
    pool: &mut Pool,
    parts: &[Term],
    term: Term,
    direction: Direction,
    pivot: Term,
) -> Statement {
    let order = pool.integer_order();
    let bound = order.not_beyond(pool, direction, term, pivot);
    let counterexample = pool.and(parts.iter().copied().chain([bound]).unique());
    Statement { counterexample, measures: vec![Measure { order, direction, term }] }
}

impl<'a> Measures<'a> {
    pub fn new(pool: &Pool, setting: &'a Setting) -> Self {
        let terms = pool.subterms(setting.normal.conjuncts.iter().map(|conjunct| conjunct.formula));
        Self { setting, terms, descents: Map::default() }
    }

    /// The integer constants of `formula`, and then those of the assertions.
    fn pivots(&self, pool: &mut Pool, formula: Term) -> Vec<Term> {
        let zero = pool.numeral(0);
        let is_pivot = |&term: &Term| pool.is_int(pool.sort(term)) && pool.is_constant(term);
        let all =
            pool.subterms([formula]).into_iter().chain(self.terms.iter().copied()).chain([zero]);
        all.filter(is_pivot).unique().take(MAX_PIVOTS).collect()
    }

    /// Whether `case` has `variable` at an argument on which the assertions recur.
    fn recurs_on(&self, pool: &Pool, case: &Case, variable: Term) -> bool {
        let is_step = |term: Term| {
            let is_moved = matches!(
                pool.operator_of(term),
                Some(Operator::Offset(_) | Operator::Constructor | Operator::Selector(_))
            );
            is_moved && !pool.is_closed(term)
        };
        let is_uninterpreted =
            |&term: &Term| pool.head(term).is_some() && pool.operator_of(term).is_none();
        let recurs = |own: Term, stated: Term| {
            let mut args = pool.args(own).iter().zip(pool.args(stated));
            pool.head(own) == pool.head(stated)
                && args.any(|(&arg, &step)| pool.mentions(arg, variable) && is_step(step))
        };
        let mut applications = pool.subterms([case.matrix]).into_iter().filter(is_uninterpreted);
        applications.any(|own| self.terms.iter().any(|&stated| recurs(own, stated)))
    }

    /// Those on the integer `variable`, each with a rank that is lower for the likelier.
    fn on_integer(&self, pool: &mut Pool, case: &Case, variable: Term) -> Vec<(usize, Statement)> {
        let parts = pool.flatten(Op::And, case.matrix);
        let is_bound = |&part: &Term| {
            let atom = pool.atom_of(part);
            pool.operator_of(atom) == Some(Operator::Less) && pool.free(atom) == [variable]
        };
        // A base case may lie far outside the range that the goal asks about.
        let unbounded = parts.iter().copied().filter(|part| !is_bound(part)).collect_vec();
        let mut ranked = Vec::new();
        for (pivot, direction) in
            self.pivots(pool, case.matrix).into_iter().cartesian_product(Direction::BOTH)
        {
            let statement = cut(pool, &parts, variable, direction, pivot);
            let is_stated = pool.flatten(Op::And, statement.counterexample).len() == parts.len();
            ranked.push((if is_stated { 0 } else { 2 }, statement));
            if unbounded.len() < parts.len() {
                ranked.push((2, cut(pool, &unbounded, variable, direction, pivot)));
            }
        }
        let zero = pool.numeral(0);
        for &other in case
            .vars
            .iter()
            .filter(|&&it| it != variable && pool.is_int(pool.sort(it)))
            .collect_vec()
        {
            let difference = pool.named("-", &[variable, other], pool.sort(zero));
            let is_compared = parts.iter().any(|&it| {
                pool.args(pool.atom_of(it)).iter().sorted().eq([variable, other].iter().sorted())
            });
            ranked.push((
                if is_compared { 0 } else { 3 },
                cut(pool, &parts, difference, Direction::Down, zero),
            ));
        }
        ranked
    }

    /// The script's functions into the integers, applied to one or two variables of other sorts.
    fn ranks(&self, pool: &mut Pool, variables: &[Term]) -> Vec<Term> {
        let mut ranks = Vec::new();
        for symbol in self.terms.iter().filter_map(|&term| pool.head(term)).unique().collect_vec() {
            let info = pool.info(symbol).clone();
            if pool.is_int(info.range)
                && pool.operator(symbol).is_none()
                && (1..=2).contains(&info.domain.len())
            {
                let fitting = |&sort: &Sort| {
                    variables
                        .iter()
                        .copied()
                        .filter(|&it| pool.sort(it) == sort && !pool.is_int(sort))
                        .collect_vec()
                };
                let tuples =
                    info.domain.iter().map(fitting).multi_cartesian_product().collect_vec();
                ranks.extend(
                    tuples
                        .iter()
                        .filter(|it| it.iter().all_unique())
                        .map(|args| pool.app(symbol, args)),
                );
            }
        }
        ranks
    }

    /// Lemmas that together may refute `case`, the likeliest first.
    pub fn statements(&mut self, pool: &mut Pool, case: &Case) -> Vec<Statement> {
        let whole = |order, direction, term| Statement {
            counterexample: case.matrix,
            measures: vec![Measure { order, direction, term }],
        };
        let variables = pool.free(case.matrix).to_vec();
        let mut ranked = Vec::new();
        for &variable in &variables {
            let sort = pool.sort(variable);
            let remoteness = if self.recurs_on(pool, case, variable) {
                0
            } else {
                tuning::theories::unlikely_rank()
            };
            if pool.is_int(sort) {
                ranked.extend(
                    self.on_integer(pool, case, variable)
                        .into_iter()
                        .map(|(rank, it)| (rank + remoteness, it)),
                );
            } else if let Some(order) =
                *self.descents.entry(sort).or_insert_with(|| descent(pool, sort))
            {
                ranked.push((remoteness, whole(order, Direction::Down, variable)));
            }
        }
        for (order, direction) in self.setting.intended.inductions() {
            if self.setting.intended.founds(&order, direction) {
                ranked.extend(
                    case.measures(pool, &order, self.setting)
                        .into_iter()
                        .map(|term| (0, whole(order, direction, term))),
                );
            }
        }
        let parts = pool.flatten(Op::And, case.matrix);
        let zero = pool.numeral(0);
        for rank in self.ranks(pool, &variables) {
            ranked.push((2, cut(pool, &parts, rank, Direction::Down, zero)));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, statement)| statement).unique().take(MAX_STATEMENTS).collect()
    }
}
