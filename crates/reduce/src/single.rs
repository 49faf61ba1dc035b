//! Removes the other sorts, baking their ground terms into the symbols.
//!
//! Each equation between such terms becomes a Boolean constant. Axioms make those constants an
//! equivalence, and make symbols agree when the terms baked into them are equal.

use std::collections::BTreeMap;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, AssertionId, Conjunct, Map, Nnf, Op, Pool, Sort, Symbol, Term, deep};

use crate::Reduced;

struct Baking {
    ordered: Sort,
    order: Symbol,
    memo: Map<Term, Term>,
    /// The new symbols of each old one, by the terms baked into them.
    symbols: BTreeMap<Symbol, BTreeMap<Args, Symbol>>,
    equations: Map<(Term, Term), Term>,
}

/// The name at the head of a term, without the number that a fresh one ends in.
fn stem(pool: &Pool, term: Term) -> &str {
    pool.name(term).split('!').next().unwrap_or_default()
}

/// A name for a ground term.
fn label(pool: &Pool, term: Term, depth: usize) -> String {
    let head = if let Op::Const(value) = pool.op(term) {
        value.to_string()
    } else {
        stem(pool, term).into()
    };
    let args = pool.args(term).iter().filter(|_| depth > 0).map(|&arg| label(pool, arg, depth - 1));
    [head].into_iter().chain(args).join("_")
}

impl Baking {
    fn is_other(&self, pool: &Pool, term: Term) -> bool {
        pool.sort(term) != self.ordered && pool.sort(term) != Sort::BOOL
    }

    fn equation(&mut self, pool: &mut Pool, a: Term, b: Term) -> Term {
        if a == b {
            return Term::TRUE;
        }
        if !self.is_other(pool, a) {
            let left = self.bake(pool, a);
            let right = self.bake(pool, b);
            return pool.eq(left, right);
        }
        *self.equations.entry((a.min(b), a.max(b))).or_insert_with_key(|&(a, b)| {
            pool.fresh_app(&format!("{}={}", label(pool, a, 3), label(pool, b, 3)), &[], Sort::BOOL)
        })
    }

    fn equations(&mut self, pool: &mut Pool, left: &[Term], right: &[Term]) -> Term {
        let all = left.iter().zip(right).map(|(&a, &b)| self.equation(pool, a, b)).collect_vec();
        pool.and(all)
    }

    fn bake(&mut self, pool: &mut Pool, term: Term) -> Term {
        if let Some(&done) = self.memo.get(&term) {
            return done;
        }
        let args = pool.copy_args(term);
        let result = deep(|| match pool.op(term) {
            Op::Eq => self.equation(pool, args[0], args[1]),
            Op::App(symbol)
                if symbol != self.order && args.iter().any(|&a| pool.sort(a) != self.ordered) =>
            {
                self.bake_application(pool, term, symbol)
            }
            _ => {
                let args: Args = args.iter().map(|&arg| self.bake(pool, arg)).collect();
                pool.rebuild(term, &args)
            }
        });
        self.memo.insert(term, result);
        result
    }

    /// `term`, which applies `symbol`, with its arguments of other sorts as a part of the symbol.
    fn bake_application(&mut self, pool: &mut Pool, term: Term, symbol: Symbol) -> Term {
        let (kept, fixed): (Vec<Term>, Vec<Term>) =
            pool.args(term).iter().partition(|&&arg| pool.sort(arg) == self.ordered);
        let kept = kept.into_iter().map(|arg| self.bake(pool, arg)).collect_vec();
        let versions = self.symbols.entry(symbol).or_default();
        let baked = *versions.entry(Args::from_slice(&fixed)).or_insert_with(|| {
            let labels = fixed.iter().map(|&arg| label(pool, arg, 3));
            let name = [stem(pool, term).into()].into_iter().chain(labels).join("_");
            pool.fresh_symbol(&name, &vec![self.ordered; kept.len()], pool.sort(term))
        });
        pool.app(baked, &kept)
    }

    /// Equality among `others` is transitive, and respects their functions.
    fn equality_axioms(
        &mut self,
        pool: &mut Pool,
        others: &[Term],
        budget: &Budget,
    ) -> Result<Vec<Term>, Stop> {
        let mut axioms = Vec::new();
        for [&a, &b] in others.iter().array_combinations() {
            pool.charge(budget)?;
            if pool.sort(a) != pool.sort(b) {
                continue;
            }
            let conclusion = self.equation(pool, a, b);
            if pool.op(a) == pool.op(b) {
                let premise = self.equations(pool, &pool.copy_args(a), &pool.copy_args(b));
                axioms.push(pool.implies(premise, conclusion));
            }
            for &between in others {
                pool.charge(budget)?;
                if pool.sort(between) == pool.sort(a) && between != a && between != b {
                    let premise = self.equations(pool, &[a, between], &[between, b]);
                    axioms.push(pool.implies(premise, conclusion));
                }
            }
        }
        Ok(axioms)
    }

    /// `u = v → P_u(x) = P_v(x)`, and the same for functions.
    fn congruence_axioms(
        &mut self,
        pool: &mut Pool,
        x: Term,
        budget: &Budget,
    ) -> Result<Vec<Term>, Stop> {
        let mut axioms = Vec::new();
        for versions in self.symbols.clone().values() {
            for [(left, first), (right, second)] in versions.iter().array_combinations() {
                pool.charge(budget)?;
                let args = vec![x; pool.info(*first).domain.len()];
                let values = [*first, *second].map(|symbol| pool.app(symbol, &args));
                let premise = self.equations(pool, left, right);
                let conclusion = pool.eq(values[0], values[1]);
                axioms.push(pool.implies(premise, conclusion));
            }
        }
        Ok(axioms)
    }
}

impl Reduced {
    /// The same problem with only the ordered sort, and only unary symbols beside the order.
    pub fn single_sorted(&self, pool: &mut Pool, budget: &Budget) -> Result<Self, Stop> {
        let mut baking = Baking {
            ordered: self.order.sort,
            order: self.order.symbol,
            memo: Map::default(),
            symbols: BTreeMap::new(),
            equations: Map::default(),
        };
        let mut conjuncts = Vec::new();
        for conjunct in self.gamma.iter().chain(&self.psi) {
            conjuncts.push(Conjunct { formula: baking.bake(pool, conjunct.formula), ..*conjunct });
        }
        // Atoms that stand as arguments get their symbols now, before congruence is spelled out.
        let subterms = pool.subterms(self.formulas());
        for &term in &subterms {
            if pool.head(term).is_some() && !baking.is_other(pool, term) {
                baking.bake(pool, term);
            }
        }
        let others = subterms.into_iter().filter(|&term| baking.is_other(pool, term)).collect_vec();
        let mut axioms = baking.equality_axioms(pool, &others, budget)?;
        axioms.extend(baking.congruence_axioms(pool, self.x, budget)?);
        let mut nnf = Nnf::default();
        let origin = AssertionId::new(0);
        for axiom in axioms {
            conjuncts.push(Conjunct { formula: nnf.run(pool, axiom, budget)?, origin });
        }
        conjuncts.retain(|conjunct| conjunct.formula != Term::TRUE);
        let (gamma, psi) =
            conjuncts.into_iter().partition(|conjunct| pool.is_closed(conjunct.formula));
        Ok(Self { guards: self.guards.clone(), ..Self::new(pool, self.order, self.x, gamma, psi) })
    }
}
