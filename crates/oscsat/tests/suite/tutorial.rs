//! The `console` blocks of the docs are run, and must print what they show.

use std::path::Path;
use std::process::Command;

use crate::support::{feed, root};

/// Runs a page's commands in a scratch folder, and checks the pictures that they draw.
fn follow(page: &str) {
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(root().join("fixtures"), folder.path().join("fixtures")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_oscsat")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
        let result = feed(
            Command::new("sh")
                .args(["-c", line])
                .current_dir(&folder)
                .env("PATH", &path)
                .env_remove("COLUMNS"),
            "",
        );
        assert_eq!(result.stdout.trim_end(), expected.trim_end(), "{line}\n{}", result.stderr);
    }
    for entry in folder.path().read_dir().unwrap().map(Result::unwrap) {
        if entry.path().extension().is_some_and(|extension| extension == "svg") {
            let shown = std::fs::read_to_string(root().join("docs/images").join(entry.file_name()))
                .unwrap();
            assert_eq!(
                std::fs::read_to_string(entry.path()).unwrap(),
                shown,
                "{:?} is out of date",
                entry.file_name()
            );
        }
    }
}

#[test]
fn readme() {
    follow("README.md");
}

#[test]
fn tutorial() {
    follow("docs/tutorial.md");
}

#[test]
fn reference_pages() {
    for page in
        ["command-line", "evidence", "fragment", "lemmas", "semantics", "stages", "theories"]
    {
        follow(&format!("docs/{page}.md"));
    }
}
