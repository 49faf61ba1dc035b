//! Finds the lemmas that a proof needs, from counterexamples.
//!
//! A needed lemma excludes a pattern that the prover's spurious model has, and that no small finite
//! model has. The search guesses the smallest such patterns, and tries to prove by induction that
//! they never occur. A failed induction step has a spurious model too, which gives further guesses.
//!
//! | modules | hold |
//! | --- | --- |
//! | `search`, `method`, `agenda` | the loop, and how it shares its effort |
//! | `conjecture`, `board` | the guesses, and the inductions that are still to be tried for them |
//! | `offered`, `neighbours` | conjectures that need no guessing |
//! | `knowledge`, `step`, `joint` | the theorems so far, and attempts to prove more, alone or together |
//! | `general` | theorems without the goal's Skolem constants |
//! | `language`, `relevance`, `recursion` | what lemmas can speak of |
//! | `focus`, `study`, `forced`, `observation`, `vocabulary` | sets of literals to make patterns from |
//! | `guess`, `probe`, `abstraction`, `subsumption`, `novelty` | the smallest patterns that no finite model has |
//! | `worlds`, `bounded`, `model` | finite models of parts of the assertions, by SAT |
//! | `weakening` | the other way to guess: from all that is known of an element, downwards |
//! | `report` | what the search tells of its progress |
//!
//! The finite models only filter guesses, so nothing here can make an answer wrong.

mod abstraction;
mod agenda;
mod board;
mod bounded;
mod conjecture;
mod focus;
mod forced;
mod general;
mod guess;
mod joint;
mod knowledge;
mod language;
mod method;
mod model;
mod neighbours;
mod novelty;
mod observation;
mod offered;
mod probe;
mod recursion;
mod relevance;
mod report;
mod search;
mod step;
mod study;
mod subsumption;
mod vocabulary;
mod weakening;
mod worlds;

pub use method::Method;
pub use offered::Offer;
pub use report::{Miss, Observer};
pub use search::discover;
