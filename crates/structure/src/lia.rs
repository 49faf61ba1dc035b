//! The paper's translation of a formula, in a symbolic structure, to linear integer arithmetic.
//!
//! A quantifier becomes a choice of node and an integer quantifier under the node's bound. It
//! serves where evaluation would try too many indices.

use itertools::Itertools;
use oscsat_budget::Stop;
use oscsat_logic::{Map, Sort, Symbol, deep};
use oscsat_z3::lia::{Formula, Int, with_z3};

use crate::program::{Code, Level, Slot};
use crate::structure::{Element, Image, Structure};
use crate::{
    Bound, Comparison, Condition, Evaluator, Goal, IndexTerm, Interpretation, Node, Nodes, Sign,
};

/// The value of a term under a condition. The cases of one term exclude each other.
#[derive(Clone)]
struct Case {
    guard: Formula,
    node: Node,
    index: Int,
}

struct Translation<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    values: Map<Slot, Case>,
}

impl Evaluator<'_> {
    /// The truth of a closed formula, by one query in LIA; `None` if Z3 gives up.
    pub fn decide_by_arithmetic(&mut self, goal: Goal) -> Result<Option<bool>, Stop> {
        with_z3(|| {
            let sentence = Translation { evaluator: self, values: Map::default() }.formula(goal)?;
            sentence.decide(self.budget)
        })
    }
}

fn index(term: IndexTerm, args: &[&Case]) -> Int {
    term.argument.map_or(Int::constant(term.offset), |at| args[at].index.plus(term.offset))
}

fn within(bound: Bound, index: &Int) -> Formula {
    let low = bound.low.map(|low| Int::constant(low).at_most(index));
    let high = bound.high.map(|high| index.at_most(&Int::constant(high)));
    Formula::all([low, high].into_iter().flatten())
}

fn condition(condition: &Condition, args: &[&Case]) -> Formula {
    let compare = |comparison: &Comparison| {
        let left = index(comparison.left, args);
        let right = index(comparison.right, args);
        match comparison.sign {
            Sign::Less => left.plus(1).at_most(&right),
            Sign::AtMost => left.at_most(&right),
            Sign::Equal => left.equals(&right),
            Sign::Differs => left.equals(&right).negated(),
        }
    };
    Formula::any(condition.0.iter().map(|all| Formula::all(all.iter().map(compare))))
}

/// The cases of a formula that is used as a value.
fn truth(formula: Formula) -> Vec<Case> {
    let cases = [formula.negated(), formula].into_iter().enumerate();
    let case = |(node, guard)| Case { guard, node: Node::new(node), index: Int::constant(0) };
    cases.map(case).filter(|case| !case.guard.is(false)).collect()
}

impl Case {
    fn of(element: Element, guard: Formula) -> Self {
        Self { guard, node: element.node, index: Int::constant(element.index) }
    }
}

/// The cases of the value that `image`, into `range`, gives at `args`.
fn image_at(structure: &Structure, range: Sort, image: &Image, args: &[&Case]) -> Vec<Case> {
    let node = image.node;
    let index = index(image.index, args);
    let Some(outside) = image.outside else {
        return vec![Case { guard: Formula::constant(true), node, index }];
    };
    let is_inside = within(structure.bound(range, node), &index);
    vec![Case::of(outside, is_inside.negated()), Case { guard: is_inside, node, index }]
}

/// The cases of the value of `symbol`, given one case of each argument.
fn values_at(structure: &Structure, symbol: Symbol, range: Sort, args: &[&Case]) -> Vec<Case> {
    let nodes: Nodes = args.iter().map(|arg| arg.node).collect();
    let values = match structure.interpretation(symbol) {
        None => None,
        Some(Interpretation::Function(entries)) => {
            entries.get(&nodes).map(|image| image_at(structure, range, image, args))
        }
        Some(Interpretation::Relation(entries)) => {
            entries.get(&nodes).map(|holds| truth(condition(holds, args)))
        }
        Some(Interpretation::Ranked { reflexive, ranks }) => {
            let holds = Condition::ranked(*reflexive, ranks, nodes[0], nodes[1]);
            Some(truth(condition(&holds, args)))
        }
    };
    values.unwrap_or_else(|| vec![Case::of(structure.first(range), Formula::constant(true))])
}

impl Translation<'_, '_> {
    fn formula(&mut self, goal: Goal) -> Result<Formula, Stop> {
        let cases = self.cases(goal)?.into_iter();
        Ok(Formula::any(cases.filter(|case| case.node.index() == 1).map(|case| case.guard)))
    }

    fn formulas(&mut self, goals: &[Goal]) -> Result<Vec<Formula>, Stop> {
        goals.iter().map(|&goal| self.formula(goal)).collect()
    }

    fn cases(&mut self, goal: Goal) -> Result<Vec<Case>, Stop> {
        self.evaluator.budget.spend(40)?;
        deep(|| {
            Ok(match &self.evaluator.program.entries[goal.index()].code {
                Code::Const(value) => truth(Formula::constant(*value)),
                Code::Var(slot) => vec![self.values[slot].clone()],
                Code::App(symbol, range, args) => self.application(*symbol, *range, args)?,
                Code::Not(inner) => truth(self.formula(*inner)?.negated()),
                Code::Junction(true, parts) => truth(Formula::all(self.formulas(parts)?)),
                Code::Junction(false, parts) => truth(Formula::any(self.formulas(parts)?)),
                Code::Eq(left, right) => truth(self.equation(*left, *right)?),
                Code::Ite(test, then, otherwise) => self.choice(*test, *then, *otherwise)?,
                Code::Search(search) if self.evaluator.is_about_ranks(search) => {
                    truth(Formula::constant(self.evaluator.value(goal)?.is_true()))
                }
                Code::Search(search) => truth(self.search(&search.levels)?),
            })
        })
    }

    fn equation(&mut self, left: Goal, right: Goal) -> Result<Formula, Stop> {
        let pairs = self.cases(left)?.into_iter().cartesian_product(self.cases(right)?);
        let in_one_node = pairs.filter(|(left, right)| left.node == right.node);
        Ok(Formula::any(in_one_node.map(|(left, right)| {
            Formula::all([left.guard, right.guard, left.index.equals(&right.index)])
        })))
    }

    fn choice(&mut self, test: Goal, then: Goal, otherwise: Goal) -> Result<Vec<Case>, Stop> {
        let mut cases = Vec::new();
        for outer in self.cases(test)? {
            let branch = if Element::regular(outer.node).is_true() { then } else { otherwise };
            for inner in self.cases(branch)? {
                cases.push(Case {
                    guard: Formula::all([outer.guard.clone(), inner.guard]),
                    ..inner
                });
            }
        }
        Ok(cases)
    }

    fn application(
        &mut self,
        symbol: Symbol,
        range: Sort,
        args: &[Goal],
    ) -> Result<Vec<Case>, Stop> {
        let structure = self.evaluator.structure;
        let args: Vec<Vec<Case>> = args.iter().map(|&arg| self.cases(arg)).try_collect()?;
        let mut cases = Vec::new();
        for args in args.iter().map(|cases| cases.iter()).multi_cartesian_product() {
            self.evaluator.budget.spend(10)?;

            for value in values_at(structure, symbol, range, &args) {
                let guards = args.iter().map(|arg| arg.guard.clone()).chain([value.guard]);
                cases.push(Case { guard: Formula::all(guards), ..value });
            }
        }
        Ok(cases)
    }

    fn search(&mut self, levels: &[Level]) -> Result<Formula, Stop> {
        let Some((level, rest)) = levels.split_first() else { return Ok(Formula::constant(true)) };
        let outer = self.values.remove(&level.slot);
        let mut choices = Vec::new();
        for (node, &bound) in self.evaluator.structure.domain(level.sort).iter().enumerate() {
            let index = if bound == Bound::REGULAR { Int::constant(0) } else { Int::fresh() };
            let value = Case {
                guard: Formula::constant(true),
                node: Node::new(node),
                index: index.clone(),
            };
            self.values.insert(level.slot, value);
            let mut parts = self.formulas(&level.tests)?;
            if !parts.iter().any(|part| part.is(false)) {
                parts.push(deep(|| self.search(rest))?);
                parts.push(within(bound, &index));
                choices.push(Formula::all(parts).exists(&index));
            }
        }
        self.values.extend(outer.map(|value| (level.slot, value)));
        Ok(Formula::any(choices))
    }
}
