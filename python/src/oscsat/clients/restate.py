"""Queries like one that needed induction, whose lemmas are easier to paste.

A verifier asks about one step, so the lemmas of its query speak of two states and of that step's
parameters. These queries only choose what is shown. No verdict rests on them.
"""

from collections.abc import Iterator, Sequence

import z3

from ..script import Vocabulary
from .syntax import Name, Role, Syntax


def _conjuncts(formula: z3.BoolRef) -> list[z3.BoolRef]:
    if not z3.is_and(formula):
        return [formula]
    return [part for child in formula.children() for part in _conjuncts(child)]


class Restatements:
    """Those of `assertions`, the last of which denies an invariant."""

    def __init__(self, assertions: Sequence[z3.BoolRef], syntax: Syntax) -> None:
        self._goal = assertions[-1]
        self._parts = [part for formula in assertions[:-1] for part in _conjuncts(formula)]
        self._syntax = syntax
        self._vocabulary = Vocabulary()

    def _symbols(self, formulas: Sequence[z3.BoolRef], *roles: Role) -> list[z3.FuncDeclRef]:
        symbols = self._vocabulary.symbols(formulas)
        return [it for it in symbols if self._syntax.name(it.name()).role in roles]

    def _local_constants(self, formula: z3.BoolRef) -> list[z3.ExprRef]:
        return [it() for it in self._symbols([formula], Role.LOCAL) if it.arity() == 0]

    def _bound(self, formula: z3.BoolRef) -> z3.BoolRef:
        """oscsat states a lemma about a variable's witness for all values, but not one about a
        constant."""
        constants = self._local_constants(formula)
        return z3.Exists(constants, formula) if constants else formula

    def _in_one_state(self) -> list[z3.BoolRef] | None:
        """That the other invariants do not imply this one."""
        before = {
            self._syntax.name(it.name()): it for it in self._symbols(self._parts, Role.BEFORE)
        }
        twins = []
        for symbol in self._symbols([self._goal], Role.AFTER):
            twin = before.get(Name(self._syntax.name(symbol.name()).text, Role.BEFORE))
            if twin is None or not hasattr(z3, "substitute_funs"):
                return None
            arguments = [z3.Var(at, symbol.domain(at)) for at in range(symbol.arity())]
            twins.append((symbol, twin(*arguments)))
        goal = z3.substitute_funs(self._goal, *twins) if twins else self._goal

        def subject(formula: z3.BoolRef) -> set[str]:
            return {it.name() for it in self._symbols([formula], Role.BEFORE, Role.FIXED)}

        # The invariant itself is among them. It is known by its symbols.
        others = [
            part
            for part in self._parts
            if not self._symbols([part], Role.AFTER, Role.LOCAL) and subject(part) != subject(goal)
        ]
        return [*others, self._bound(goal)]

    def _with_variables(self) -> list[z3.BoolRef] | None:
        """The same query, with variables for the constants that only it has."""
        parts = [*self._parts, self._goal]
        about_step = [part for part in parts if self._local_constants(part)]
        general = [part for part in parts if not self._local_constants(part)]
        return [*general, self._bound(z3.And(about_step))] if about_step else None

    def __iter__(self) -> Iterator[list[z3.BoolRef]]:
        """The best first."""
        return (query for make in (self._in_one_state, self._with_variables) if (query := make()))
