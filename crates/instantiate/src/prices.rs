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
/// How much dearer than the cheapest instance of a round another may be, and the effort for the view
/// that is worth one instance.
pub(crate) const LOOKAHEAD: u32 = 2;
pub(crate) const TICKS_PER_INSTANCE: usize = 1000;
/// A comparison that is false only [by accident](crate::chains).
pub(crate) const ACCIDENT: u32 = 2;
/// An equation with neither side in the model.
pub(crate) const LOOSE_EQUATION: u32 = 3;
/// The new terms that an instance makes for nothing. Each further one costs 1.
pub(crate) const FREE_TERMS: u32 = 2;
/// A Skolem term that some element [could stand for](crate::witness).
pub(crate) const WITNESSED: u32 = 8;
/// The pairs from which on a [transitive](crate::transitive) relation is large, and what each doubling
/// of them adds to the price of its closure.
pub(crate) const SMALL_RELATION: usize = 128;
pub(crate) const CLOSURE: u32 = 2;
/// A new term of a function that is [discouraged](crate::Prover::discourage).
pub(crate) const DISCOURAGED: u32 = 4;
/// The depth of the constant that is made up for a sort with no term. Others mostly turn up.
pub(crate) const ARBITRARY_DEPTH: u32 = 3;
/// The depth of a ground term that is not [in focus](crate::Prover::focus_on).
pub(crate) const BYSTANDER_DEPTH: u32 = 1;

/// A value for `R(x, x)`, at any depth. It makes no term, and in a lattice all else starts from it.
pub(crate) const REFLEXIVITY: u32 = 1;

/// With triggers: any instance that makes terms, and how many of those cost 1 more.
pub(crate) const GENERATION: u32 = 2;
pub(crate) const TERMS_PER_UNIT: u32 = 4;
/// A trigger of several terms, and one of ours where the user has given some.
pub(crate) const MULTIPLE_TRIGGER: u32 = 1;
pub(crate) const UNASKED_TRIGGER: u32 = 2;
/// A variable that the trigger does not bind.
pub(crate) const UNTRIGGERED: u32 = 2;

/// A value of this depth, for a variable that no known literal binds.
pub(crate) fn guess(depth: u32) -> u32 {
    1 + 2 * depth
}

/// The same if the rule applies a function to the variable, and a needed term does so to the value.
pub(crate) fn anchored(depth: u32) -> u32 {
    depth
}
