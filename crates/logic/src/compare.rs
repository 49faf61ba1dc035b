//! Writes each comparison in a total order as one literal.
//!
//! With a reflexive order, "before" is commonly `le(a, b) ∧ a ≠ b`. As two literals it multiplies
//! the clauses of every formula that it stands in; `¬le(b, a)` says the same.

use crate::{Args, Entailment, Map, Op, Order, Pool, Set, Term, Uses, Warrant, deep};

impl Pool {
    /// A formula in negation normal form that is equivalent to `formula` in the total `orders`.
    /// Many provers ask about the same premises, so the result is kept.
    pub fn merge_comparisons(&mut self, formula: Term, orders: &[Order]) -> Term {
        if orders.is_empty() {
            return formula;
        }
        let key = (formula, orders.to_vec());
        if let Some(&merged) = self.merged.get(&key) {
            return merged;
        }
        let merged = self.merge_in(formula, orders, &mut Map::default());
        self.merged.insert(key, merged);
        merged
    }

    fn merge_in(&mut self, formula: Term, orders: &[Order], memo: &mut Map<Term, Term>) -> Term {
        let op = self.op(formula);
        if !matches!(op, Op::And | Op::Or | Op::Bind(_)) {
            return formula;
        }
        if let Some(&done) = memo.get(&formula) {
            return done;
        }
        let args = self.copy_args(formula);
        let mut args: Args =
            deep(|| args.iter().map(|&a| self.merge_in(a, orders, memo)).collect());
        let merged_inside = self.weaken(formula, &args);
        let mut result = merged_inside;
        if op == Op::And || op == Op::Or {
            let merges = self.merge_operands(op == Op::And, &mut args, orders);
            result = self.rebuild(formula, &args);
            self.note_follows(merged_inside, result, merges);
            self.note_chain([formula, merged_inside, result]);
        }
        memo.insert(formula, result);
        result
    }

    /// `a ≤ b ∧ a ≠ b` is `a < b`, and `a < b ∨ a = b` is `a ≤ b`. Either way, the literal's
    /// arguments swap and its sign flips. Returns what that rests on.
    fn merge_operands(
        &mut self,
        is_conjunction: bool,
        operands: &mut Args,
        orders: &[Order],
    ) -> Uses {
        let mut merges = Uses::new();
        let present: Set<Term> = operands.iter().copied().collect();
        let mut absorbed: Set<Term> = Set::default();
        for operand in operands.iter_mut() {
            let (atom, positive) = self.unsigned(*operand);
            let order = orders.iter().find(|order| Some(order.symbol) == self.head(atom));
            if let (Some(&order), &[a, b]) = (order, self.args(atom))
                && (order.reflexive == positive) == is_conjunction
            {
                let same = self.eq(a, b);
                let partner = self.signed(same, !is_conjunction);
                if present.contains(&partner) {
                    let reverse = self.app(order.symbol, &[b, a]);
                    let merged = self.signed(reverse, !positive);
                    let mut premises = vec![*operand, partner];
                    if is_conjunction {
                        premises = vec![self.and(premises)];
                    }
                    for merge in premises.into_iter().map(|from| Entailment::new(from, merged)) {
                        self.note(merge, Warrant::Order(order));
                        merges.push(merge);
                    }
                    *operand = merged;
                    absorbed.insert(partner);
                }
            }
        }
        operands.retain(|operand| !absorbed.contains(operand));
        merges
    }
}
