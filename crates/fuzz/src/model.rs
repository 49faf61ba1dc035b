//! Any bytes as a stored model: no panic in the loader or the checker.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use oscsat::{Options, Problem};

/// The problems that the stored answers in the fixtures belong to.
static PROBLEMS: LazyLock<[Problem; 4]> = LazyLock::new(|| {
    [
        include_str!("../../../fixtures/paper/be-line.smt2"),
        include_str!("../../../fixtures/paper/be-tree.smt2"),
        include_str!("../../../fixtures/paper/paxos-bidi.smt2"),
        include_str!("../../../fixtures/paper/paxos-simple-bug.smt2"),
    ]
    .map(|script| Problem::read(script.as_bytes(), &Options::default()).expect("a fixture"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for problem in &*PROBLEMS {
        drop(problem.verify(bytes, &Options::default().timeout(Duration::from_millis(200))));
    }
});
