//! The axioms that the searches choose from.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Pool, Sort, Term};
use oscsat_proof::Axiom;

use crate::Setting;
use crate::literals::Literals;

/// Pairs are made of this many of the simplest literals.
const MAX_PAIRED: usize = 48;
/// The most ground terms that stand in for one parameter.
const MAX_VALUES: usize = 10;
/// The most constants that functions are applied to, to get such terms.
const MAX_CONSTANTS: usize = 32;

/// The candidate axioms of a problem, in classes.
#[derive(Default)]
pub(crate) struct Candidates {
    /// One literal about ground terms. Such an axiom adds just one constant, so it is cheap to try.
    pub ground: Vec<Axiom>,
    /// One literal, with any parameters.
    pub singles: Vec<Axiom>,
    /// A literal and a bound.
    pub bounded: Vec<Axiom>,
    /// Two literals.
    pub pairs: Vec<Axiom>,
}

/// The ground terms that occur, then unary functions of constants, where they change the sort.
fn values(pool: &mut Pool, setting: &Setting) -> Vec<Term> {
    let terms = pool.subterms(setting.universal.formulas());
    let is_value = |&term: &Term| pool.is_closed(term) && pool.sort(term) != Sort::BOOL;
    let mut values = terms.into_iter().filter(is_value).collect_vec();
    let constants = values
        .iter()
        .copied()
        .filter(|&term| pool.args(term).is_empty())
        .take(MAX_CONSTANTS)
        .collect_vec();
    for (constant, symbol) in
        constants.into_iter().cartesian_product(pool.symbols_in(setting.universal.formulas()))
    {
        let info = pool.info(symbol);
        if info.origin.is_users()
            && info.domain[..] == [pool.sort(constant)]
            && ![Sort::BOOL, pool.sort(constant)].contains(&info.range)
        {
            values.push(pool.app(symbol, &[constant]));
        }
    }
    values.into_iter().unique().collect()
}

/// The literals without parameters, then those with one, about each value in turn.
fn grounded(pool: &mut Pool, literals: &Literals, values: &[Term]) -> Vec<Term> {
    let mut ranked = Vec::new();
    for &literal in &literals.plain {
        let parameters =
            pool.free(literal).iter().copied().filter(|&var| var != literals.var).collect_vec();
        let is_application = pool.head(pool.atom_of(literal)).is_some();
        match parameters[..] {
            [] => ranked.push((0, literal)),
            // Comparing with an element of the ordered sort itself singles out too little.
            [parameter] if pool.sort(parameter) != literals.order.sort || is_application => {
                for (rank, value) in (1..).zip(fitting(pool, literal, parameter, values)) {
                    ranked.push((rank, pool.substitute(literal, &[parameter], &[value])));
                }
            }
            _ => {}
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, literal)| literal).unique().collect()
}

/// The likeliest of `values` for the `parameter` of `literal`. A function of the variable is best
/// compared with the same function elsewhere.
fn fitting(pool: &Pool, literal: Term, parameter: Term, values: &[Term]) -> Vec<Term> {
    let symbols = pool.symbols_in([literal]);
    let is_familiar = |value: Term| pool.head(value).is_some_and(|head| symbols.contains(&head));
    let of_sort = values.iter().copied().filter(|&value| pool.sort(value) == pool.sort(parameter));
    of_sort.sorted_by_key(|&value| !is_familiar(value)).take(MAX_VALUES).collect()
}

impl Candidates {
    pub fn new(pool: &mut Pool, setting: &Setting, budget: &Budget) -> Result<Self, Stop> {
        let mut all = Self::default();
        let values = values(pool, setting);
        for &order in &setting.intended.orders {
            let literals = Literals::new(pool, setting, order, budget)?;
            let ground = grounded(pool, &literals, &values);
            let [plain, simple, bounds] = [&literals.plain, &ground, &literals.bounds]
                .map(|list| &list[..list.len().min(MAX_PAIRED)]);
            let bounded = [bounds.to_vec(), Literals::pairs(pool, simple, bounds)].concat();
            let pairs = Literals::pairs(pool, plain, plain);
            budget.spend(20 * (bounded.len() + pairs.len()))?;
            all.ground.extend(literals.axioms(pool, setting, ground));
            all.singles.extend(literals.axioms(pool, setting, literals.plain.iter().copied()));
            all.bounded.extend(literals.axioms(pool, setting, bounded));
            all.pairs.extend(literals.axioms(pool, setting, pairs));
        }
        Ok(all)
    }
}
