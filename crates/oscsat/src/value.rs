//! The value of a term in a model.

use oscsat_smtlib::read_term;

use crate::error::Cause;
use crate::{Dialect, Error, Model, Options};

impl Model {
    /// The value of an SMT-LIB `term` over the problem's symbols, as `get-value` gives it. The
    /// limits in `options` apply.
    pub fn value(&self, term: &str, options: &Options) -> Result<String, Error> {
        let budget = options.budget(term.len() as u64);
        let mut problem = self.problem.clone();
        let term = read_term(&mut problem, term, &budget)?;
        let no_value = || Cause::Misuse("the model gives no value to this term".into());
        let pool = &problem.pool;
        if let Some(definitions) = &self.definitions {
            let values = definitions.values(&problem, &[term], Dialect::Z3, &budget)?;
            return Ok(values.ok_or_else(no_value)?.concat());
        }
        if pool.uses_theories([term]) {
            return Err(no_value().into());
        }
        let value = self.structure.evaluate(pool, term, &budget)?;
        Ok(self.view().value(Dialect::Z3, pool.sort(term), value))
    }
}
