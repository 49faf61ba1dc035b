//! How names and strings are written, and which names are safe to give to a solver.

use std::borrow::Cow;

use crate::operators::is_theory_function;

/// The reserved words of SMT-LIB 2.6, apart from the commands with a hyphen.
const RESERVED: [&str; 19] = [
    "!",
    "_",
    "as",
    "BINARY",
    "DECIMAL",
    "exists",
    "HEXADECIMAL",
    "forall",
    "let",
    "match",
    "NUMERAL",
    "par",
    "STRING",
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
    "reset",
];

const COMMAND_STEMS: [&str; 6] = ["check-", "declare-", "define-", "get-", "reset-", "set-"];

/// `name` as a symbol, between bars if it needs them.
pub fn quote(name: &str) -> Cow<'_, str> {
    let simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let plain = name.chars().all(simple)
        && name
            .trim_start_matches('-')
            .chars()
            .next()
            .map_or(!name.is_empty(), |c| !c.is_ascii_digit())
        && !RESERVED.contains(&name)
        && !COMMAND_STEMS.iter().any(|stem| name.starts_with(stem));
    if plain { name.into() } else { format!("|{name}|").into() }
}

/// `text` as a string literal.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Whether `name` means nothing to any solver, and is not like those that Z3 makes up.
pub(crate) fn is_harmless(name: &str) -> bool {
    let sorts = [
        "Array",
        "BitVec",
        "Int",
        "List",
        "Real",
        "RegEx",
        "RegLan",
        "RoundingMode",
        "Seq",
        "Set",
        "String",
        "Unicode",
    ];
    let functions = [
        "bv", "if", "iff", "implies", "lambda", "nil", "insert", "head", "tail", "is", "map",
        "proof", "div0", "mod0", "rem0",
    ];
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|it| it.is_ascii_alphanumeric() || "_-".contains(it))
        && quote(name) == name
        && !["is-", "Float"].iter().any(|prefix| name.starts_with(prefix))
        && !sorts.contains(&name)
        && !functions.contains(&name)
        && !is_theory_function(name)
}

/// `name` without what would need quotes.
pub(crate) fn simplified(name: &str) -> String {
    let rest = name.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '_' });
    ['_'].into_iter().chain(rest).collect()
}
