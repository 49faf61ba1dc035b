//! The containers, ids and recursion that all crates use.

/// A name in a script. Short ones need no allocation.
pub type Name = compact_str::CompactString;
/// A hash map whose iteration order is the same on every run.
pub type Map<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// A hash set whose iteration order is the same on every run.
pub type Set<K> = hashbrown::HashSet<K, rustc_hash::FxBuildHasher>;

/// Runs one level of a recursion over terms, growing the stack on the heap when it runs low.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// Declares a `u32` newtype that indexes a vector.
#[macro_export]
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            /// The id of the entry at `index`.
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The index of this id's entry.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
