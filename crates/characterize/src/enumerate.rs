//! Lists the paper's characterizations, or the types, of a single-sorted formula.

use std::ops::ControlFlow;

use itertools::Itertools;
use oscsat_budget::Stop;
use oscsat_logic::{Order, Pool, Sort, Symbol, Term};
use oscsat_reduce::Reduced;

/// One choice that a characterization makes: exactly one of these literals holds.
#[derive(Clone, Debug)]
pub struct Question {
    /// The literals.
    pub answers: Vec<Term>,
    /// The answer `x = g`, which makes a characterization regular.
    pub regular: Option<Term>,
}

/// Tells which sets of literals can hold together.
pub trait Oracle {
    /// Whether `literals` can all hold.
    fn admits(&mut self, literals: &[Term]) -> Result<bool, Stop>;

    /// After a yes: whether `literal` holds in the model behind it.
    fn holds(&self, literal: Term) -> bool;
}

/// The symbols and ground terms that atoms are made of.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The order.
    pub order: Order,
    /// The ℓ unary functions.
    pub functions: Vec<Symbol>,
    /// The m unary predicates.
    pub predicates: Vec<Symbol>,
    /// The g ground terms.
    pub ground_terms: Vec<Term>,
}

impl Alphabet {
    /// The alphabet of the characterizations of a single-sorted formula.
    pub fn new(pool: &Pool, reduced: &Reduced) -> Self {
        let unary = pool
            .symbols_in(reduced.formulas())
            .into_iter()
            .filter(|&s| pool.info(s).domain.len() == 1);
        let (predicates, functions) =
            unary.partition(|&symbol| pool.info(symbol).range == Sort::BOOL);
        Self {
            order: reduced.order,
            functions,
            predicates,
            ground_terms: reduced.ground_terms.clone(),
        }
    }

    /// The smaller alphabet of its types: no functions, and only the cuts.
    pub fn of_types(pool: &Pool, reduced: &Reduced) -> Self {
        let predicates = reduced
            .applications
            .iter()
            .filter_map(|&atom| pool.head(atom))
            .sorted()
            .dedup()
            .collect();
        Self {
            order: reduced.order,
            functions: Vec::new(),
            predicates,
            ground_terms: reduced.cuts.clone(),
        }
    }

    /// The element, image and mixed atoms about `x`, in this order.
    pub fn questions(&self, pool: &mut Pool, x: Term) -> Vec<Question> {
        let elements =
            [x].into_iter().chain(self.functions.iter().map(|&f| pool.app(f, &[x]))).collect_vec();
        let compare = |pool: &mut Pool, a: Term, b: Term, is_regular: bool| {
            let answers =
                vec![self.order.less(pool, a, b), pool.eq(a, b), self.order.less(pool, b, a)];
            Question { regular: is_regular.then_some(answers[1]), answers }
        };
        let mut questions = Vec::new();
        for &element in &elements {
            questions.extend(
                self.ground_terms.iter().map(|&term| compare(pool, element, term, element == x)),
            );
            for &predicate in &self.predicates {
                let atom = pool.app(predicate, &[element]);
                questions.push(Question { answers: vec![atom, pool.not(atom)], regular: None });
            }
        }
        questions.extend(
            elements.iter().array_combinations().map(|[&a, &b]| compare(pool, a, b, false)),
        );
        questions
    }
}

impl Question {
    /// Calls `visit` with each way to answer all `questions` that `oracle` admits, as the number
    /// of each answer, in lexicographic order.
    pub fn enumerate(
        questions: &[Self],
        oracle: &mut dyn Oracle,
        mut visit: impl FnMut(&[usize]) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        let mut chosen = Vec::new();
        let mut literals = Vec::new();
        let mut next = 0;
        // Whether the oracle's last model has all of `literals`, and so vouches for one more.
        let mut has_model = oracle.admits(&[])?;
        if !has_model {
            return Ok(());
        }
        loop {
            let question = questions.get(chosen.len());
            if question.is_none() && visit(&chosen).is_break() {
                return Ok(());
            }
            if let Some(&answer) = question.and_then(|question| question.answers.get(next)) {
                literals.push(answer);
                chosen.push(std::mem::take(&mut next));
                has_model = has_model && oracle.holds(answer) || oracle.admits(&literals)?;
                if has_model {
                    continue;
                }
            }
            let Some(last) = chosen.pop() else { return Ok(()) };
            literals.pop();
            next = last + 1;
            has_model = false;
        }
    }
}
