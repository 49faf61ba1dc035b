//! What the parts of an instance cost in the prover. Each level of a new term costs 1.
//!
//! All prices are finite, so they decide only how soon an instance is made, never whether.

settings! {
    /// A literal that is not known to be false.
    unknown: u32 = 1;
    /// Asking for a lazy atom to be false: from a hypothesis about one variable, or down a
    /// definition.
    demand: u32 = 3;
    /// The same from a hypothesis about several variables, which has many more instances.
    wide_demand: u32 = 5;
    /// Unfolding a lazy atom that nothing has asked for.
    unasked: u32 = 12;
    /// Instances up to this cost are all made in the same round.
    bargain: u32 = 2;
    /// How much dearer than the cheapest instance of a round another may be.
    lookahead: u32 = 2;
    /// A round looks ahead until it has an instance for so many ticks of its view.
    ticks_per_instance: usize = 1000;
    /// The most instances of one rule that a round adds.
    instances_per_rule: usize = 256;
    /// A comparison that is false only by accident.
    accident: u32 = 2;
    /// An equation with neither side in the model.
    loose_equation: u32 = 3;
    /// The new terms that an instance makes for nothing. Each further one costs 1.
    free_terms: u32 = 2;
    /// A Skolem term that some element could stand for.
    witnessed: u32 = 8;
    /// The pairs from which on a transitive relation is large.
    small_relation: usize = 128;
    /// What each doubling of them adds to the price of its closure.
    closure: u32 = 2;
    /// A new term of a function that is discouraged.
    discouraged: u32 = 4;
    /// The depth of the constant that is made up for a sort with no term. Others mostly turn up.
    arbitrary_depth: u32 = 3;
    /// The depth of a ground term that is not in focus.
    bystander_depth: u32 = 1;
    /// A value for `R(x, x)`, at any depth. It makes no term, and in a lattice all else starts from
    /// it.
    reflexivity: u32 = 1;
    /// With triggers: any instance that makes terms.
    generation: u32 = 2;
    /// How many of those terms cost 1 more.
    terms_per_unit: u32 = 4;
    /// A trigger of several terms.
    multiple_trigger: u32 = 1;
    /// A trigger of ours, where the user has given some.
    unasked_trigger: u32 = 2;
    /// A variable that the trigger does not bind.
    untriggered: u32 = 2;
    /// The most instances of one trigger and cost that a round adds.
    instances_per_trigger: usize = 64;
}

/// A value of this depth, for a variable that no known literal binds.
pub fn guess(depth: u32) -> u32 {
    1 + 2 * depth
}

/// The same if the rule applies a function to the variable, and a needed term does so to the value.
pub fn anchored(depth: u32) -> u32 {
    depth
}
