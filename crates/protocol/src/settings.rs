//! The options that a script sets. Those that mean nothing here are accepted silently.

use std::time::Duration;

use oscsat_smtlib::{Error, Expr};

#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub print_success: bool,
    pub timeout: Option<Duration>,
}

/// Z3's name for the timeout, and cvc5's two.
const TIMEOUTS: [&str; 3] = [":timeout", ":tlimit-per", ":tlimit"];

impl Settings {
    pub fn set(&mut self, key: Expr, value: Expr) -> Result<(), Error> {
        if key.is(":print-success") {
            self.print_success = value.boolean()?;
        } else if TIMEOUTS.iter().any(|name| key.is(name)) {
            self.timeout =
                Some(value.numeral()?).filter(|&millis| millis > 0).map(Duration::from_millis);
        }
        Ok(())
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
