//! What the parts of an instance cost. Each level of a new term costs 1.
//!
//! All prices are finite, so they decide only how soon an instance is made, never whether.

/// A literal that is not known to be false.
pub(crate) const UNKNOWN: u32 = 1;
/// Asking for a lazy atom to be false: from a hypothesis about one variable, or down a definition.
pub(crate) const DEMAND: u32 = 3;
/// The same from a hypothesis about several variables, which has many more instances.
pub(crate) const WIDE_DEMAND: u32 = 5;
/// Unfolding a lazy atom that nothing has asked for.
pub(crate) const UNASKED: u32 = 12;
/// Instances up to this cost are all made in the same round.
pub(crate) const BARGAIN: u32 = 2;
/// The new terms that an instance makes for nothing. Each further one costs 1.
pub(crate) const FREE_TERMS: u32 = 2;
/// A new term of a function that is [discouraged](crate::Prover::discourage).
pub(crate) const DISCOURAGED: u32 = 4;
/// The depth of the constant that is made up for a sort with no term. Others mostly turn up.
pub(crate) const ARBITRARY_DEPTH: u32 = 3;

/// A value of this depth, for a variable that no known literal binds.
pub(crate) fn guess(depth: u32) -> u32 {
    1 + 2 * depth
}

/// The same if the rule applies a function to the variable, and a needed term does so to the value.
pub(crate) fn anchored(depth: u32) -> u32 {
    depth
}
