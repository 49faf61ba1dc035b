//! Z3's special relations. Each becomes a symbol with axioms, so that no answer rests on Z3's own
//! treatment of them.

use oscsat_budget::Budget;
use oscsat_logic::{Order, Origin, Pool, Shape, Sort, Symbol, Term, Theory};

use crate::context::Subject;
use crate::{Context, Error, Expr};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Special {
    Linear,
    Partial,
    /// A partial order in which the elements below any one are a chain.
    Tree,
    /// The same for those above it, too.
    Piecewise,
    Closure,
}

const NAMES: [(Special, &str); 5] = [
    (Special::Linear, "linear-order"),
    (Special::Partial, "partial-order"),
    (Special::Tree, "tree-order"),
    (Special::Piecewise, "piecewise-linear-order"),
    (Special::Closure, "transitive-closure"),
];

impl Special {
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|&&(_, known)| known == name).map(|&(special, _)| special)
    }

    /// The axioms of `symbol`, as a reflexive order of this kind.
    fn order_axioms(self, pool: &mut Pool, symbol: Symbol, sort: Sort) -> Vec<Term> {
        let shape = if self == Self::Linear { Shape::Total } else { Shape::Partial };
        let mut axioms = Order { symbol, sort, reflexive: true, shape }.axioms(pool);
        let [x, y, z] = ["x", "y", "z"].map(|name| pool.var(name, sort));
        let forks = match self {
            Self::Tree => &[[[x, z], [y, z]]][..],
            Self::Piecewise => &[[[x, z], [y, z]], [[z, x], [z, y]]],
            _ => &[],
        };
        for fork in forks {
            let branches = fork.map(|pair| pool.app(symbol, &pair));
            let cases = [[x, y], [y, x]].map(|pair| pool.app(symbol, &pair));
            let [premise, conclusion] = [pool.and(branches), pool.or(cases)];
            let axiom = pool.implies(premise, conclusion);
            axioms.push(pool.closure(axiom));
        }
        axioms
    }
}

/// That `closure` is the transitive closure of `edge`, which is a formula about `[x, y]`. It holds
/// only where a path leads, because each step along that brings a natural number down.
fn closure_axioms(pool: &mut Pool, closure: Symbol, [x, y]: [Term; 2], edge: Term) -> Vec<Term> {
    let sort = pool.sort(x);
    let int = pool.theory_sort(Theory::Int);
    let [step, distance] = [("step", sort), ("distance", int)].map(|(stem, range)| {
        let name = pool.fresh_name(stem);
        pool.add_symbol(&name, &[sort; 2], range, Origin::Auxiliary)
    });
    let z = pool.var("z", sort);
    let next = pool.app(step, &[x, y]);
    let [xy, yz, xz, onwards] =
        [[x, y], [y, z], [x, z], [next, y]].map(|pair| pool.app(closure, &pair));
    let [whole, rest] = [[x, y], [next, y]].map(|pair| pool.app(distance, &pair));
    let zero = pool.numeral(0);

    let first_step = [pool.substitute(edge, &[y], &[next]), onwards, pool.less(rest, whole)];
    let is_longer = pool.and(first_step);
    let has_path = pool.or([edge, is_longer]);
    let chain = pool.and([xy, yz]);
    let axioms = [
        pool.implies(edge, xy),
        pool.implies(chain, xz),
        pool.implies(xy, has_path),
        pool.at_most(zero, whole),
    ];
    axioms.map(|axiom| pool.closure(axiom)).into()
}

impl Context {
    /// The relation that is written `head` on `sort`. The `index` is a number, or the relation to
    /// close.
    pub(crate) fn special_relation(
        &mut self,
        head: Expr,
        special: Special,
        index: Expr,
        sort: Sort,
        budget: &Budget,
    ) -> Result<Symbol, Error> {
        let spelling = head.compact();
        let pair = ["x", "y"].map(|name| self.pool.var(name, sort));
        let edge = (special == Special::Closure)
            .then(|| self.apply_index(index, &pair, budget))
            .transpose()?;
        let on_sort = |symbol: &&Symbol| self.pool.info(**symbol).domain[0] == sort;
        // The name in a closure may have come to mean another relation.
        let key = edge.map_or(spelling.clone(), |edge| {
            format!("{spelling} {:?}", self.pool.symbols_in([edge]))
        });
        if let Some(&symbol) = self.builtins.get(&key).find(on_sort) {
            return Ok(symbol);
        }
        let stem = NAMES.iter().find(|&&(known, _)| known == special).map_or("", |&(_, name)| name);
        let name = self.pool.fresh_name(stem);
        let symbol = self.pool.add_symbol(&name, &[sort; 2], Sort::BOOL, Origin::Builtin(spelling));
        let axioms = match edge {
            Some(edge) => {
                let edge = self.converted(index, edge, Sort::BOOL)?;
                closure_axioms(&mut self.pool, symbol, pair, edge)
            }
            None => special.order_axioms(&mut self.pool, symbol, sort),
        };
        self.builtins.insert(self.level(), &key, symbol);
        let axioms = self.pool.and(axioms);
        self.give_meaning(Subject::Symbol(symbol), axioms);
        Ok(symbol)
    }
}
