//! The prices in the search for lemmas. Tasks of lower *rank* come first, and so do patterns of
//! lower *weight*. A literal about variables and constants weighs 3, and the lightest guesses have
//! rank 7.

settings! {
    /// The goal itself, as a conjecture.
    goal: u32 = 9;
    /// An induction with no pattern.
    bare: u32 = 9;
    /// The mirror image of an equation.
    mirror: u32 = 3;
    /// Offered lemmas are tried before all else until their rank reaches this.
    offers_alone: u32 = 5;
    /// How far the rank of a proof may run ahead of that of the next guess.
    lead: u32 = 2;
    /// Each try at the main proof adds this to the next.
    main_try: u32 = 3;
    /// And this to its scene.
    main_scene: u32 = 2;
    /// A measure that is a function of an element of the order.
    indirect: u32 = 3;
    /// Two measures, with no sign of the need.
    lexicographic: u32 = 8;
    /// Each try at a step adds this to the next.
    retry: u32 = 3;
    /// And this too, if it ran out of instances.
    stuck: u32 = 3;
    /// Each further variable of a focus.
    variable: u32 = 2;
    /// A focus with quantified literals.
    subformulas: u32 = 6;
    /// Each doubling of the worlds.
    world: u32 = 3;
    /// Each doubling of the failures to find one.
    no_world: u32 = 2;
    /// A guess that follows from earlier ones.
    implied: u32 = 5;
    /// A scene, where the method prefers the vocabulary.
    second_choice: u32 = 5;
    /// The second element of a cube.
    cube_element: u32 = 3;
    /// A part of a cube that is not the largest.
    cube_part: u32 = 2;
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
    /// What it adds that an atom is quantified.
    projection_weight: u32 = 1;
}
