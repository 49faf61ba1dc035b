//! Reading the fixtures, with the verdicts that their comments list.

use std::path::Path;

use itertools::Itertools;
use oscsat::{Options, Semantics};

use crate::support::{root, under, verdict};

pub struct Fixture {
    pub name: String,
    pub script: String,
    pub expected: Vec<(Semantics, String)>,
}

impl Fixture {
    fn read(path: &Path) -> Self {
        let name = path.file_stem().unwrap().to_str().unwrap().into();
        let mut this =
            Self { name, script: std::fs::read_to_string(path).unwrap(), expected: vec![] };
        let pairs = this.comment("expect").split(' ').map(|pair| pair.split_once('=').unwrap());
        this.expected = pairs.map(|(s, v)| (s.parse().unwrap(), v.into())).collect();
        this
    }

    /// The one at `fixtures/PATH.smt2`.
    pub fn named(path: &str) -> Self {
        Self::read(&root().join(format!("fixtures/{path}.smt2")))
    }

    pub fn comment(&self, key: &str) -> &str {
        let prefix = format!("; {key}: ");
        self.script.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap()
    }

    pub fn is_osc(&self) -> bool {
        self.script.contains("; fragment: osc")
    }

    /// Options that name its orders.
    pub fn under(&self, semantics: Semantics) -> Options {
        let orders = self.comment("order").split(',').map(str::trim);
        orders.fold(under(semantics), Options::order)
    }

    /// The first semantics under which it is `unsat`.
    pub fn proving_semantics(&self) -> Semantics {
        self.expected.iter().find(|(_, verdict)| verdict == "unsat").unwrap().0
    }

    pub fn check(&self, script: &str, options: impl Fn(Semantics) -> Options) {
        for (semantics, expected) in &self.expected {
            assert_eq!(
                verdict(script, &options(*semantics)).to_string(),
                *expected,
                "{} under {semantics}\n{script}",
                self.name
            );
        }
    }
}

pub fn in_folders(folders: &[&str]) -> Vec<Fixture> {
    let files = folders.iter().flat_map(|it| root().join("fixtures").join(it).read_dir().unwrap());
    files.map(|entry| entry.unwrap().path()).sorted().map(|path| Fixture::read(&path)).collect()
}
