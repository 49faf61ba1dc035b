//! Finds the way from a formula to one that was derived from it: along the journal's entailments,
//! and from a conjunction to its parts.

use std::collections::VecDeque;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Assertion, Entailment, Map, Op, Pool, Term};

/// For each formula that a root leads to, the one before it on a shortest way.
type Tree = Map<Term, Term>;

pub(crate) struct Lineage {
    /// The newest assertion. The kernel lets no step define a symbol of an older term.
    newest_given: Option<Term>,
    /// What each formula entails, by the notes that have been read.
    consequences: Map<Term, Args>,
    notes_read: usize,
    trees: Map<Term, Tree>,
}

impl Lineage {
    pub fn new(assertions: &[Assertion]) -> Self {
        Self {
            newest_given: assertions.iter().map(|assertion| assertion.formula).max(),
            consequences: Map::default(),
            notes_read: 0,
            trees: Map::default(),
        }
    }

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
            let noted = self.consequences.get(&from).into_iter().flatten();
            let usable = noted.filter(|&&to| !self.is_stale(pool, from, to));
            for &to in parts.iter().chain(usable) {
                tree.entry(to).or_insert_with(|| {
                    queue.push_back(to);
                    from
                });
            }
        }
        Ok(tree)
    }

    /// Whether `from → to` brings in a symbol that can no longer be defined. A derived problem
    /// inherits such notes from the script's normal form, and has made its own beside them.
    fn is_stale(&self, pool: &Pool, from: Term, to: Term) -> bool {
        if Some(to) > self.newest_given {
            return false;
        }
        let mut made_up = pool.symbols_in([to]);
        made_up.retain(|&symbol| !pool.info(symbol).origin.is_writable());
        if made_up.is_empty() {
            return false;
        }
        let present = pool.symbols_in([from]);
        made_up.iter().any(|symbol| !present.contains(symbol))
    }
}
