//! Moves quantifiers inwards, so that `∀x,y. A(x) ∨ B(y)` is two formulas of one variable and a
//! Skolem function takes few arguments.

use oscsat_budget::{Budget, Stop};

use crate::nnf::Signed;
use crate::{Args, Entailment, Map, Op, Pass, Pool, Quantifier, Sort, Term, Uses, Warrant, deep};

/// Each variable is moved on its own, which is quadratic; larger blocks stay where they are.
const MAX_BLOCK: usize = 64;

/// One variable with its quantifier, on its way inwards.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binder {
    quantifier: Quantifier,
    var: Term,
}

impl Binder {
    fn around(self, pool: &mut Pool, body: Term) -> Term {
        pool.bind(self.quantifier, &[self.var], body)
    }
}

/// The state of the pass, shared by all formulas of a problem.
pub struct Miniscoper {
    innermost: Option<Sort>,
    memo: Map<Term, Term>,
    pushed: Map<(Binder, Term), Term>,
    /// Whether it notes each of its steps.
    explains: bool,
}

impl Miniscoper {
    /// Variables of the sort `innermost` are moved first, which separates as many as possible.
    pub fn new(innermost: Option<Sort>) -> Self {
        Self { innermost, memo: Map::default(), pushed: Map::default(), explains: false }
    }

    pub(crate) fn explaining(innermost: Option<Sort>) -> Self {
        Self { explains: true, ..Self::new(innermost) }
    }

    /// An equivalent of a formula in negation normal form.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        let result = self.narrow(pool, formula, budget)?;
        pool.note(Entailment::new(formula, result), Warrant::Pass(Pass::Miniscope(self.innermost)));
        Ok(result)
    }

    fn narrow(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if !pool.is_quantified(formula) {
            return Ok(formula);
        }
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let args = pool.map_args(formula, |pool, arg| self.narrow(pool, arg, budget))?;
        let result = match (pool.op(formula), &args[..]) {
            (Op::Bind(quantifier), &[ref vars @ .., body]) if vars.len() <= MAX_BLOCK => {
                let result = self.push_all(pool, quantifier, vars.into(), body, budget)?;
                if self.explains {
                    let narrowed_inside = pool.weaken(formula, &args);
                    pool.note_chain([formula, narrowed_inside, result]);
                }
                result
            }
            _ if self.explains => pool.weaken(formula, &args),
            _ => pool.rebuild(formula, &args),
        };
        self.memo.insert(formula, result);
        Ok(result)
    }

    /// Moves the variables of a block into its body, those that fewest parts use first.
    fn push_all(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        mut vars: Args,
        mut body: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let parts = pool.operands(Signed::new(body, true)).parts;
        let uses = |var| parts.iter().filter(|part| pool.mentions(part.formula, var)).count();
        if vars.len() > 1 {
            vars.sort_by_cached_key(|&v| (Some(pool.sort(v)) != self.innermost, uses(v)));
        }
        let block = self.explains.then(|| pool.bind(quantifier, &vars, body));
        for (at, &var) in vars.iter().enumerate() {
            let binder = Binder { quantifier, var };
            let pushed = self.push(pool, binder, body, budget)?;
            if let Some(block) = block {
                let before = pool.bind(quantifier, &vars[at..], body);
                let after = note_innermost(pool, before, binder, &vars[at + 1..], body, pushed);
                pool.note_chain([block, before, after]);
            }
            body = pushed;
        }
        Ok(body)
    }

    fn push(
        &mut self,
        pool: &mut Pool,
        binder: Binder,
        body: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        if !pool.mentions(body, binder.var) {
            return Ok(body);
        }
        if pool.head(pool.atom_of(body)).is_some() {
            return Ok(binder.around(pool, body));
        }
        if let Some(&done) = self.pushed.get(&(binder, body)) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let distributes = if binder.quantifier == Quantifier::Forall { Op::And } else { Op::Or };
        let result = deep(|| match pool.op(body) {
            op if op == distributes => self.distribute(pool, binder, body, budget),
            Op::And | Op::Or => self.confine(pool, binder, body, budget),
            Op::Bind(inner) if inner == binder.quantifier => {
                self.commute(pool, binder, body, budget)
            }
            _ => Ok(binder.around(pool, body)),
        })?;
        self.pushed.insert((binder, body), result);
        Ok(result)
    }

    /// `∀x. A ∧ B` is `(∀x. A) ∧ (∀x. B)`.
    fn distribute(
        &mut self,
        pool: &mut Pool,
        binder: Binder,
        body: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let parts = pool.map_args(body, |pool, part| self.push(pool, binder, part, budget))?;
        let result = pool.rebuild(body, &parts);
        if self.explains {
            let pairs = pool.args(body).iter().zip(parts);
            let moves = pairs.map(|(&part, pushed)| Entailment::new(part, pushed)).collect();
            note_shift(pool, binder, body, result, moves);
        }
        Ok(result)
    }

    /// `∀x. A ∨ B(x)` is `A ∨ ∀x. B(x)`.
    fn confine(
        &mut self,
        pool: &mut Pool,
        binder: Binder,
        body: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let op = pool.op(body);
        let mut parts = pool.flatten(op, body);
        let first = parts.iter().position(|&part| pool.mentions(part, binder.var)).unwrap_or(0);
        let users: Args = parts.extract_if(.., |part| pool.mentions(*part, binder.var)).collect();
        let inside = pool.junction(op, users.iter().copied());
        let bound = match users[..] {
            [only] => self.push(pool, binder, only, budget)?,
            _ => binder.around(pool, inside),
        };
        parts.insert(first, bound);
        let result = pool.junction(op, parts);
        if self.explains {
            note_shift(
                pool,
                binder,
                body,
                result,
                Uses::from_elem(Entailment::new(inside, bound), 1),
            );
        }
        Ok(result)
    }

    /// Moves past a block of the same quantifier, and joins the block if it gets no further.
    fn commute(
        &mut self,
        pool: &mut Pool,
        binder: Binder,
        block: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars: Args = pool.copy_args(block);
        let inner = vars.pop().unwrap_or(block);
        let pushed = self.push(pool, binder, inner, budget)?;
        let (more, matrix) = match pool.binder(pushed) {
            Some((quantifier, more, matrix)) if quantifier == binder.quantifier => (more, matrix),
            _ => (&[][..], pushed),
        };
        let result = pool.bind(binder.quantifier, &[&vars, more].concat(), matrix);
        if self.explains {
            let before = binder.around(pool, block);
            let nested = note_innermost(pool, before, binder, &vars, inner, pushed);
            pool.note_inside(nested, result, Entailment::new(matrix, matrix));
            pool.note_chain([before, nested, result]);
        }
        Ok(result)
    }
}

fn note_shift(pool: &mut Pool, binder: Binder, body: Term, result: Term, moves: Uses) {
    let before = binder.around(pool, body);
    pool.note(Entailment::new(before, result), Warrant::Shift(moves));
}

/// Notes that `before`, which binds `binder` and `others` over `body`, entails the formula that
/// binds only the others over `pushed`; and returns that.
fn note_innermost(
    pool: &mut Pool,
    before: Term,
    binder: Binder,
    others: &[Term],
    body: Term,
    pushed: Term,
) -> Term {
    let innermost = binder.around(pool, body);
    let reordered = pool.bind(binder.quantifier, others, innermost);
    let after = pool.bind(binder.quantifier, others, pushed);
    pool.note_inside(before, reordered, Entailment::new(body, body));
    if !others.is_empty() {
        pool.note_inside(reordered, after, Entailment::new(innermost, pushed));
    }
    pool.note_chain([before, reordered, after]);
    after
}
