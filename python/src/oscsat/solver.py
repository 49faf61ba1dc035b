"""oscsat with the interface of `z3.Solver`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import z3

from ._native import SEMANTICS, Error, Handle
from .answer import Answer, Lemma, Proof, Semantics, Settings
from .model import Model
from .script import Script, Vocabulary, storing_solver

_RESULTS = {"sat": z3.sat, "unsat": z3.unsat, "unknown": z3.unknown}
# Z3's ways to say that there is no limit.
_UNLIMITED = (0, 2**32 - 1)


def _flattened(arguments: Sequence[Any]) -> list[Any]:
    is_list = len(arguments) == 1 and isinstance(arguments[0], (list, tuple, set, z3.AstVector))
    return list(arguments[0] if is_list else arguments)


def _is_switch(formula: z3.BoolRef) -> bool:
    return bool(z3.is_const(formula.arg(0) if z3.is_not(formula) else formula))


@dataclass(frozen=True)
class _Check:
    """The last call of `check`."""

    script: Script
    answer: Answer
    assumptions: list[z3.BoolRef]


class Solver(z3.Solver):
    """Stands in for `z3.Solver`, and answers under `semantics`.

    The semantics is about `order`: a relation, its name, or a list of those. Without it, it is
    about every order that the assertions make. Other keywords are as for `set`.
    """

    def __init__(
        self,
        semantics: Semantics = "standard",
        order: z3.FuncDeclRef | str | Sequence[z3.FuncDeclRef | str] = (),
        *,
        ctx: z3.Context | None = None,
        **options: Any,
    ) -> None:
        ctx = ctx or z3.main_ctx()
        super().__init__(storing_solver(ctx), ctx)
        self._settings = Settings(every_order=True)
        self._vocabulary = Vocabulary()
        self._handle = Handle()
        # The trackers and the offered lemmas, for each level.
        self._trackers: list[list[z3.BoolRef]] = [[]]
        self._offers: list[list[z3.BoolRef]] = [[]]
        self._last: _Check | None = None
        self._model: Model | None = None
        self.set(semantics=semantics, order=order, **options)

    def set(self, *pairs: Any, **options: Any) -> None:
        """Sets `timeout` in milliseconds, `max_memory` in mebibytes, `semantics`, `order`, `jobs`,
        `kernel_only` or `minimize`. Z3's other options steer its own search, and are ignored.
        """
        for key, value in [*zip(pairs[::2], pairs[1::2], strict=True), *options.items()]:
            name = key.lstrip(":").replace("-", "_")
            if name == "timeout":
                self._settings.timeout = None if value in _UNLIMITED else value
            elif name == "max_memory":
                self._settings.memory = value
            elif name == "order":
                orders = [] if value is None else _flattened([value])
                self._settings.orders = [it if isinstance(it, str) else it.name() for it in orders]
            elif name == "semantics" and value not in SEMANTICS:
                raise Error(f"the semantics must be one of {', '.join(SEMANTICS)}, not {value!r}")
            elif name in ("semantics", "jobs", "kernel_only", "minimize"):
                setattr(self._settings, name, value)

    def push(self) -> None:
        super().push()
        self._trackers.append([])
        self._offers.append([])

    def pop(self, num: int = 1) -> None:
        super().pop(num)
        depth = self.num_scopes() + 1
        del self._trackers[depth:], self._offers[depth:]

    def reset(self) -> None:
        self.pop(self.num_scopes())
        super().reset()
        self._trackers, self._offers, self._last = [[]], [[]], None

    def assert_and_track(self, a: z3.BoolRef, p: z3.BoolRef | str) -> None:
        """Asserts `a`. If a proof uses it, `p` is in the core."""
        tracker = z3.Bool(p, self.ctx) if isinstance(p, str) else p
        self.add(z3.Implies(tracker, a))
        self._trackers[-1].append(tracker)

    def offer(self, *lemmas: z3.BoolRef) -> None:
        """Offers lemmas until the next `pop`. They are tried first, and used only once proved."""
        self._offers[-1] += _flattened(lemmas)

    def check(self, *assumptions: Any) -> z3.CheckSatResult:
        """Whether the assertions and `assumptions` have a model that obeys the semantics."""
        previous = self._last.answer if self._last else None
        self._last = self._model = None
        self._handle = Handle()
        assumed = [z3.BoolSort(self.ctx).cast(it) for it in _flattened(assumptions)]
        assumed += [tracker for level in self._trackers for tracker in level]
        # The last formula is taken for the negated goal, so mere switches go in front.
        switches = [it for it in assumed if _is_switch(it)]
        others = [it for it in assumed if not _is_switch(it)]
        script = Script([*switches, *self.assertions(), *others], self.ctx, self._vocabulary)
        offers = [script.write(lemma) for level in self._offers for lemma in level]
        answer = Answer(script.text, replace(self._settings, lemmas=offers), self._handle, previous)
        self._last = _Check(script, answer, assumed)
        return _RESULTS[answer.verdict]

    def interrupt(self) -> None:
        """Makes a `check` in another thread answer `unknown`."""
        self._handle.interrupt()

    def _checked(self, what: str, *verdicts: str) -> _Check:
        if self._last is None or verdicts and self._last.answer.verdict not in verdicts:
            raise z3.Z3Exception(f"{what} is not available")
        return self._last

    def answer(self) -> Answer:
        """The last answer, with its script, JSON and HTML."""
        return self._checked("answer").answer

    def model(self) -> Model:
        """The model, after `sat`."""
        last = self._checked("model", "sat")
        self._model = self._model or Model(last.answer, last.script)
        return self._model

    def unsat_core(self) -> z3.AstVector:
        """The assumptions and trackers that the proof uses; none unless the verdict was `unsat`."""
        core = z3.AstVector(ctx=self.ctx)
        last = self._last
        if last is None or last.answer.verdict != "unsat" or not last.assumptions:
            return core
        try:
            lines = set(last.answer.proof.lines)
            cited = zip(last.script.formulas, last.script.lines, strict=True)
            used = {formula.get_id() for formula, line in cited if line in lines}
        except Error:
            # No time is left to cut the proof down.
            used = {it.get_id() for it in last.assumptions}
        for assumption in {it.get_id(): it for it in last.assumptions}.values():
            if assumption.get_id() in used:
                core.push(assumption)
        return core

    def reason_unknown(self) -> str:
        """Why the verdict was `unknown`."""
        return (self._last.answer.reason or "") if self._last else ""

    def proof(self) -> Proof:
        """The proof, after `unsat`."""
        return self._checked("proof", "unsat").answer.proof

    def _formulas(self, lemmas: Sequence[Lemma]) -> list[z3.BoolRef]:
        return self._checked("proof").script.read("\n".join(it.smtlib or "" for it in lemmas))

    def lemmas(self) -> list[z3.BoolRef]:
        """The lemmas that were proved by induction, also after `unknown`.

        They follow from all the assertions together. One about an unnamed witness is left out.
        """
        return self._formulas(self.answer().lemmas)

    def axioms(self) -> list[z3.BoolRef]:
        """The induction axioms of the proof. With them, no semantics is needed."""
        return self._formulas(self.proof().axioms)

    def statistics(self) -> dict[str, Any]:
        """The engine, the time and the counts of the last `check`."""
        return self._last.answer.statistics if self._last else {}

    def translate(self, target: z3.Context) -> Solver:
        """A solver with the same settings and assertions, in `target`."""
        other = Solver(ctx=target)
        other._settings = replace(self._settings)
        other.add([it.translate(target) for it in self.assertions()])
        other._trackers = [[it.translate(target) for level in self._trackers for it in level]]
        return other


def prove(claim: z3.BoolRef, show: bool = False, **keywords: Any) -> None:
    """Prints whether `claim` is valid, as `z3.prove` does. The keywords are those of `Solver`."""
    solver = Solver(ctx=claim.ctx, **keywords)
    solver.add(z3.Not(claim))
    if show:
        print(solver)
    result = solver.check()
    if result == z3.unsat:
        print("proved")
    elif result == z3.sat:
        print("counterexample", solver.model(), sep="\n")
    else:
        print("failed to prove", solver.reason_unknown(), sep="\n")
