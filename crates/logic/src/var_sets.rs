//! The sets of free variables of a pool, interned in flat storage.

use crate::table::{Digest, Table};
use crate::{Term, id};

id! {
    /// A sorted set of variables.
    pub(crate) VarSet
}

impl VarSet {
    pub const EMPTY: Self = Self::new(0);
}

#[derive(Clone, Debug)]
pub(crate) struct VarSets {
    vars: Vec<Term>,
    /// Where each set starts in `vars`, and then where the last one ends.
    starts: Vec<usize>,
    /// The sets of two variables or more.
    table: Table<VarSet>,
}

impl Default for VarSets {
    fn default() -> Self {
        Self { vars: Vec::new(), starts: vec![0, 0], table: Table::new() }
    }
}

impl VarSets {
    #[inline]
    pub fn get(&self, set: VarSet) -> &[Term] {
        &self.vars[self.starts[set.index()]..self.starts[set.index() + 1]]
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Adds a set that is not there yet.
    pub fn push(&mut self, vars: &[Term]) -> VarSet {
        self.vars.extend_from_slice(vars);
        self.starts.push(self.vars.len());
        VarSet::new(self.len() - 1)
    }

    /// The set of two or more sorted `vars`.
    pub fn intern(&mut self, vars: &[Term]) -> VarSet {
        let digest = Digest::of(vars);
        self.table.find(digest, |set| self.get(set) == vars).unwrap_or_else(|| {
            let set = self.push(vars);
            self.table.insert(digest, set);
            set
        })
    }

    /// Keeps only the first `count` sets.
    pub fn truncate(&mut self, count: usize) {
        for set in (count..self.len()).map(VarSet::new) {
            self.table.remove(Digest::of(self.get(set)), set);
        }
        self.starts.truncate(count + 1);
        self.vars.truncate(self.starts[self.len()]);
    }

    pub fn shrink_to_fit(&mut self) {
        self.vars.shrink_to_fit();
        self.starts.shrink_to_fit();
        self.table.shrink_to_fit();
    }
}
