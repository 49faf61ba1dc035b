//! Foci that come from no scene: all simple literals about a few variables, with both signs.
//!
//! A scene shows one way in which a step fails, and an invariant of several parts has many. Here
//! the finite models alone tell which patterns occur.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Nnf, Op, Pool, Sort, Symbol, Term};
use oscsat_tuning::ranks;

use crate::focus::{Focus, LITERAL, Literal, MAX_TERM_DEPTH, Weight};
use crate::language::Language;

const MAX_VARIABLES: usize = 4;
const MAX_SIGNATURES: usize = 12;
const MAX_TERM_WEIGHT: Weight = 2;

/// The most terms of one sort, and the most tuples of terms for one symbol.
const MAX_TERMS: usize = 24;
const MAX_TUPLES: usize = 600;

/// The sorts of some variables, sorted.
pub(crate) type Signature = Vec<Sort>;

#[derive(Clone, Copy)]
struct Weighed {
    term: Term,
    weight: Weight,
}

/// The arguments of each symbol that an induction could be on, and those with one more of a sort.
pub(crate) fn signatures(pool: &Pool, language: &Language) -> Vec<Signature> {
    let is_measured = |&sort: &Sort| {
        let measures = |&symbol: &Symbol| {
            pool.info(symbol).domain[..] == [sort] && language.is_inductive(pool.info(symbol).range)
        };
        language.is_inductive(sort) || language.functions.iter().any(measures)
    };
    let symbols = language.relations.iter().chain(&language.functions);
    let domains =
        symbols.map(|&symbol| pool.info(symbol).domain.iter().copied().sorted().collect_vec());
    let domains = domains.filter(|domain| domain.iter().any(is_measured)).unique().collect_vec();
    let mut signatures = domains.clone();
    for domain in &domains {
        signatures.push(domain.iter().copied().dedup().collect());
        for &sort in domain.iter().filter(|_| domain.iter().all_unique()) {
            signatures.push(domain.iter().copied().chain([sort]).sorted().collect());
        }
    }
    signatures.retain(|signature| signature.len() <= MAX_VARIABLES);
    signatures.into_iter().unique().sorted_by_key(Vec::len).take(MAX_SIGNATURES).collect()
}

struct Maker<'a> {
    pool: &'a mut Pool,
    language: &'a Language,
    /// Lightest first.
    terms: Vec<Weighed>,
    budget: &'a Budget,
}

impl Maker<'_> {
    /// The applications of `symbol` to the terms so far, each with the weight of its arguments.
    fn applications(&mut self, symbol: Symbol) -> Result<Vec<Weighed>, Stop> {
        let domain = self.pool.info(symbol).domain.clone();
        let of_sort = |&sort: &Sort| {
            let terms = self.terms.iter().copied().filter(|it| self.pool.sort(it.term) == sort);
            terms.take(MAX_TERMS).collect_vec()
        };
        let tuples =
            domain.iter().map(of_sort).multi_cartesian_product().take(MAX_TUPLES).collect_vec();
        self.budget.spend(20 * tuples.len())?;
        let is_order = self.language.orders.iter().any(|order| order.symbol == symbol);
        let mut applications = Vec::new();
        for tuple in tuples {
            let args: Args = tuple.iter().map(|arg| arg.term).collect();
            // An invariant speaks of any time and any node, and is bounded by particular ones.
            let constants =
                args.iter().filter(|&&arg| !is_order && self.pool.is_closed(arg)).count();
            let repeats = args.len() - args.iter().unique().count();
            let weight = tuple.iter().map(|arg| arg.weight).sum::<Weight>()
                + ranks::special_weight() * repeats as Weight;
            let term = self.pool.app(symbol, &args);
            let extra = if self.pool.is_closed(term) { 0 } else { constants as Weight };
            applications.push(Weighed { term, weight: weight + extra });
        }
        Ok(applications)
    }

    fn apply_functions(&mut self) -> Result<(), Stop> {
        let mut terms = self.terms.clone();
        for &symbol in &self.language.functions {
            // An invariant speaks of one time, but may well speak of a node's parent.
            let is_step = self.language.steps.contains(&symbol);
            if is_step && self.language.is_inductive(self.pool.info(symbol).range) {
                continue;
            }
            let step = 1 + Weight::from(is_step);
            for Weighed { term, weight } in self.applications(symbol)? {
                if weight + step <= MAX_TERM_WEIGHT && !self.pool.is_closed(term) {
                    terms.push(Weighed { term, weight: weight + step });
                }
            }
        }
        self.terms =
            terms.into_iter().sorted_by_key(|it| it.weight).unique_by(|it| it.term).collect();
        Ok(())
    }

    fn atoms(&mut self) -> Result<Vec<Weighed>, Stop> {
        let mut atoms = Vec::new();
        for &symbol in &self.language.relations {
            atoms.extend(self.applications(symbol)?);
        }
        self.budget.spend(self.terms.len().pow(2))?;
        for [one, other] in self.terms.iter().array_combinations() {
            let sort = self.pool.sort(one.term);
            if sort == self.pool.sort(other.term) {
                let is_ordered = self.language.is_totally_ordered(sort);
                let is_pinned = [one, other].iter().any(|it| self.pool.is_var(it.term))
                    && [one, other].iter().any(|it| self.pool.is_closed(it.term));
                let weight = one.weight
                    + other.weight
                    + Weight::from(is_ordered)
                    + ranks::special_weight() * Weight::from(is_pinned);
                atoms.push(Weighed { term: self.pool.eq(one.term, other.term), weight });
            }
        }
        atoms.retain(|atom| !self.pool.is_closed(atom.term));
        Ok(atoms)
    }
}

/// The focus with variables of these sorts. Its terms may have the `parameters` in them.
pub(crate) fn focus(
    pool: &mut Pool,
    language: &mut Language,
    signature: &Signature,
    parameters: &[Term],
    budget: &Budget,
) -> Result<Focus, Stop> {
    let variables = language.variables(pool, signature.iter().copied());
    let weighed =
        |&term: &Term| Weighed { term, weight: Weight::from(!pool.args(term).is_empty()) };
    let terms = variables.iter().chain(parameters).map(weighed).collect();
    let mut maker = Maker { pool, language, terms, budget };
    for _ in 0..MAX_TERM_DEPTH {
        maker.apply_functions()?;
    }
    let atoms = maker.atoms()?;
    let terms: Vec<Term> = maker.terms.iter().map(|it| it.term).collect();

    let mut literals = Vec::new();
    for atom in atoms {
        literals.extend(literals_of(pool, language, atom));
    }
    for &projection in &language.projections {
        literals.extend(instances_of(pool, projection, &variables, budget)?);
    }
    Ok(Focus::new(pool, language, variables, literals, terms))
}

/// `atom` with the signs that say something.
fn literals_of(
    pool: &mut Pool,
    language: &Language,
    Weighed { term: atom, weight }: Weighed,
) -> Vec<Literal> {
    let discount = Weight::from(weight > 1 && language.is_familiar(pool, atom));
    let literal = |formula| Literal::new(formula, LITERAL + weight - discount);
    let denial = pool.not(atom);
    if language.is_truism(pool, atom) || language.is_truism(pool, denial) {
        return Vec::new();
    }
    // A variable that equals a term only renames it.
    let renames = pool.op(atom) == Op::Eq && pool.args(atom).iter().any(|&arg| pool.is_var(arg));
    if renames { vec![literal(denial)] } else { vec![literal(atom), literal(denial)] }
}

/// `projection` about any of `variables`, with both signs.
fn instances_of(
    pool: &mut Pool,
    projection: Term,
    variables: &[Term],
    budget: &Budget,
) -> Result<Vec<Literal>, Stop> {
    let free = Args::from_slice(pool.free(projection));
    let fitting = |&var: &Term| {
        variables.iter().copied().filter(|&it| pool.sort(it) == pool.sort(var)).collect_vec()
    };
    let mut literals = Vec::new();
    for tuple in free.iter().map(fitting).multi_cartesian_product().collect_vec() {
        let instance = pool.substitute(projection, &free, &tuple);
        for formula in [instance, pool.not(instance)] {
            let formula = Nnf::default().run(pool, formula, budget)?;
            literals.push(Literal::new(formula, LITERAL));
        }
    }
    Ok(literals)
}
