//! Finds the way from a formula to one that was derived from it: along the journal's entailments,
//! and from a conjunction to its parts.

use std::collections::VecDeque;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Entailment, Map, Op, Pool, Term};

/// For each formula that a root leads to, the one before it on a shortest way.
type Tree = Map<Term, Term>;

#[derive(Default)]
pub(crate) struct Lineage {
    /// What each formula entails, by the notes that have been read.
    consequences: Map<Term, Args>,
    notes_read: usize,
    trees: Map<Term, Tree>,
}

impl Lineage {
    /// The entailments that lead from `root` to `target`, if there are any.
    pub fn path(
        &mut self,
        pool: &Pool,
        root: Term,
        target: Term,
        budget: &Budget,
    ) -> Result<Option<Vec<Entailment>>, Stop> {
        if !self.trees.get(&root).is_some_and(|tree| tree.contains_key(&target)) {
            let tree = self.grow(pool, root, budget)?;
            self.trees.insert(root, tree);
        }
        let mut path = Vec::new();
        let mut to = target;
        while to != root {
            let Some(&from) = self.trees[&root].get(&to) else { return Ok(None) };
            path.push(Entailment::new(from, to));
            to = from;
        }
        path.reverse();
        Ok(Some(path))
    }

    pub fn forget_paths(&mut self) {
        self.trees.clear();
    }

    fn grow(&mut self, pool: &Pool, root: Term, budget: &Budget) -> Result<Tree, Stop> {
        let notes = &pool.journal()[self.notes_read..];
        budget.spend(2 * notes.len())?;
        for entailment in notes.keys() {
            self.consequences.entry(entailment.from).or_default().push(entailment.to);
        }
        self.notes_read += notes.len();

        let mut tree = Tree::from_iter([(root, root)]);
        let mut queue = VecDeque::from([root]);
        while let Some(from) = queue.pop_front() {
            budget.spend(4)?;
            let parts = if pool.op(from) == Op::And { pool.args(from) } else { &[] };
            for &to in parts.iter().chain(self.consequences.get(&from).into_iter().flatten()) {
                tree.entry(to).or_insert_with(|| {
                    queue.push_back(to);
                    from
                });
            }
        }
        Ok(tree)
    }
}
