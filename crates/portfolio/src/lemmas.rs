//! The search for lemmas as an engine. The kernel checks each lemma as it is found, so that it can
//! be reported, and offered to later queries, however this one ends.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::certify_theorem;
use oscsat_kernel::Rejection;
use oscsat_lemma::{Method, Miss, Observer, Offer, discover};
use oscsat_logic::{Pool, Problem};
use oscsat_proof::Refutation;
use oscsat_render::conjunction;
use oscsat_smtlib::read_sentences;
use oscsat_tuning as tuning;

use crate::library::{Library, Theorems};
use crate::{Analysis, Guess, Lemma, Request, Roster};

/// Checks and publishes what one search finds, and brings it what others have.
struct Reporter<'a> {
    /// The problem, but for its pool, which the search has.
    problem: &'a mut Problem,
    analysis: &'a Analysis,
    roster: &'a Roster,
    library: &'a Library,
    /// How many of the library's sentences it has looked at, and those that came from this search.
    sentences_read: usize,
    own: Vec<String>,
    rejection: Option<Rejection>,
}

impl Observer for Reporter<'_> {
    fn proved(&mut self, pool: &Pool, proof: &Refutation, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(4 * pool.size())?;
        let assertions = self.problem.assertions.clone();
        let mut problem = Problem { pool: pool.clone(), assertions, ..Problem::default() };
        let mut needed = proof.clone();
        needed.drop_unused_theorems();
        match certify_theorem(&mut problem, self.analysis.grounds(), &needed, budget) {
            Err(Rejection::Stopped(stop)) => return Err(stop),
            result => self.rejection = result.err(),
        }
        if let Some(theorem) = proof.proved().last().filter(|_| self.rejection.is_none()) {
            let lemmas = Lemma::all(&mut problem.pool, &theorem.statements);
            let sentences = lemmas.iter().filter_map(|lemma| lemma.smtlib.clone()).collect_vec();
            self.own.extend(sentences.iter().cloned());
            self.library.add(Theorems { pool: pool.clone(), steps: proof.clone() }, sentences);
            self.roster.record().progress.add(lemmas);
        }
        Ok(self.rejection.is_none())
    }

    fn missed(&mut self, pool: &mut Pool, miss: Option<&Miss>) {
        self.roster.record().progress.nearest = miss.and_then(|miss| {
            let lemma = Lemma::all(pool, std::slice::from_ref(&miss.statement)).pop()?;
            Some(Guess { lemma, case: conjunction(pool, &miss.case) })
        });
    }

    fn news(&mut self, pool: &mut Pool, budget: &Budget) -> Vec<Offer> {
        let mut texts = self.library.sentences_after(self.sentences_read);
        self.sentences_read += texts.len();
        texts.retain(|text| !self.own.contains(text));
        std::mem::swap(pool, &mut self.problem.pool);
        let offers = borrowed(self.problem, &texts, budget);
        std::mem::swap(pool, &mut self.problem.pool);
        offers
    }
}

/// Those of the lemmas `texts` that can be read in `problem`.
fn borrowed(problem: &mut Problem, texts: &[String], budget: &Budget) -> Vec<Offer> {
    let sentences = texts.iter().filter_map(|text| read_sentences(problem, text, budget).ok());
    sentences.flatten().map(|sentence| Offer { sentence, is_users: false }).collect()
}

/// A refutation with lemmas, unless the search gives up.
pub(crate) fn search(
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    method: Method,
    library: &Library,
    budget: &Budget,
) -> Result<Option<Refutation>, Rejection> {
    // One search tries the offers, and the other hears of those that it proves.
    let mut offers = Vec::new();
    if method == Method::Scenes {
        offers.extend(problem.lemmas.iter().map(|&sentence| Offer { sentence, is_users: true }));
        offers.extend(borrowed(problem, &request.remembered, budget));
    } else {
        budget.spend(tuning::race::invariants_delay())?;
    }
    let mut pool = std::mem::take(&mut problem.pool);
    let assertions = problem.assertions.clone();
    let definitions = problem.definitions.clone();
    let setting = analysis.setting(&assertions, &definitions);
    let mut reporter = Reporter {
        problem,
        analysis,
        roster: &request.roster,
        library,
        sentences_read: 0,
        own: Vec::new(),
        rejection: None,
    };
    let refutation = discover(&mut pool, &setting, method, &offers, &mut reporter, budget);
    let rejection = reporter.rejection;
    problem.pool = pool;
    rejection.map_or(Ok(refutation?), Err)
}
