//! `oscsat solve` on one script.

use std::cell::Cell;
use std::io::{IsTerminal, stderr};
use std::path::Path;

use crate::{Answer, Error, Event, Incident, Model, Semantics, Session, Verdict};
use itertools::Itertools;

use super::cli::{Choice, Drawing, Solve, misuse};
use super::clients::Client;
use super::console::{
    Status, Transcript, error_json, note, open, origin, print_fitted, reply, save,
};
use super::progress::Progress;
use super::{batch, console, lemma_log};

const MAX_UNREAD_INCIDENTS: usize = 16;

pub fn run(arguments: &Solve, client: Client) -> Status {
    if arguments.semantics == Some(Choice::All)
        && (arguments.wants_evidence() || arguments.minimize)
    {
        misuse("--semantics all prints only verdicts; choose one semantics to get evidence");
    }
    match &arguments.files[..] {
        [] => script(arguments, client, Path::new("-")),
        [file] if !file.is_dir() => script(arguments, client, file),
        _ => batch::run(arguments),
    }
}

fn script(arguments: &Solve, client: Client, path: &Path) -> Status {
    let progress = Progress::new(arguments.common.timeout.is_some());
    let options = arguments
        .options()
        .monitor(progress.monitor.clone())
        .finite_models_only(client.is_verifier);
    let options = if client.is_verifier { options.every_order(true) } else { options };
    let transcript = Transcript::default();
    let input = match open(path) {
        Ok(input) if arguments.report.is_some() => transcript.record(input),
        Ok(input) => input,
        Err(status) => return status,
    };
    let mut session =
        client.dialect.into_iter().fold(Session::new(input, options), Session::imitate);
    let reporter = Reporter {
        arguments,
        client,
        origin: origin(path),
        progress,
        transcript,
        incidents: Cell::new(0),
    };
    let status = reporter.follow(&mut session);
    // Freeing a large problem takes time, and the process is about to end.
    std::mem::forget(session);
    status
}

struct Reporter<'a> {
    arguments: &'a Solve,
    client: Client,
    origin: String,
    progress: Progress,
    /// The script, if there is to be a report.
    transcript: Transcript,
    /// How many incidents there have been.
    incidents: Cell<usize>,
}

impl Reporter<'_> {
    /// Runs `session` to its end, or until Ctrl-C.
    fn follow(&self, session: &mut Session) -> Status {
        let mut status = Status::Success;
        let mut has_checked = false;
        while let Some(event) = session.advance() {
            let outcome = match event {
                Event::CheckSat => {
                    has_checked = true;
                    self.check(session)
                }
                Event::Error(error) => Err(error),
                Event::Warning(text) => {
                    self.remark(format!("warning: {text}"));
                    continue;
                }
                // With --json, every line is JSON.
                Event::Reply(_) if self.arguments.json => continue,
                Event::Reply(text) => {
                    reply(text);
                    continue;
                }
            };
            status = status.max(outcome.unwrap_or_else(|error| self.error(&error)));
            if self.progress.monitor.is_interrupted() {
                break;
            }
        }
        if !has_checked && status == Status::Success {
            self.remark(format!(
                "warning: {} has no (check-sat), so nothing was solved",
                self.origin
            ));
        }
        status
    }

    fn error(&self, error: &Error) -> Status {
        reply(if self.arguments.json {
            error_json(&error.to_string(), error.position()).to_string()
        } else {
            error.reply()
        });
        self.remark(error.render(&self.origin));
        Status::BadInput
    }

    /// A verifier never reads standard error, and a full pipe would block both.
    fn remark(&self, text: impl std::fmt::Display) {
        if !self.client.is_verifier {
            note(text);
        }
    }

    /// A fault must be heard of, by a verifier's user too. So it gets a few, which fit into a pipe.
    fn incident(&self, incident: &Incident) {
        let told = self.incidents.replace(self.incidents.get() + 1);
        if !self.client.is_verifier || told < MAX_UNREAD_INCIDENTS {
            note(format!("warning: {incident}"));
        }
    }

    fn check(&self, session: &mut Session) -> Result<Status, Error> {
        let Solve { json, no_evidence, semantics, stats, .. } = *self.arguments;
        if semantics == Some(Choice::All)
            && let Ok(problem) = session.problem()
        {
            let table = self.progress.during(|| problem.solve_all(&session.options()))?;
            reply(if json { table.to_json() } else { table.to_string().trim_end().into() });
            return Ok(Status::Success);
        }
        let answer = self.progress.during(|| session.check())?;
        reply(match (json, no_evidence) {
            (true, false) => self.progress.during(|| answer.to_json()),
            (true, true) => answer.to_json_without_evidence(),
            (false, _) => answer.verdict().to_string(),
        });
        answer.statistics().incidents.iter().for_each(|incident| self.incident(incident));
        answer.reason().into_iter().for_each(|reason| self.remark(format!("unknown: {reason}")));
        lemma_log::append(answer);
        if stats {
            note(statistics(answer));
        }
        let status = match answer.verdict() {
            Verdict::Sat => self.model(answer),
            Verdict::Unsat => self.proof(answer).max(self.store(answer)),
            Verdict::Unknown(_) => {
                self.progress_made(answer);
                Status::Success
            }
        };
        console::flush();
        Ok(status.max(self.report(answer)))
    }

    fn report(&self, answer: &Answer) -> Status {
        let Some(path) = &self.arguments.report else { return Status::Success };
        let script = self.transcript.bytes();
        save(path, &self.progress.during(|| answer.to_html(&self.origin, &script)))
    }

    /// After `unknown`: on standard output if it was asked for, and else as a remark.
    fn progress_made(&self, answer: &Answer) {
        match answer.explain_progress() {
            Some(text) if self.arguments.explain => print_fitted(&text),
            Some(text) if !self.arguments.json => self.remark(text.trim_end()),
            _ => {}
        }
    }

    fn model(&self, answer: &Answer) -> Status {
        let Solve { model: wants_model, explain, minimize, draw, certificate, proof, .. } =
            self.arguments;
        if proof.is_some() {
            note("warning: no proof is written, because the verdict is sat");
        }
        if certificate.is_some() {
            note("warning: no certificate is written, because the verdict is sat");
        }
        let may_hint = answer.semantics() == Semantics::Standard
            && answer.has_infinite_model()
            && stderr().is_terminal();
        let is_wanted = *wants_model || *explain || *minimize || draw.is_some() || may_hint;
        let Some(model) = is_wanted.then(|| self.progress.during(|| answer.model())).flatten()
        else {
            return Status::Success;
        };
        if may_hint && !model.is_finite() {
            note(hint(model));
        }
        if *minimize && !model.is_minimal() {
            note(
                "warning: the model is not known to be smallest: it is infinite, or a limit was reached",
            );
        }
        if *wants_model {
            reply(model.to_smtlib(self.client.dialect.unwrap_or_default()));
        }
        if *explain {
            print_fitted(&model.explain());
        }
        match draw {
            Some(_) if model.has_theories() => {
                note("warning: nothing is drawn, because the model has theories");
                Status::Success
            }
            Some(Drawing::Svg(path)) => save(path, &model.to_svg()),
            Some(Drawing::Dot(path)) => save(path, &model.to_dot()),
            None => Status::Success,
        }
    }

    fn store(&self, answer: &Answer) -> Status {
        let Some(path) = &self.arguments.proof else { return Status::Success };
        let text = self.progress.during(|| answer.to_proof_file());
        text.map_or(Status::Success, |text| save(path, &text))
    }

    fn proof(&self, answer: &Answer) -> Status {
        let Solve { explain, certificate, draw, .. } = self.arguments;
        if draw.is_some() {
            note("warning: nothing is drawn, because the verdict is unsat");
        }
        if !explain && certificate.is_none() {
            return Status::Success;
        }
        match self.progress.during(|| answer.proof()) {
            Ok(Some(proof)) => {
                if *explain {
                    print_fitted(&proof.explain());
                }
                certificate
                    .as_ref()
                    .map_or(Status::Success, |path| save(path, &proof.certificate()))
            }
            Ok(None) => Status::Success,
            Err(error) => {
                note(format!(
                    "warning: the verdict stands, but its proof was not written out: {error}"
                ));
                Status::Success
            }
        }
    }
}

fn hint(model: &Model) -> String {
    let excluding =
        model.excluded_by().into_iter().map(|semantics| format!("--semantics {semantics}"));
    format!("note: the model is infinite, and would be excluded by {}", excluding.format(", "))
}

fn statistics(answer: &Answer) -> String {
    let statistics = answer.statistics();
    format!(
        "(:engine {} :seconds {:.3} :queries {} :lemmas {} :inductions {})",
        statistics.engine.map_or("none".into(), |engine| engine.to_string()),
        statistics.time.as_secs_f64(),
        statistics.queries,
        statistics.lemmas,
        statistics.inductions,
    )
}
