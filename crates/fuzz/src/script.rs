//! Any bytes as a script: no panic and no internal error, from the reader to the evidence.

#![no_main]

use std::time::Duration;

use oscsat::{Event, Options, Reason, Semantics, Session, Verdict};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let semantics = Semantics::ALL[bytes.len() % Semantics::ALL.len()];
    let options = Options::default().semantics(semantics).jobs(1);
    let mut session = Session::new(bytes, options.timeout(Duration::from_millis(50)));
    while let Some(event) = session.advance() {
        match event {
            Event::Error(error) => drop(error.render("input")),
            Event::CheckSat => {
                let Ok(answer) = session.check() else { continue };
                let verdict = answer.verdict();
                assert!(!matches!(verdict, Verdict::Unknown(Reason::Internal(_))), "{verdict:?}");
                assert_eq!(answer.statistics().incidents, []);
                drop(answer.model().map(|model| (model.explain(), model.to_svg())));
                drop(answer.proof().map(|proof| proof.map(|proof| proof.certificate())));
            }
            _ => {}
        }
    }
});
