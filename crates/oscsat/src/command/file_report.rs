//! What the process for one file of a batch has printed.

use std::io;
use std::path::Path;
use std::process::Output;

use itertools::Itertools;
use serde_json::Value;

use super::cli::{Choice, Solve};
use super::console::error_json;

/// The lines of JSON for one file: one for each `check-sat` or error.
pub struct FileReport {
    lines: Vec<Value>,
}

impl FileReport {
    pub fn new(output: io::Result<Output>, is_json: bool) -> Self {
        let failure =
            |message: &str| error_json(message.trim().trim_start_matches("error: "), None);
        let output = match output {
            Ok(output) => output,
            Err(error) => return Self { lines: vec![failure(&error.to_string())] },
        };
        let stdout = String::from_utf8_lossy(&output.stdout);
        let stderr = String::from_utf8_lossy(&output.stderr);
        let mut lines: Vec<Value> =
            stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        match output.status.code() {
            Some(0) if lines.is_empty() && is_json => {
                lines.push(serde_json::json!({ "version": crate::JSON_VERSION, "verdict": null }))
            }
            Some(0) => {}
            Some(_) if !lines.is_empty() => {}
            Some(_) => lines.push(failure(stderr.lines().next().unwrap_or_default())),
            None => lines.push(failure(&format!("the solver was ended ({})", output.status))),
        }
        Self { lines }
    }

    fn answers(&self) -> impl Iterator<Item = &Value> {
        self.lines.iter().flat_map(|line| {
            line["verdicts"].as_array().map_or(std::slice::from_ref(line), Vec::as_slice)
        })
    }

    pub fn has_timeout(&self) -> bool {
        self.answers().any(|answer| answer["reason"]["code"] == "timeout")
    }

    pub fn incidents(&self) -> impl Iterator<Item = &str> {
        let lists = self.lines.iter().filter_map(|line| line["statistics"]["incidents"].as_array());
        lists.flatten().filter_map(Value::as_str)
    }

    pub fn error(&self) -> Option<&str> {
        self.lines.iter().find_map(|line| line["error"]["message"].as_str())
    }

    pub fn text(self, file: &Path, arguments: &Solve) -> String {
        let name = file.display().to_string();
        if arguments.json {
            let named = |mut line: Value| {
                line["file"] = name.as_str().into();
                line
            };
            return self.lines.into_iter().map(named).join("\n");
        }
        let verdict = |answer: &Value| {
            let semantics =
                answer["semantics"].as_str().filter(|_| arguments.semantics == Some(Choice::All));
            let reason = answer["reason"]["message"].as_str().map(|reason| format!(" ({reason})"));
            let verdict = answer["verdict"].as_str().unwrap_or("n/a");
            format!(
                "{}{verdict}{}",
                semantics.map(|name| format!("{name}=")).unwrap_or_default(),
                reason.unwrap_or_default()
            )
        };
        let outcome = match self.error() {
            Some(message) => format!("error: {message}"),
            None if self.lines.is_empty() => "no check-sat".into(),
            None => self.answers().map(verdict).join(" "),
        };
        format!("{name}: {outcome}").replace(char::is_control, " ")
    }
}
