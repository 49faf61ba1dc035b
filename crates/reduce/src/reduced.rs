//! A formula of OSC\*, and the names that the paper gives its parts.

use itertools::Itertools;
use oscsat_logic::{Args, Conjunct, Op, Order, Pool, Symbol, Term};

/// A symbol whose arguments are all fixed but the one of the ordered sort: `P_u` or `f_u`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unary {
    /// The symbol.
    pub symbol: Symbol,
    /// The position of the ordered argument.
    pub hole: usize,
    /// The other arguments, which are ground.
    pub fixed: Args,
}

impl Unary {
    /// Splits an application into a unary symbol and its argument of the ordered sort.
    pub fn split(pool: &Pool, order: &Order, term: Term) -> Option<(Self, Term)> {
        let symbol = pool.head(term).filter(|&symbol| symbol != order.symbol)?;
        let mut fixed = pool.copy_args(term);
        let hole = fixed.iter().position(|&arg| pool.sort(arg) == order.sort)?;
        let argument = fixed.remove(hole);
        Some((Self { symbol, hole, fixed }, argument))
    }

    /// This symbol applied to `element`.
    pub fn at(&self, pool: &mut Pool, element: Term) -> Term {
        let mut args = self.fixed.clone();
        args.insert(self.hole, element);
        pool.app(self.symbol, &args)
    }
}

/// `Γ ∧ ∀x. Ψ(x)`, over a total order. The only terms with `x` are `x` and the witnesses.
#[derive(Clone, Debug)]
pub struct Reduced {
    /// The order.
    pub order: Order,
    /// The variable.
    pub x: Term,
    /// The conjuncts of Γ, in negation normal form.
    pub gamma: Vec<Conjunct>,
    /// The conjuncts of Ψ, in negation normal form.
    pub psi: Vec<Conjunct>,
    /// The atoms of Γ that switch on a part of Ψ, which stood under a disjunction.
    pub guards: Vec<Term>,
    /// The ground terms that the other sorts were instantiated with.
    pub others: Vec<Term>,
    /// The ground terms of the ordered sort; at least one.
    pub ground_terms: Vec<Term>,
    /// The ground terms that Ψ compares with `x` or a witness.
    pub cuts: Vec<Term>,
    /// The terms `f(x)`.
    pub witnesses: Vec<Term>,
    /// The atoms of Ψ that apply a predicate to `x` or a witness, sorted.
    pub applications: Vec<Term>,
    /// The atoms of Ψ without `x`.
    pub ground_atoms: Vec<Term>,
}

impl Reduced {
    pub(crate) fn new(
        pool: &mut Pool,
        order: Order,
        x: Term,
        gamma: Vec<Conjunct>,
        psi: Vec<Conjunct>,
    ) -> Self {
        let formulas = |conjuncts: &[Conjunct]| conjuncts.iter().map(|c| c.formula).collect_vec();
        let is_ground = |&term: &Term| pool.sort(term) == order.sort && pool.is_closed(term);
        let all = pool.subterms(formulas(&gamma).into_iter().chain(formulas(&psi)));
        let mut ground_terms = all.into_iter().filter(is_ground).collect_vec();

        let mut cuts = vec![];
        let mut witnesses = vec![];
        let mut applications = vec![];
        let mut ground_atoms = vec![];
        let is_atom = |&term: &Term| pool.is_atom(term);
        for term in pool.subterms(formulas(&psi)) {
            if pool.is_closed(term) {
                ground_atoms.extend(Some(term).filter(is_atom));
            } else if pool.op(term) == Op::Eq || pool.head(term) == Some(order.symbol) {
                cuts.extend(pool.args(term).iter().copied().filter(is_ground));
            } else if is_atom(&term) {
                applications.push(term);
            } else if pool.head(term).is_some() {
                witnesses.push(term);
            }
        }
        if ground_terms.is_empty() {
            // No sort is empty, and Ψ must hold somewhere.
            ground_terms.push(pool.fresh_app("some", &[], order.sort));
        }
        let cuts = cuts.into_iter().sorted().dedup().collect();
        let guards = vec![];
        let others = vec![];
        Self {
            order,
            x,
            gamma,
            psi,
            guards,
            others,
            ground_terms,
            cuts,
            witnesses,
            applications,
            ground_atoms,
        }
    }

    /// The formulas of Γ, then those of Ψ.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.gamma.iter().chain(&self.psi).map(|conjunct| conjunct.formula)
    }

    /// The number of terms in Γ and in Ψ at every ground term, which the search starts from.
    pub fn instantiated_size(&self, pool: &Pool) -> u64 {
        let size = |part: &[Conjunct]| pool.subterms(part.iter().map(|c| c.formula)).len() as u64;
        size(&self.gamma) + size(&self.psi) * self.ground_terms.len() as u64
    }
}
