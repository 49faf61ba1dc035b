//! Any bytes as a stored proof: no panic in the reader or the kernel, and no proof of a problem
//! that has a model.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use oscsat::{Options, Problem, Semantics};

/// Problems that stored proofs in the fixtures belong to. Each has a model under `standard`.
static PROBLEMS: LazyLock<[Problem; 2]> = LazyLock::new(|| {
    [
        include_str!("../../../fixtures/paper/paxos-simple.smt2"),
        include_str!("../../../fixtures/proofs/every-rule.smt2"),
    ]
    .map(|script| Problem::read(script.as_bytes(), &Options::default()).expect("a fixture"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::default().timeout(Duration::from_millis(200));
    for problem in &*PROBLEMS {
        drop(problem.verify(bytes, &options));
        let plain = problem.review(bytes, &options.clone().semantics(Semantics::Standard));
        assert!(!plain.is_ok_and(|review| review.basis.is_some()));
    }
});
