//! An answer as one HTML page, beside its script. It loads nothing and runs nothing.

mod script;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::layout::fit_to_width;
pub use crate::overview::Paragraph;
use crate::svg::{Canvas, Graph, MARGIN};
use crate::text::escape;

const STYLE: &str = include_str!("style.css");
/// The width of SMT-LIB on the page.
const COLUMNS: usize = 72;

/// An assertion, by its line and in a few words.
#[derive(Clone, Debug)]
pub struct Citation {
    /// Where it starts.
    pub line: usize,
    /// The words.
    pub summary: String,
}

/// A lemma, an axiom, or the end of a proof.
#[derive(Clone, Debug, Default)]
pub struct Card {
    /// "Lemma 1".
    pub name: String,
    /// How it is proved.
    pub method: String,
    /// What it says, if anything.
    pub sentence: Option<String>,
    /// The same as an `assert`.
    pub smtlib: Option<String>,
    /// The positions of the earlier cards that it rests on.
    pub needs: Vec<usize>,
    /// The assertions that it uses.
    pub uses: Vec<Citation>,
}

/// What a page shows.
#[derive(Default)]
pub struct Report<'a> {
    /// The name of the script.
    pub title: &'a str,
    /// Its text.
    pub script: &'a str,
    /// `sat`, `unsat` or `unknown`.
    pub verdict: String,
    /// Sentences on what that means.
    pub remarks: Vec<String>,
    /// The steps of a proof, or the lemmas so far.
    pub steps: Vec<Card>,
    /// The induction axioms and principles.
    pub axioms: Vec<Card>,
    /// What to read first about a model.
    pub lead: Vec<Paragraph>,
    /// The line of the goal that fails in it.
    pub goal: Option<usize>,
    /// Its drawing, in SVG.
    pub figure: Option<String>,
    /// The model in SMT-LIB.
    pub model: Option<String>,
}

fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>", text.lines().map(escape).join("\n"))
}

impl Report<'_> {
    /// The page.
    pub fn to_html(&self) -> String {
        let [title, verdict] = [self.title, &self.verdict].map(escape);
        let remarks = self.remarks.iter().map(|remark| escape(remark)).join(" ");
        let highlight =
            |at| format!("body:has(#step-{at}:target) .step-{at} {{ background: #ffc9c0 }}\n");
        let highlights: String = (0..self.steps.len()).map(highlight).collect();
        let legend = match self.goal {
            Some(line) => &format!("The goal is at <a href=\"#line-{line}\">line {line}</a>."),
            None if self.marks().is_empty() => "",
            None => "The assertions used are marked. Click a step's name for its own.",
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{verdict}: {title}</title>\n<style>\n{STYLE}{highlights}</style>\n</head>\n<body>\n\
             <header><h1><span class=\"verdict {verdict}\">{verdict}</span>{title}</h1><p class=\"aside\">{remarks}</p></header>\n\
             <main>\n<section id=\"evidence\">\n{}</section>\n\
             <section id=\"script\">\n<h2>Script</h2><p class=\"aside\">{legend}</p>\n{}</section>\n</main>\n</body>\n</html>\n",
            self.evidence(),
            script::listing(self.script, &self.marks()),
        )
    }

    /// For each line that is cited, a class for each step that does so.
    fn marks(&self) -> BTreeMap<usize, String> {
        let mut marks: BTreeMap<_, _> =
            self.goal.map(|line| (line, String::new())).into_iter().collect();
        for (at, step) in self.steps.iter().enumerate() {
            for Citation { line, .. } in &step.uses {
                *marks.entry(*line).or_default() += &format!("step-{at} ");
            }
        }
        marks
    }

    fn evidence(&self) -> String {
        let mut out = String::new();
        for Paragraph { title, lines } in &self.lead {
            out += &format!("<h2>{}</h2>\n", escape(title));
            out.extend(
                lines.iter().map(|line| format!("<p class=\"formula\">{}</p>\n", escape(line))),
            );
        }
        out.extend(
            self.figure.iter().map(|svg| format!("<h2>Model</h2>\n<figure>{svg}</figure>\n")),
        );
        if let Some(model) = &self.model {
            let state = if self.figure.is_none() { " open" } else { "" };
            out += &format!(
                "<details{state}><summary>The model in SMT-LIB</summary>{}</details>\n",
                preformatted(model)
            );
        }
        if self.steps.iter().any(|step| !step.needs.is_empty()) {
            out +=
                &format!("<h2>What rests on what</h2>\n<figure>{}</figure>\n", self.dependencies());
        }
        for (heading, kind, cards) in
            [("Steps", "step", &self.steps), ("Axioms", "axiom", &self.axioms)]
        {
            out.extend((!cards.is_empty()).then(|| format!("<h2>{heading}</h2>\n")));
            out.extend(
                cards.iter().enumerate().map(|(at, card)| self.card(&format!("{kind}-{at}"), card)),
            );
        }
        out
    }

    fn card(&self, id: &str, card: &Card) -> String {
        let [name, method] = [&card.name, &card.method].map(|it| escape(it));
        let mut out = format!("<article id=\"{id}\">\n<h3><a href=\"#{id}\">{name}</a></h3>\n");
        out.extend(
            card.sentence.iter().map(|it| format!("<p class=\"formula\">{}</p>\n", escape(it))),
        );
        let link =
            |&at: &usize| format!("<a href=\"#step-{at}\">{}</a>", escape(&self.steps[at].name));
        let needs = (!card.needs.is_empty())
            .then(|| format!(" It rests on {}.", card.needs.iter().map(link).join(", ")));
        out += &format!("<p class=\"aside\">{method}{}</p>\n", needs.unwrap_or_default());
        if !card.uses.is_empty() {
            let item = |Citation { line, summary }: &Citation| {
                format!("<li><a href=\"#line-{line}\">line {line}</a>: {}</li>\n", escape(summary))
            };
            let items: String = card.uses.iter().map(item).collect();
            out += &format!(
                "<details><summary>Assertions used: {}</summary><ul>\n{items}</ul></details>\n",
                card.uses.len()
            );
        }
        if let Some(smtlib) = &card.smtlib {
            let text = preformatted(&fit_to_width(smtlib, COLUMNS));
            out += &format!("<details><summary>SMT-LIB</summary>{text}</details>\n");
        }
        out + "</article>\n"
    }

    /// The steps as a graph, each to the right of those that it rests on.
    fn dependencies(&self) -> String {
        let mut depths: Vec<usize> = Vec::new();
        for step in &self.steps {
            depths.push(
                step.needs.iter().filter_map(|&at| depths.get(at)).max().map_or(0, |it| it + 1),
            );
        }
        let order = (0..depths.len()).sorted_by_key(|&at| depths[at]).collect_vec();
        let names =
            |column: &[usize]| column.iter().map(|&at| self.steps[at].name.clone()).collect();
        let graph =
            Graph::columns(order.chunk_by(|&a, &b| depths[a] == depths[b]).map(names).collect());
        let places = (0..order.len()).sorted_by_key(|&place| order[place]).collect_vec();
        let mut edges = Vec::new();
        for (at, step) in self.steps.iter().enumerate() {
            edges.extend(step.needs.iter().map(|&need| [places[need], places[at]]));
        }
        let mut canvas = Canvas::default();
        canvas.place(&graph.draw(&edges), MARGIN / 2, MARGIN / 2);
        canvas.finish()
    }
}
