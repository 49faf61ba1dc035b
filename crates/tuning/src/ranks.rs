//! The prices in the search for lemmas. Tasks of lower *rank* come first, and so do patterns of
//! lower *weight*. A literal about variables and constants weighs 3, and the lightest guesses have
//! rank 7.

settings! {
    /// The goal itself, as a conjecture.
    goal: u32 = 9;
    /// An induction with no pattern.
    bare: u32 = 9;
    /// Offered lemmas are tried before all else until their rank reaches this.
    offers_alone: u32 = 5;
    /// How far the rank of a proof may run ahead of that of the next guess.
    lead: u32 = 2;
    /// A measure that is a function of an element of the order.
    indirect: u32 = 3;
    /// Two measures, with no sign of the need.
    lexicographic: u32 = 8;
    /// Each try at a step adds this to the next.
    retry: u32 = 3;
    /// Each further variable of a focus, or element of a cube.
    variable: u32 = 2;
    /// A focus with quantified literals.
    subformulas: u32 = 6;
    /// Each doubling of the worlds.
    world: u32 = 3;
    /// A guess that follows from earlier ones.
    implied: u32 = 5;
    /// A scene, where the method prefers the vocabulary.
    second_choice: u32 = 5;
    /// The weight of a ground atom.
    condition_weight: u32 = 4;
    /// That of a subformula.
    subformula_weight: u32 = 3;
    /// The most for an atom of a shape that the script has.
    familiar_weight: u32 = 4;
    /// What it adds that a literal holds only by accident.
    accident_weight: u32 = 1;
    /// That of a step along an order, which mostly says the same of another element.
    step_weight: u32 = 2;
    /// What it adds that an atom has a term twice, or sets a variable to a constant.
    special_weight: u32 = 2;
}
