//! The command lines with which verifiers start Z3, cvc5 and CVC4.

use std::ffi::OsString;

use crate::Dialect;

/// Whom oscsat stands in for.
#[derive(Clone, Copy, Default)]
pub struct Client {
    /// The solver whose replies are expected.
    pub dialect: Option<Dialect>,
    /// Whether the arguments are a verifier's, which can read only finite models.
    pub is_verifier: bool,
}

/// Options of those solvers that change nothing here.
const IGNORED: [&str; 8] = [
    "-q",
    "--quiet",
    "--incremental",
    "--finite-model-find",
    "--fs-interleave",
    "--full-saturate-quant",
    "--nl-ext-tplanes",
    "--produce-models",
];

/// Rewrites another solver's options as ours, and tells which solver they were meant for.
pub fn translate(arguments: Vec<OsString>) -> (Vec<OsString>, Client) {
    let mut ours = Vec::new();
    let mut client = Client::default();
    let mut timeout = None;
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        let (name, value) = text
            .split_once(['=', ':'])
            .map_or((text, None), |(name, value)| (name, Some(value.to_owned())));
        let value = || value.or_else(|| arguments.next()?.into_string().ok());
        match name {
            "--" => {
                ours.push(argument);
                ours.extend(&mut arguments);
            }
            "-in" => client.dialect = client.dialect.or(Some(Dialect::Z3)),
            "-smt2" => client = Client { dialect: Some(Dialect::Z3), is_verifier: true },
            "--lang" => {
                let is_cvc4 = value().is_some_and(|language| language.starts_with("smtlib"));
                client = Client {
                    dialect: Some(if is_cvc4 { Dialect::Cvc4 } else { Dialect::Cvc5 }),
                    is_verifier: true,
                };
            }
            "--seed" => drop(value()),
            "-T" | "-t" | "--tlimit" | "--tlimit-per" => {
                let text = value().unwrap_or_default();
                let per_second = if name == "-T" { 1.0 } else { 1000.0 };
                timeout =
                    Some(text.parse().map_or(text, |limit: f64| (limit / per_second).to_string()))
                        .filter(|limit| limit != "0");
            }
            _ if IGNORED.contains(&text) => {}
            _ => ours.push(argument),
        }
    }
    ours.extend(timeout.map(|seconds| format!("--timeout={seconds}").into()));
    (ours, client)
}
