//! The options that a script sets.

use std::time::Duration;

use oscsat_smtlib::{Error, Expr};

/// The reply to what the standard has and oscsat has not.
pub(crate) const UNSUPPORTED: &str = "unsupported";

#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub print_success: bool,
    pub timeout: Option<Duration>,
}

/// Z3's name for the timeout, and cvc5's two.
const TIMEOUTS: [&str; 3] = [":timeout", ":tlimit-per", ":tlimit"];

/// Options whose promise is kept whatever their value, here or by the assertion stack.
const KEPT: [&str; 6] = [
    ":produce-models",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":global-declarations",
    ":global-decls",
    ":incremental",
];

/// Options that only steer a solver's search, or its layout and diagnostics. Clients send them
/// unasked, so they stand in the scripts that they dump, and no answer depends on them.
const ADVICE: [&str; 17] = [
    ":random-seed",
    ":verbosity",
    ":diagnostic-output-channel",
    ":seed",
    ":model",
    ":unsat_core",
    ":auto_config",
    ":auto-config",
    ":type_check",
    ":interactive",
    ":mbqi",
    ":finite-model-find",
    ":full-saturate-quant",
    ":enum-inst-interleave",
    ":fs-interleave",
    ":fmf-mbqi",
    ":nl-ext-tplanes",
];
/// Z3's modules of such options.
const ADVICE_MODULES: [&str; 6] = [":smt.", ":sat.", ":model.", ":model_", ":pp.", ":rewriter."];

/// Options that are not implemented, each with the value that asks for nothing.
const OFF: [(&str, &str); 8] = [
    (":produce-proofs", "false"),
    (":proof", "false"),
    (":produce-assignments", "false"),
    (":produce-assertions", "false"),
    (":interactive-mode", "false"),
    (":reproducible-resource-limit", "0"),
    (":rlimit", "0"),
    (":regular-output-channel", "\"stdout\""),
];

/// Whether a script gets what it asks for with an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Support {
    Given,
    Missing,
}

/// Whether there is nothing to do for this setting.
fn is_met(key: Expr, value: Expr) -> bool {
    KEPT.iter().chain(&ADVICE).any(|name| key.is(name))
        || ADVICE_MODULES.iter().any(|module| key.source().starts_with(module))
        || OFF.iter().any(|(name, off)| key.is(name) && value.source() == *off)
}

impl Settings {
    pub fn set(&mut self, key: Expr, value: Expr) -> Result<Support, Error> {
        if key.is(":print-success") {
            self.print_success = value.boolean()?;
        } else if TIMEOUTS.iter().any(|name| key.is(name)) {
            self.timeout =
                Some(value.numeral()?).filter(|&millis| millis > 0).map(Duration::from_millis);
        } else if !is_met(key, value) {
            return Ok(Support::Missing);
        }
        Ok(Support::Given)
    }

    pub fn get(&self, key: Expr) -> Option<String> {
        match &*key.source() {
            ":print-success" => Some(self.print_success.to_string()),
            ":produce-models" | ":produce-unsat-cores" | ":produce-unsat-assumptions" => {
                Some("true".into())
            }
            name if TIMEOUTS.contains(&name) => {
                Some(self.timeout.unwrap_or_default().as_millis().to_string())
            }
            _ => None,
        }
    }
}
