//! Refutations as SMT-LIB scripts in which every `check-sat` must answer `unsat`.
//!
//! The queries are parted by `(reset)`, the one way to ask several that every solver has without
//! an option. So each declares what it needs, and can be replayed alone.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Problem, Sort, Symbol, Term};
use oscsat_proof::{Claim, Fact, Lemma, LemmaId, Refutation, Source, Step, TheoremId};
use oscsat_smtlib::{Preamble, Printer};

use crate::explain::axiom_sentence;
use crate::math::math;
use crate::script::sorts_of;
use crate::text::comment;

struct Writer<'a> {
    problem: &'a mut Problem,
    refutation: &'a Refutation,
    /// The symbol that abbreviates each lemma that is proved.
    lemmas: Map<LemmaId, Symbol>,
    /// The constant that stands for a lemma's variable while it is proved.
    constants: Map<Term, Term>,
}

/// A formula of a query, and why it may be assumed.
struct Premise {
    formula: Term,
    justification: String,
}

/// A lemma, and the symbol that stands for it.
struct Abbreviation<'a> {
    symbol: Symbol,
    lemma: &'a Lemma,
}

fn lemma_of(fact: &Fact) -> Option<LemmaId> {
    match fact.source {
        Source::Lemma(id) | Source::Denial(id) | Source::Hypothesis(id, _) => Some(id),
        _ => None,
    }
}

impl Writer<'_> {
    fn closed(&mut self, term: Term) -> Term {
        let pool = &mut self.problem.pool;
        let vars = pool.free(term).to_vec();
        let constant = |&var: &Term| {
            *self.constants.entry(var).or_insert_with(|| pool.fresh_app("x", &[], pool.sort(var)))
        };
        let constants = vars.iter().map(constant).collect_vec();
        pool.substitute(term, &vars, &constants)
    }

    /// The fact as it is asserted: a lemma goes by its name, so that it is stated only once.
    fn formula(&mut self, fact: &Fact) -> Term {
        let pool = &mut self.problem.pool;
        let formula =
            match (fact.source, lemma_of(fact).map(|id| pool.app(self.lemmas[&id], &fact.at))) {
                (Source::Denial(_), Some(lemma)) => pool.not(lemma),
                (Source::Hypothesis(_, axiom), Some(lemma)) => {
                    let beyond = axiom.order.beyond(pool, axiom.direction, fact.at[0], axiom.var);
                    pool.implies(beyond, lemma)
                }
                (_, lemma) => lemma.unwrap_or(fact.formula),
            };
        self.closed(formula)
    }

    fn lemma_name(&self, id: LemmaId) -> &str {
        &self.problem.pool.info(self.lemmas[&id]).name
    }

    /// The number of a theorem among those that are proved, from 1.
    fn number(&self, id: TheoremId) -> usize {
        let claims = self.refutation.steps.iter().map(|step| step.claim);
        claims.filter(|claim| matches!(claim, Claim::Theorem(other) if *other <= id)).count()
    }

    fn justification(&mut self, fact: &Fact) -> String {
        let terms = fact.at.iter().map(|&term| self.closed(term)).collect_vec();
        let pool = &self.problem.pool;
        let source = match fact.source {
            Source::Assertion(id) => match self.problem.assertion(id).line {
                0 if self.problem.has_theories() => "arithmetic".into(),
                line => format!("the assertion at line {line}"),
            },
            Source::Lemma(id) => self.lemma_name(id).into(),
            Source::Denial(id) => format!("suppose that {} fails", self.lemma_name(id)),
            Source::Hypothesis(..) => "the induction hypothesis".into(),
            Source::Axiom(axiom) => format!("induction ({})", axiom_sentence(pool, &axiom)),
            Source::Case(number, None) | Source::Branch(number) => format!("case {}", number + 1),
            Source::Case(number, Some(axiom)) => {
                format!("case {}, by induction ({})", number + 1, axiom_sentence(pool, &axiom))
            }
            Source::Counterexample(id, None) => {
                format!("a counterexample to lemma {}", self.number(id))
            }
            Source::Counterexample(id, Some(axiom)) => format!(
                "a counterexample to lemma {}, by induction ({})",
                self.number(id),
                axiom_sentence(pool, &axiom)
            ),
            Source::Theorem(id) => format!("lemma {}", self.number(id)),
            Source::Principle(number) => {
                format!("finiteness, since case {} is impossible", number + 1)
            }
            Source::Refuted(number) => format!("case {} is impossible", number + 1),
        };
        if terms.is_empty() {
            source
        } else {
            format!("{source}, at {}", terms.iter().map(|&term| math(pool, term)).join(", "))
        }
    }

    fn heading(&self, step: &Step) -> String {
        let induction = |fact: &Fact| {
            if let Source::Hypothesis(_, axiom) = fact.source { Some(axiom) } else { None }
        };
        match step.claim {
            Claim::Lemma(id) => {
                let by =
                    step.facts.iter().find_map(induction).map(|a| {
                        format!(", by induction: {}", axiom_sentence(&self.problem.pool, &a))
                    });
                format!("{} holds of every element{}", self.lemma_name(id), by.unwrap_or_default())
            }
            Claim::Case(number) if self.refutation.goal.is_empty() => format!(
                "case {}, that {}, is impossible",
                number + 1,
                math(&self.problem.pool, step.supposition)
            ),
            Claim::Case(number) => {
                let is_case = |step: &&Step| matches!(step.claim, Claim::Case(_));
                let of = self.refutation.steps.iter().filter(is_case).count();
                let origins = self.refutation.goal.iter().map(|conjunct| conjunct.origin);
                let lines = origins.map(|id| self.problem.assertion(id).line);
                let lines = lines.dedup().join(", ");
                format!(
                    "case {} of {of} of the negated goal (line {lines}) is impossible",
                    number + 1
                )
            }
            Claim::Theorem(id) => format!(
                "lemma {}, that there is no case of {}",
                self.number(id),
                math(&self.problem.pool, step.supposition)
            ),
            Claim::Contradiction => "the assertions are contradictory".into(),
        }
    }

    fn query(&mut self, step: &Step) -> String {
        let premise =
            |fact| Premise { justification: self.justification(fact), formula: self.formula(fact) };
        let premises = step.facts.iter().map(premise).collect_vec();
        let abbreviation = |id: LemmaId| Abbreviation {
            symbol: self.lemmas[&id],
            lemma: &self.refutation.lemmas[id.index()],
        };
        let used = step.facts.iter().filter_map(lemma_of).sorted().dedup();
        let abbreviations = used.map(abbreviation).collect_vec();
        let statements = abbreviations.iter().map(|it| it.lemma.statement);
        let formulas = premises.iter().map(|it| it.formula).chain(statements).collect_vec();

        let pool = &self.problem.pool;
        if self.refutation.has_theories {
            let mut preamble = Preamble::new(pool, &[], &[], &formulas);
            let declarations = preamble.declarations(&[]);
            let assertions = assertions(&mut preamble.printer, &premises);
            return format!("(set-logic ALL)\n{declarations}{assertions}");
        }
        let symbols = pool.symbols_in(formulas.iter().copied());
        let mut printer = Printer::standalone(pool, &symbols);
        let mut out = format!("(set-logic {})\n", self.logic(&formulas));
        for sort in sorts_of(pool, &symbols, &formulas) {
            out += &(self.sort_declaration(&printer, sort) + "\n");
        }
        let is_abbreviation = |symbol| abbreviations.iter().any(|it| it.symbol == symbol);
        for &symbol in symbols.iter().filter(|&&symbol| !is_abbreviation(symbol)) {
            out += &(self.symbol_declaration(&printer, symbol) + "\n");
        }
        for Abbreviation { symbol, lemma } in abbreviations {
            out += &(printer.define_fun(symbol, &[lemma.var], lemma.statement) + "\n");
        }
        out + &assertions(&mut printer, &premises)
    }

    fn logic(&self, formulas: &[Term]) -> &'static str {
        let is_quantified = formulas.iter().any(|&it| self.problem.pool.is_quantified(it));
        match (is_quantified, self.refutation.orders.is_empty()) {
            (true, true) => "UF",
            (true, false) => "UFLIA",
            (false, true) => "QF_UF",
            (false, false) => "QF_UFLIA",
        }
    }

    /// A totally ordered sort is `Int`.
    fn sort_declaration(&self, printer: &Printer, sort: Sort) -> String {
        if self.refutation.orders.iter().any(|order| order.sort == sort) {
            format!("(define-sort {} () Int)", printer.sort(sort))
        } else {
            printer.declare_sort(sort)
        }
    }

    /// A total order is that of `Int`.
    fn symbol_declaration(&self, printer: &Printer, symbol: Symbol) -> String {
        let Some(order) = self.refutation.orders.iter().find(|order| order.symbol == symbol) else {
            return printer.declare_fun(symbol);
        };
        let name = printer.symbol(symbol);
        let sort = printer.sort(order.sort);
        let sign = if order.reflexive { "<=" } else { "<" };
        format!("(define-fun {name} ((a {sort}) (b {sort})) Bool ({sign} a b))")
    }
}

/// The end of a query: each formula under its justification.
fn assertions(printer: &mut Printer, premises: &[Premise]) -> String {
    let assertion = |Premise { formula, justification }: &Premise| {
        format!("{}(assert {})\n", comment(justification), printer.term(*formula))
    };
    premises.iter().map(assertion).collect::<String>() + "(check-sat)\n"
}

/// The certificate of `refutation`, whose terms are in the pool of `problem`.
pub fn certificate(problem: &mut Problem, refutation: &Refutation) -> String {
    let name = |pool: &mut Pool, id: LemmaId| {
        pool.fresh_symbol("lemma", &[pool.sort(refutation.lemmas[id.index()].var)], Sort::BOOL)
    };
    let used =
        refutation.facts().filter_map(lemma_of).chain(refutation.steps.iter().filter_map(|step| {
            match step.claim {
                Claim::Lemma(id) => Some(id),
                _ => None,
            }
        }));
    let lemmas = used.sorted().dedup().map(|id| (id, name(&mut problem.pool, id))).collect();
    let mut writer = Writer { problem, refutation, lemmas, constants: Map::default() };
    let mut out = comment("An oscsat certificate. Every query below must be unsat.");
    if !refutation.orders.is_empty() {
        out += &comment(
            "A totally ordered sort is read as Int, in which the terms of any one query fit.",
        );
    }
    let query = |(index, step): (usize, &Step)| {
        let heading = comment(&format!(
            "Step {} of {}: {}.",
            index + 1,
            refutation.steps.len(),
            writer.heading(step)
        ));
        format!("\n{heading}{}", writer.query(step))
    };
    out + &refutation.steps.iter().enumerate().map(query).join("(reset)\n")
}
