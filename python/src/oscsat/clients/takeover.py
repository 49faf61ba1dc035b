"""Puts oscsat in the place of `z3.Solver`, for a verifier that runs in this process."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import z3

from .._native import Error
from ..answer import Answer, Semantics
from ..solver import Solver
from .restate import Restatements
from .syntax import Findings, Syntax

# The time for a second proof, in milliseconds: this much, and this many times that of the first.
_RESTATING_TIME = 3000
_RESTATING_FACTOR = 2


class NoAnswer(Exception):
    """The verifier cannot go on. The message says why."""


def infinite_counterexample(answer: Answer) -> str:
    """What to tell a user whose verifier can show only finite ones."""
    options = " or ".join(f"--semantics {name}" for name in answer._native.excluded_by())
    return f"the counterexample is infinite, and {options} excludes it:\n{answer.explain()}"


@dataclass
class Takeover:
    """One run of a verifier."""

    semantics: Semantics
    orders: list[str]
    timeout: float | None
    """For each query, in milliseconds."""
    findings: Findings = field(default_factory=Findings)
    seen_orders: set[str] = field(default_factory=set)

    def syntax(self, answer: Answer) -> Syntax:
        """How to write the lemmas of `answer`."""
        raise NotImplementedError

    def on_infinite_model(self, answer: Answer) -> None:
        """A search for a smallest counterexample would never end, so by default the run does."""
        raise NoAnswer(infinite_counterexample(answer))

    def restated(self, solver: Solver) -> Answer:
        """The answer whose lemmas are shown for the last check of `solver`."""
        first = solver.answer()
        assertions = list(solver.assertions())
        if not first.proof.lemmas or not assertions:
            return first
        limit = _RESTATING_TIME + _RESTATING_FACTOR * 1000 * first.statistics["seconds"]
        for query in Restatements(assertions, self.syntax(first)):
            again = Solver(self.semantics, self.orders, ctx=solver.ctx, timeout=limit)
            again.add(query)
            if again.check() == z3.unsat and again.answer().lemmas:
                return again.answer()
        return first

    def observe(self, solver: Solver) -> None:
        """Takes note of the last check of `solver`."""
        answer = solver.answer()
        self.seen_orders.update(answer.orders)
        if answer.verdict == "unknown":
            progress = answer.explain().partition("\n")[2]
            raise NoAnswer(f"no answer: {answer.reason}\n{progress}")
        if answer.has_infinite_model:
            self.on_infinite_model(answer)
        if answer.uses_semantics:
            # The verdict stands even if no time is left to write its proof out.
            with suppress(Error):
                proof = self.restated(solver).proof
                self.findings.add(proof.lemmas, proof.axioms, self.syntax(answer))

    def _solver_class(self) -> type[Solver]:
        run = self

        class Deciding(Solver):
            def __init__(self, solver: object = None, ctx: z3.Context | None = None) -> None:
                timeout = run.timeout or int(z3.get_param("timeout"))
                super().__init__(run.semantics, run.orders, ctx=ctx, timeout=timeout)

            def check(self, *assumptions: Any) -> z3.CheckSatResult:
                result = super().check(*assumptions)
                run.observe(self)
                return result

        return Deciding

    @contextmanager
    def active(self) -> Iterator[None]:
        """Within this, `z3.Solver` is oscsat. The lemmas are printed at its end."""
        original, z3.Solver = z3.Solver, self._solver_class()
        try:
            yield
        except (NoAnswer, Error) as stop:
            print(flush=True)
            sys.exit(f"oscsat: {str(stop).rstrip()}")
        except KeyboardInterrupt:
            sys.exit(130)
        finally:
            z3.Solver = original
            if lemmas := str(self.findings):
                print(f"\n{lemmas}", end="", flush=True)
            if self.orders and self.semantics != "standard" and not self.seen_orders:
                print("oscsat: warning: no query had an order that you named", file=sys.stderr)
