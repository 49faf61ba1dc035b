//! Small finite models as dense tables, and the value of a formula in one or in a scene.

use std::sync::Arc;

use oscsat_instantiate::{Place, Places, Scene};
use oscsat_logic::{Direction, Op, Pool, Quantifier, Sort, Symbol, Term};
use oscsat_proof::Measure;
use smallvec::SmallVec;

/// The number of an element within its sort. `false` is 0, and `true` is 1.
pub(crate) type Value = u8;

/// A finite structure.
pub(crate) struct Model {
    /// By sort: the number of elements.
    pub sizes: Vec<usize>,
    /// By sort: the number of elements that the tables have room for.
    pub offered: Arc<[usize]>,
    /// By symbol: its values, with the arguments as the digits of the index.
    pub tables: Vec<Vec<Value>>,
}

impl Model {
    /// The entry of `symbol` at `index`. A symbol that no formula mentions has no table.
    #[inline]
    pub fn entry(&self, symbol: Symbol, index: usize) -> Value {
        self.tables.get(symbol.index()).and_then(|table| table.get(index)).copied().unwrap_or(0)
    }
}

/// A structure whose functions may be partial.
pub(crate) trait Interpretation {
    fn domain(&self, sort: Sort) -> Vec<usize>;

    fn apply(&self, pool: &Pool, symbol: Symbol, args: &[usize]) -> Option<usize>;

    /// The value of `term`, given those of its free variables. An instance of a quantifier that has
    /// no value is passed over.
    fn evaluate(&self, pool: &Pool, term: Term, values: &mut Vec<(Term, usize)>) -> Option<usize> {
        let args = pool.args(term);
        match pool.op(term) {
            Op::Const(truth) => Some(truth.into()),
            Op::Var(_) => values.iter().rfind(|&&(var, _)| var == term).map(|&(_, value)| value),
            Op::App(symbol) => {
                let args = args.iter().map(|&arg| self.evaluate(pool, arg, values));
                self.apply(pool, symbol, &args.collect::<Option<SmallVec<[_; 4]>>>()?)
            }
            Op::Not => Some(1 - self.evaluate(pool, args[0], values)?),
            op @ (Op::And | Op::Or) => {
                let decisive = usize::from(op == Op::Or);
                let mut result = Some(1 - decisive);
                for &part in args {
                    match self.evaluate(pool, part, values) {
                        Some(value) if value == decisive => return Some(decisive),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result
            }
            Op::Eq => {
                let left = self.evaluate(pool, args[0], values)?;
                Some((left == self.evaluate(pool, args[1], values)?).into())
            }
            Op::Ite => {
                let condition = self.evaluate(pool, args[0], values)?;
                self.evaluate(pool, args[2 - condition], values)
            }
            Op::Bind(quantifier) => {
                let decisive = usize::from(quantifier == Quantifier::Exists);
                Some(if self.takes(pool, decisive, args, values) { decisive } else { 1 - decisive })
            }
        }
    }

    /// Whether the last of `binder` has the value `wanted` for some values of the others.
    fn takes(
        &self,
        pool: &Pool,
        wanted: usize,
        binder: &[Term],
        values: &mut Vec<(Term, usize)>,
    ) -> bool {
        match *binder {
            [] => false,
            [body] => self.evaluate(pool, body, values) == Some(wanted),
            [variable, ..] => self.domain(pool.sort(variable)).into_iter().any(|value| {
                values.push((variable, value));
                let is_found = self.takes(pool, wanted, &binder[1..], values);
                values.pop();
                is_found
            }),
        }
    }
}

impl Interpretation for Model {
    fn domain(&self, sort: Sort) -> Vec<usize> {
        (0..self.sizes[sort.index()]).collect()
    }

    fn apply(&self, pool: &Pool, symbol: Symbol, args: &[usize]) -> Option<usize> {
        let digits = pool.info(symbol).domain.iter().zip(args);
        let index = digits.fold(0, |index, (sort, arg)| index * self.offered[sort.index()] + arg);
        Some(self.entry(symbol, index).into())
    }
}

/// As the prover reads it: an atom that is not known is false.
impl Interpretation for Scene {
    fn domain(&self, sort: Sort) -> Vec<usize> {
        if sort == Sort::BOOL {
            return vec![0, 1];
        }
        self.places().filter(|&place| self.sort(place) == sort).map(Place::index).collect()
    }

    fn apply(&self, pool: &Pool, symbol: Symbol, args: &[usize]) -> Option<usize> {
        let args: Places = args.iter().map(|&arg| Place::new(arg)).collect();
        let default = (pool.info(symbol).range == Sort::BOOL).then_some(0);
        self.value(symbol, &args).map(Place::index).or(default)
    }
}

/// Whether in `scene` the `measure` of the values `late` lies beyond that of the values `early`.
pub(crate) fn is_beyond(
    pool: &Pool,
    scene: &Scene,
    measure: &Measure,
    late: &[(Term, usize)],
    early: &[(Term, usize)],
) -> bool {
    let value = |values: &[(Term, usize)]| scene.evaluate(pool, measure.term, &mut values.to_vec());
    let (Some(to), Some(from)) = (value(late), value(early)) else { return false };
    let pair = if measure.direction == Direction::Down { [to, from] } else { [from, to] };
    from != to && scene.apply(pool, measure.order.symbol, &pair) == Some(1)
}
