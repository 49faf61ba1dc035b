//! What a verification condition has in plenty, and no lemma needs: frame conditions, and
//! relations that nothing constrains.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Inclusion;
use oscsat_logic::{Map, Op, Pool, Set, Sort, Symbol, Term};

/// The most rounds of leaving things out. Each may make more symbols unused.
const MAX_ROUNDS: usize = 8;

pub(crate) struct Relevance {
    /// The positions of the conjuncts that a refutation may need.
    pub conjuncts: Vec<usize>,
    /// The symbols that lemmas are not to mention.
    pub hidden: Set<Symbol>,
}

/// The symbols `[from, to]`, if `formula` is an [`Inclusion`].
fn inclusion(pool: &Pool, mut formula: Term) -> Option<[Symbol; 2]> {
    while let Some((_, _, body)) = pool.binder(formula) {
        formula = body;
    }
    let clause = if pool.op(formula) == Op::Or { pool.args(formula) } else { &[formula] };
    Inclusion::read(pool, clause).map(|inclusion| [inclusion.from, inclusion.to])
}

/// A conjunct, with its subterms.
struct Conjunct {
    position: usize,
    terms: Vec<Term>,
    /// Set if it is all or half of a frame condition.
    frame: Option<[Symbol; 2]>,
}

impl Conjunct {
    /// Each occurrence of a symbol, with its sign. One inside a term has both.
    fn occurrences(&self, pool: &Pool) -> Vec<(Symbol, bool)> {
        let mut found =
            Vec::from_iter(self.terms.last().and_then(|&root| pool.head(root)).map(|s| (s, true)));
        for &term in &self.terms {
            let signs: &[bool] = match pool.op(term) {
                Op::And | Op::Or | Op::Bind(_) => &[true],
                Op::Not => &[false],
                _ => &[false, true],
            };
            let symbols = pool.args(term).iter().filter_map(|&arg| pool.head(arg));
            found.extend(symbols.cartesian_product(signs.iter().copied()));
        }
        found
    }

    /// Whether it is true once every literal is that `is_pure` accepts.
    fn is_satisfied(&self, pool: &Pool, is_pure: impl Fn(Symbol, bool) -> bool) -> bool {
        let mut satisfied = Set::default();
        for &term in &self.terms {
            let mut parts = pool.args(term).iter().map(|arg| satisfied.contains(arg));
            let (atom, sign) = pool.unsigned(term);
            let holds = match pool.op(term) {
                Op::And => parts.all(|holds| holds),
                Op::Or | Op::Bind(_) => parts.any(|holds| holds),
                _ => {
                    pool.sort(term) == Sort::BOOL
                        && pool.head(atom).is_some_and(|s| is_pure(s, sign))
                }
            };
            satisfied.extend(holds.then_some(term));
        }
        self.terms.last().is_some_and(|root| satisfied.contains(root))
    }
}

/// How often each symbol occurs with each sign.
struct Census<'a> {
    counts: Map<(Symbol, bool), usize>,
    kept: &'a Set<Symbol>,
}

impl Census<'_> {
    fn retake(&mut self, pool: &Pool, conjuncts: &[Conjunct]) {
        self.counts.clear();
        for occurrence in conjuncts.iter().flat_map(|conjunct| conjunct.occurrences(pool)) {
            *self.counts.entry(occurrence).or_default() += 1;
        }
    }

    fn count(&self, symbol: Symbol, sign: bool) -> usize {
        self.counts.get(&(symbol, sign)).copied().unwrap_or(0)
    }

    /// Whether `symbol` occurs with no other sign than this.
    fn is_pure(&self, symbol: Symbol, sign: bool) -> bool {
        self.count(symbol, !sign) == 0 && !self.kept.contains(&symbol)
    }

    /// Whether a frame condition can be all that has `symbol`.
    fn is_only_framed(&self, symbol: Symbol) -> bool {
        self.count(symbol, false) <= 1
            && self.count(symbol, true) <= 1
            && !self.kept.contains(&symbol)
    }

    fn is_needless(&self, pool: &Pool, conjunct: &Conjunct) -> bool {
        let mut framed = conjunct.frame.into_iter().flatten();
        framed.any(|symbol| self.is_only_framed(symbol))
            || conjunct.is_satisfied(pool, |symbol, sign| self.is_pure(symbol, sign))
    }

    /// Of two symbols, that which occurs less often, or else the newer.
    fn rarer(&self, [one, other]: [Symbol; 2]) -> Symbol {
        let total = |&symbol: &Symbol| self.count(symbol, false) + self.count(symbol, true);
        std::cmp::min_by_key(one.max(other), one.min(other), total)
    }
}

impl Relevance {
    /// Looks at the universal `formulas`. The `kept` symbols are constrained by more than those.
    pub fn new(
        pool: &Pool,
        formulas: &[Term],
        kept: &Set<Symbol>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let inclusions: Set<_> =
            formulas.iter().filter_map(|&formula| inclusion(pool, formula)).collect();
        let is_frame = |&[from, to]: &[Symbol; 2]| {
            pool.info(from).range != Sort::BOOL || inclusions.contains(&[to, from])
        };
        let mut conjuncts = Vec::new();
        for (position, &formula) in formulas.iter().enumerate() {
            let frame = inclusion(pool, formula).filter(is_frame);
            conjuncts.push(Conjunct { position, terms: pool.subterms([formula]), frame });
        }

        let mut census = Census { counts: Map::default(), kept };
        for _ in 0..MAX_ROUNDS {
            budget.spend(conjuncts.iter().map(|conjunct| 20 * conjunct.terms.len()).sum())?;
            census.retake(pool, &conjuncts);
            let before = conjuncts.len();
            conjuncts.retain(|conjunct| !census.is_needless(pool, conjunct));
            if conjuncts.len() == before {
                break;
            }
        }

        let pure = pool
            .symbols()
            .filter(|&symbol| census.is_pure(symbol, true) || census.is_pure(symbol, false));
        let twins =
            conjuncts.iter().filter_map(|conjunct| conjunct.frame).map(|frame| census.rarer(frame));
        let hidden = pure.chain(twins).collect();
        Ok(Self { conjuncts: conjuncts.iter().map(|conjunct| conjunct.position).collect(), hidden })
    }
}
