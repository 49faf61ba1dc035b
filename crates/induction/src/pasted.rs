//! The shape of an induction axiom that the user has pasted in, and what may be meant by it.

use itertools::Itertools;
use oscsat_fragment::FoundOrder;
use oscsat_logic::{Args, Conjunct, Entailment, Op, Pool, Quantifier, Set, Symbol, Term, Warrant};

/// The most instances of one axiom, and the most terms that are looked at for one parameter.
const MAX_INSTANCES: usize = 16;
const MAX_VALUES: usize = 64;

/// `∀p̄. (∀x. ¬ψ) ∨ ∃x. ψ ∧ ∀y. y < x → ¬ψ`.
pub(crate) struct Pasted {
    pub conjunct: Conjunct,
    pub parameters: Args,
    body: Term,
    /// Its first side.
    none: Term,
    /// Its second side.
    extreme: Term,
}

/// The two ways in which an axiom can go for all its parameters together.
#[derive(Clone, Copy)]
pub(crate) struct Dilemma {
    /// `∀p̄ x. ¬ψ`.
    pub never: Term,
    /// `∃p̄ x. ψ ∧ …`. Its negation is noted to give `never`.
    pub some_extreme: Term,
    /// Their disjunction, which is noted to follow from the axiom.
    pub either: Term,
}

fn symbols(pool: &Pool, formula: Term) -> Set<Symbol> {
    pool.symbols_in([formula]).into_iter().collect()
}

fn is_universal(pool: &Pool, formula: Term) -> bool {
    pool.op(formula) == Op::Bind(Quantifier::Forall)
}

/// Whether some assertion looks like an induction axiom.
pub fn has_stated_axiom(pool: &Pool, conjuncts: &[Conjunct]) -> bool {
    conjuncts.iter().any(|&conjunct| Pasted::new(pool, conjunct).is_some())
}

/// The value of a comparison of one term with itself.
fn on_diagonal(pool: &Pool, orders: &[FoundOrder], formula: Term) -> Option<bool> {
    let (atom, positive) = pool.unsigned(formula);
    let is_its = |found: &&FoundOrder| pool.head(atom) == Some(found.order.symbol);
    match (pool.op(atom), pool.args(atom)) {
        (Op::Const(value), _) => Some(value),
        (_, [left, right]) if left == right => {
            Some(orders.iter().find(is_its)?.order.reflexive == positive)
        }
        _ => None,
    }
}

impl Pasted {
    /// `conjunct`, if it looks like an axiom. A wrong guess is harmless.
    pub fn new(pool: &Pool, conjunct: Conjunct) -> Option<Self> {
        let (parameters, body) = match pool.binder(conjunct.formula) {
            Some((Quantifier::Forall, parameters, body)) => (parameters, body),
            _ => (&[][..], conjunct.formula),
        };
        let parts = pool.flatten(Op::Or, body).into_iter();
        let [extreme, none] = parts.sorted_by_key(|&it| is_universal(pool, it)).collect_array()?;
        let (Quantifier::Exists, chosen, promise) = pool.binder(extreme)? else { return None };
        let said = symbols(pool, Some(none).filter(|&none| is_universal(pool, none))?);
        // It has the symbols of ψ, and the order.
        let is_hypothesis = |&part: &Term| {
            is_universal(pool, part) && chosen.iter().any(|&var| pool.mentions(part, var)) && {
                let symbols = symbols(pool, part);
                said.is_subset(&symbols) && symbols.len() <= said.len() + 1
            }
        };
        let is_axiom = pool.flatten(Op::And, promise).iter().any(is_hypothesis);
        is_axiom.then(|| Self { conjunct, parameters: parameters.into(), body, none, extreme })
    }

    pub fn dilemma(&self, pool: &mut Pool) -> Dilemma {
        let axiom = self.conjunct.formula;
        let some_extreme = pool.exists(&self.parameters, self.extreme);
        let never = pool.forall(&self.parameters, self.none);
        let no_extreme = pool.not(some_extreme);
        let premise = pool.and([axiom, no_extreme]);
        let uses = [Entailment::new(axiom, self.body), Entailment::new(self.extreme, some_extreme)];
        pool.note_follows(premise, self.none, uses);
        pool.note_inside(premise, never, Entailment::new(premise, self.none));
        let crux = Entailment::new(premise, never);
        let either = pool.or([never, some_extreme]);
        pool.note_follows(axiom, either, [crux]);
        pool.note(Entailment::outright(axiom), Warrant::Stated(self.conjunct.origin));
        pool.note_follows(no_extreme, never, [Entailment::outright(axiom), crux]);
        Dilemma { never, some_extreme, either }
    }

    /// If ψ is `x ≤ bound ∧ …`, the axiom takes the last element up to the bound at which an
    /// invariant holds, and is meant to show that this is the bound itself. This says that it is
    /// not.
    pub fn failure_at_bound(&self, pool: &mut Pool, orders: &[FoundOrder]) -> Option<Term> {
        let (_, variables, denial) = pool.binder(self.none)?;
        let variables = Args::from_slice(variables);
        for part in pool.flatten(Op::Or, denial) {
            let &[bound, var] = pool.free(part) else { continue };
            if pool.sort(bound) != pool.sort(var)
                || !self.parameters.contains(&bound)
                || variables[..] != [var]
            {
                continue;
            }
            let at_bound = pool.substitute(part, &[var], &[bound]);
            if on_diagonal(pool, orders, at_bound) == Some(false) {
                return Some(pool.substitute(denial, &[var], &[bound]));
            }
        }
        None
    }

    /// Values for the parameters: the witnesses among `terms`, or in a sort that has none, any of
    /// them.
    pub fn at_witnesses(&self, pool: &Pool, terms: &[Term]) -> Vec<Args> {
        let choices = |&parameter: &Term| {
            fitting(pool, parameter, terms).into_iter().max_set_by_key(|&it| pool.is_witness(it))
        };
        let tuples = self.parameters.iter().map(choices).multi_cartesian_product();
        tuples.take(MAX_INSTANCES).map(Args::from).collect()
    }

    /// Values for the parameters that stand side by side in one of `terms`.
    pub fn at_neighbours(&self, pool: &Pool, terms: &[Term]) -> Vec<Args> {
        let tuples = |&term: &Term| {
            let choices = |&parameter: &Term| fitting(pool, parameter, pool.args(term));
            self.parameters.iter().map(choices).multi_cartesian_product().take(MAX_INSTANCES)
        };
        let all = terms.iter().filter(|&&term| pool.head(term).is_some()).flat_map(tuples);
        all.filter(|it| it.iter().all_unique())
            .unique()
            .take(MAX_INSTANCES)
            .map(Args::from)
            .collect()
    }
}

/// The ground terms among `terms` that could be the value of `parameter`.
fn fitting(pool: &Pool, parameter: Term, terms: &[Term]) -> Vec<Term> {
    let fits = |&term: &Term| {
        pool.sort(term) == pool.sort(parameter) && pool.is_closed(term) && pool.head(term).is_some()
    };
    terms.iter().copied().filter(fits).take(MAX_VALUES).collect()
}
