//! The notes that a pass makes only when a proof needs them.

use oscsat_budget::{Budget, Stop};

use crate::{Miniscoper, Nnf, Pass, Pool, Term};

impl Pool {
    /// Has `pass` note every step of its work on `formula`.
    pub fn explain(&mut self, pass: Pass, formula: Term, budget: &Budget) -> Result<(), Stop> {
        match pass {
            Pass::Nnf => Nnf::explaining().run(self, formula, budget)?,
            Pass::Miniscope(innermost) => {
                Miniscoper::explaining(innermost).run(self, formula, budget)?
            }
        };
        Ok(())
    }
}
