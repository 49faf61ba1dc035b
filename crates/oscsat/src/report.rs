//! An answer as a page.

use std::io::Read;
use std::ops::Range;

use itertools::Itertools;
use oscsat_logic::Map;
use oscsat_proof::{Claim, Source, Step};
use oscsat_render::assertion_summary;
use oscsat_render::report::{Card, Citation, Report};

use crate::lemmas::method;
use crate::{Answer, Lemma, Model, Proof, UsedAssertion};

fn lemma_card(at: usize, lemma: &Lemma) -> Card {
    Card {
        name: format!("Lemma {}", at + 1),
        method: format!("Proved {}.", method(lemma)),
        sentence: Some(lemma.sentence.clone()),
        smtlib: lemma.smtlib.as_ref().map(|formula| format!("(assert {formula})")),
        ..Card::default()
    }
}

impl Proof {
    /// The script's assertions among the facts of `step`.
    fn citations(&self, step: &Step) -> Vec<Citation> {
        let problem = &self.trimmed.problem;
        let stated = step.facts.iter().filter_map(|fact| match fact.source {
            Source::Assertion(id) => problem.assertions.get(id.index()),
            _ => None,
        });
        let lines = stated.unique_by(|it| it.line).sorted_by_key(|it| it.line);
        lines
            .map(|it| Citation { line: it.line, summary: assertion_summary(&problem.pool, it) })
            .collect()
    }

    /// A card for each lemma, and one for the rest of the proof.
    fn step_cards(&self) -> Vec<Card> {
        let refutation = &self.trimmed.refutation;
        let mut cards =
            self.lemmas().iter().enumerate().map(|(at, it)| lemma_card(at, it)).collect_vec();
        let mut end = Card {
            name: "Contradiction".into(),
            method: "The assertions cannot all hold.".into(),
            ..Card::default()
        };
        // The lemmas that each claim stands for. One induction may prove several.
        let mut lemmas = Map::<Claim, Range<usize>>::default();
        let mut count = 0;
        for step in &refutation.steps {
            let claims = step.facts.iter().filter_map(|fact| lemmas.get(&fact.source.claim()?));
            let needs = claims.cloned().flatten().sorted().dedup().collect_vec();
            let Claim::Theorem(id) = step.claim else {
                end.needs = end.needs.into_iter().merge(needs).dedup().collect();
                continue;
            };
            let own = count..count + refutation.theorems[id.index()].statements.len();
            for card in &mut cards[own.clone()] {
                card.needs.clone_from(&needs);
                card.uses = self.citations(step);
            }
            count = own.end;
            lemmas.insert(step.claim, own);
        }
        // It also gets what no step cites, such as the axioms of an order.
        let last_steps =
            refutation.steps.iter().filter(|it| !matches!(it.claim, Claim::Theorem(_)));
        let own = last_steps.flat_map(|step| self.citations(step)).map(|it| it.line).collect_vec();
        let is_cited = |line| cards.iter().flat_map(|card| &card.uses).any(|it| it.line == line);
        let rest =
            self.assertions().iter().filter(|it| own.contains(&it.line) || !is_cited(it.line));
        let cite = |it: &UsedAssertion| Citation { line: it.line, summary: it.summary.clone() };
        end.uses = rest.map(cite).collect();
        cards.push(end);
        cards
    }

    fn axiom_cards(&self) -> Vec<Card> {
        let inductions = self.axioms().iter().map(|axiom| Card {
            name: format!("Induction on {}", axiom.order),
            sentence: Some(axiom.sentence().into()),
            smtlib: Some(axiom.to_smtlib().into()),
            ..Card::default()
        });
        let principles = self.principles().iter().map(|principle| Card {
            name: "Finiteness".into(),
            sentence: Some(principle.sentence().into()),
            smtlib: principle.to_smtlib().map(String::from),
            ..Card::default()
        });
        inductions.chain(principles).collect()
    }
}

impl Model {
    fn fill(&self, report: &mut Report) {
        report.model = Some(self.to_string());
        if self.has_theories() {
            report.remarks.push("The model has been checked. That rests on Z3.".into());
            return;
        }
        let view = self.view();
        report.remarks.push("The model has been checked against the assertions.".into());
        report.lead = view.lead();
        report.figure = Some(view.figure());
        report.goal = view.goal_line();
    }
}

impl Answer {
    /// One self-contained HTML page with the evidence, beside the `script` that it is about. That
    /// may be in any encoding that is read.
    pub fn to_html(&self, title: &str, script: &[u8]) -> String {
        let mut bytes = Vec::new();
        // Reading from memory cannot fail.
        _ = oscsat_smtlib::decode(script).and_then(|mut text| text.read_to_end(&mut bytes));
        let script = &oscsat_smtlib::text(&bytes);
        let mut report =
            Report { title, script, verdict: self.verdict.to_string(), ..Report::default() };
        let orders = self.solved.iter().flat_map(|solved| solved.order_names()).join(", ");
        let about = if orders.is_empty() { orders } else { format!(", for {orders}") };
        report.remarks.push(format!("Under the semantics {}{about}.", self.semantics()));
        report.remarks.extend(self.reason().map(|reason| format!("The reason: {reason}.")));
        self.model().into_iter().for_each(|model| model.fill(&mut report));
        match self.proof() {
            Ok(Some(proof)) => {
                report.remarks.extend(proof.remarks());
                report.steps = proof.step_cards();
                report.axioms = proof.axiom_cards();
            }
            Ok(None) => {}
            Err(error) => report
                .remarks
                .push(format!("The verdict stands, but its proof was not written out: {error}.")),
        }
        if let Some(progress) = self.progress() {
            report
                .steps
                .extend(progress.lemmas.iter().enumerate().map(|(at, it)| lemma_card(at, it)));
            report.steps.extend(progress.nearest.iter().map(|guess| Card {
                name: "The nearest guess".into(),
                method: format!("Not proved {}.", method(&guess.lemma)),
                ..lemma_card(0, &guess.lemma)
            }));
        }
        report.to_html()
    }
}
