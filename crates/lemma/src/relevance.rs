//! What a verification condition has in plenty, and no lemma needs: frame conditions, and
//! relations that nothing constrains.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Pool, Set, Sort, Symbol, Term};

/// The most rounds of leaving things out. Each may make more symbols unused.
const MAX_ROUNDS: usize = 8;

pub(crate) struct Relevance {
    /// The positions of the conjuncts that a refutation may need.
    pub conjuncts: Vec<usize>,
    /// The symbols that lemmas are not to mention.
    pub hidden: Set<Symbol>,
}

/// That `from` implies `to`, or equals it, at all arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Inclusion {
    from: Symbol,
    to: Symbol,
}

impl Inclusion {
    fn read(pool: &Pool, mut formula: Term) -> Option<Self> {
        while let Some((_, _, body)) = pool.binder(formula) {
            formula = body;
        }
        let &[left, right] = pool.args(formula) else { return None };
        let (from, to) = match (pool.op(formula), pool.unsigned(left), pool.unsigned(right)) {
            (Op::Eq, ..) => (left, right),
            (Op::Or, (from, false), (to, true)) | (Op::Or, (to, true), (from, false)) => (from, to),
            _ => return None,
        };
        let args = pool.args(from);
        let is_generic = args.iter().all(|&arg| pool.is_var(arg)) && args.iter().all_unique();
        (is_generic && !args.is_empty() && args == pool.args(to))
            .then_some(Self { from: pool.head(from)?, to: pool.head(to)? })
    }
}

/// A conjunct, with its subterms.
struct Conjunct {
    position: usize,
    terms: Vec<Term>,
    /// Set if it is all or half of a frame condition.
    frame: Option<Inclusion>,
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

impl Relevance {
    /// Looks at the universal `formulas`. The `kept` symbols are constrained by more than those.
    pub fn new(
        pool: &Pool,
        formulas: &[Term],
        kept: &Set<Symbol>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let inclusions: Set<_> =
            formulas.iter().filter_map(|&f| Inclusion::read(pool, f)).collect();
        let is_frame = |&Inclusion { from, to }: &Inclusion| {
            pool.info(from).range != Sort::BOOL
                || inclusions.contains(&Inclusion { from: to, to: from })
        };
        let mut conjuncts = Vec::new();
        for (position, &formula) in formulas.iter().enumerate() {
            let frame = Inclusion::read(pool, formula).filter(is_frame);
            conjuncts.push(Conjunct { position, terms: pool.subterms([formula]), frame });
        }
        let is_kept = |symbol| kept.contains(&symbol);
        let mut signs = Map::<(Symbol, bool), usize>::default();
        for _ in 0..MAX_ROUNDS {
            budget.spend(conjuncts.iter().map(|conjunct| 20 * conjunct.terms.len()).sum())?;
            signs.clear();
            for occurrence in conjuncts.iter().flat_map(|conjunct| conjunct.occurrences(pool)) {
                *signs.entry(occurrence).or_default() += 1;
            }
            let count = |symbol, sign| signs.get(&(symbol, sign)).copied().unwrap_or(0);
            let is_pure = |symbol, sign: bool| count(symbol, !sign) == 0 && !is_kept(symbol);
            let is_only_framed =
                |symbol| count(symbol, false) <= 1 && count(symbol, true) <= 1 && !is_kept(symbol);
            let before = conjuncts.len();
            conjuncts.retain(|conjunct| {
                !conjunct
                    .frame
                    .is_some_and(|frame| is_only_framed(frame.from) || is_only_framed(frame.to))
                    && !conjunct.is_satisfied(pool, is_pure)
            });
            if conjuncts.len() == before {
                break;
            }
        }

        let count = |symbol, sign| signs.get(&(symbol, sign)).copied().unwrap_or(0);
        let is_pure = |&symbol: &Symbol| {
            !is_kept(symbol) && (count(symbol, false) == 0 || count(symbol, true) == 0)
        };
        let rarer = |Inclusion { from, to }| {
            std::cmp::min_by_key(from.max(to), from.min(to), |&s| count(s, false) + count(s, true))
        };
        let twins = conjuncts.iter().filter_map(|conjunct| conjunct.frame).map(rarer);
        let hidden = pool.symbols().filter(is_pure).chain(twins).collect();
        Ok(Self { conjuncts: conjuncts.iter().map(|conjunct| conjunct.position).collect(), hidden })
    }
}
