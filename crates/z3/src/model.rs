//! Reading a model of Z3 by evaluation, with the elements of each sort numbered from 0.

use oscsat_logic::{Pool, Sort, Symbol};
use z3::Model;
use z3::ast::{Ast, Bool, Dynamic};

use crate::FirstOrder;

/// A model that Z3 found. For `Bool`, 0 is false and 1 is true.
pub struct FiniteModel<'a> {
    source: &'a mut FirstOrder,
    pool: &'a Pool,
    model: Model,
    universes: Vec<Vec<Dynamic>>,
}

impl<'a> FiniteModel<'a> {
    pub(crate) fn new(source: &'a mut FirstOrder, pool: &'a Pool, model: Model) -> Option<Self> {
        let known: Vec<_> = model.sort_universes().collect();
        let mut universes = vec![[false, true].map(|value| Bool::from_bool(value).into()).to_vec()];
        for sort in pool.sorts().skip(1) {
            let sort = source.sort(sort);
            universes.push(match known.iter().find(|(other, _)| *other == sort) {
                Some((_, elements)) if !elements.is_empty() => elements.iter().collect(),
                // Z3 lists only the sorts that it needed; completion gives the others an element.
                _ => vec![model.eval(&Dynamic::fresh_const("any", &sort), true)?],
            });
        }
        Some(Self { source, pool, model, universes })
    }

    /// The number of elements of `sort`.
    pub fn size(&self, sort: Sort) -> usize {
        self.universes[sort.index()].len()
    }

    /// The value of `symbol` at `args`, if Z3 can name it.
    pub fn value(&mut self, symbol: Symbol, args: &[usize]) -> Option<usize> {
        let info = self.pool.info(symbol);
        let element =
            |(sort, &index): (&Sort, &usize)| &self.universes[sort.index()][index] as &dyn Ast;
        let args: Vec<&dyn Ast> = info.domain.iter().zip(args).map(element).collect();
        let value = self.model.eval(&self.source.symbol(self.pool, symbol).apply(&args), true)?;
        self.universes[info.range.index()].iter().position(|element| element.ast_eq(&value))
    }
}

impl FirstOrder {
    /// After a satisfiable check: Z3's model. It is not to be trusted unchecked.
    pub fn model<'a>(&'a mut self, pool: &'a Pool) -> Option<FiniteModel<'a>> {
        let model = self.last.as_ref()?.solver.get_model()?;
        FiniteModel::new(self, pool, model)
    }
}
