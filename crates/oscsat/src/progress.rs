//! How far the search for lemmas got, when there is no verdict.

use oscsat_render::comment;

use crate::lemmas::{explain, method};
use crate::{Answer, Progress, Verdict};

impl Answer {
    /// For `unknown`: how far the search for lemmas got, if it got anywhere.
    pub fn progress(&self) -> Option<&Progress> {
        let is_unknown = matches!(self.verdict, Verdict::Unknown(_));
        Some(&self.progress).filter(|&progress| is_unknown && *progress != Progress::default())
    }

    /// The same, as SMT-LIB comments and `assert`s.
    pub fn explain_progress(&self) -> Option<String> {
        let Progress { lemmas, nearest, .. } = self.progress()?;
        let mut out = comment(&match lemmas.len() {
            0 => "No lemma was proved.".into(),
            1 => "1 lemma was proved, and the kernel has checked it.".into(),
            count => format!("{count} lemmas were proved, and the kernel has checked them."),
        });
        out += &explain(lemmas);
        if let Some(guess) = nearest {
            out += &comment(&format!("The nearest guess, not proved {}:", method(&guess.lemma)));
            out += &comment(&format!("  {}", guess.lemma.sentence));
            if !guess.case.is_empty() {
                out += &comment("Its step fails for a first counterexample with:");
                out += &comment(&format!("  {}", guess.case));
            }
        }
        Some(out)
    }
}
