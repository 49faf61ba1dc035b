//! Tables whose entries disappear when their level of the assertion stack is popped.

use oscsat_logic::{Map, Name};
use smallvec::SmallVec;

/// A level of the assertion stack, from 0. `None` is global, and outlives every `pop`.
pub(crate) type Level = Option<u64>;

pub(crate) const GLOBAL: Level = None;

/// A list in the order of entry.
#[derive(Clone, Debug)]
pub(crate) struct Stack<T> {
    entries: SmallVec<[Entry<T>; 1]>,
}

#[derive(Clone, Debug)]
struct Entry<T> {
    level: Level,
    value: T,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self { entries: SmallVec::new() }
    }
}

impl<T> Stack<T> {
    pub fn push(&mut self, level: Level, entry: T) {
        self.entries.push(Entry { level, value: entry });
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.entries.iter().map(|entry| &entry.value)
    }

    pub fn last_mut(&mut self) -> Option<&mut T> {
        self.entries.last_mut().map(|entry| &mut entry.value)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    fn make_global(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.level = GLOBAL);
    }

    /// Removes and returns the entries above `level`.
    pub fn pop_to(&mut self, level: Level) -> Vec<T> {
        let stays = |entry: &Entry<T>| entry.level.is_some() && entry.level <= level;
        let start = self.entries.iter().rposition(stays).map_or(0, |at| at + 1);
        let (popped, kept): (Vec<_>, _) =
            self.entries.drain(start..).partition(|entry| entry.level > level);
        self.entries.extend(kept);
        popped.into_iter().map(|entry| entry.value).collect()
    }
}

/// Entries by name. A name may have several, for overloading.
#[derive(Clone, Debug)]
pub(crate) struct Names<T> {
    entries: Map<Name, Stack<T>>,
    trail: Stack<Name>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { entries: Map::default(), trail: Stack::default() }
    }
}

impl<T> Names<T> {
    pub fn insert(&mut self, level: Level, name: &str, entry: T) {
        self.entries.entry(name.into()).or_default().push(level, entry);
        self.trail.push(level, name.into());
    }

    pub fn get(&self, name: &str) -> impl DoubleEndedIterator<Item = &T> + use<'_, T> {
        self.entries.get(name).into_iter().flat_map(Stack::iter)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(Name::as_str)
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.entries.values().flat_map(Stack::iter)
    }

    /// The names that a `reset-assertions` is meant to remove.
    pub fn local_names(&self) -> impl Iterator<Item = &Name> {
        self.trail.entries.iter().filter(|entry| entry.level.is_some()).map(|entry| &entry.value)
    }

    /// Removes the entries of `name` above `level`.
    pub fn remove(&mut self, name: &str, level: Level) {
        if let Some(stack) = self.entries.get_mut(name) {
            stack.pop_to(level);
            if stack.entries.is_empty() {
                self.entries.remove(name);
            }
        }
    }

    pub fn pop_to(&mut self, level: Level) {
        for name in self.trail.pop_to(level) {
            self.remove(&name, level);
        }
    }

    /// Lets all entries outlive every `pop`.
    pub fn make_global(&mut self) {
        self.trail.make_global();
        self.entries.values_mut().for_each(Stack::make_global);
    }
}
