"""SMT-LIB text in, and a verdict with its evidence out. Nothing here needs z3py."""

from __future__ import annotations

import atexit
import json
import resource
import shutil
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, cast

from . import _native

Semantics = Literal["standard", "wf", "upwf", "nat", "finite"]
Verdict = Literal["sat", "unsat", "unknown"]

_MEBIBYTE = 1 << 20
_DEFAULT_MEMORY = 1900

# An engine that lost its race may still be inside Z3, which the exit would destroy under it.
atexit.register(_native.wait_for_engines, 10)


@dataclass
class Settings:
    """How to solve. `timeout` is in milliseconds and `memory` in mebibytes, as in z3py."""

    semantics: Semantics | None = None
    orders: list[str] = field(default_factory=list)
    every_order: bool = False
    timeout: float | None = None
    memory: int | None = None
    jobs: int | None = None
    kernel_only: bool = False
    minimize: bool = False
    lemmas: list[str] = field(default_factory=list)

    def memory_limit(self) -> int:
        """In bytes, for the whole process. What the program around us holds does not count."""
        unit = 1 if sys.platform == "darwin" else 1024
        held = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
        if sys.platform == "linux":
            with open("/proc/self/statm", encoding="ascii") as sizes:
                held = int(sizes.read().split()[1]) * resource.getpagesize()
        return held + (self.memory or _DEFAULT_MEMORY) * _MEBIBYTE


@dataclass(frozen=True)
class Lemma:
    """A lemma that was proved, or an axiom that the semantics grants."""

    sentence: str
    """For people."""
    smtlib: str | None
    """As an `assert`; `None` if it is about a witness that the script has no name for."""
    induction: str | None = None
    """What a lemma is proved by induction on, in words."""


def lemmas_of(entries: Sequence[dict[str, Any]]) -> tuple[Lemma, ...]:
    """The lemmas or axioms in a list of the JSON format."""
    return tuple(Lemma(it["sentence"], it["smtlib"], it.get("induction")) for it in entries)


def _fitted(text: str, columns: int | None) -> str:
    return _native.fit_to_width(text, columns or shutil.get_terminal_size((100, 24)).columns)


class Proof:
    """Why no model obeys the semantics. The kernel has checked it."""

    def __init__(self, native: _native.Answer) -> None:
        self._native = native
        self._text = native.explain_proof()
        stored = json.loads(native.to_json())
        proof = stored["proof"]
        self.lemmas = lemmas_of(proof["lemmas"])
        """The lemmas that were found, in the order proved."""
        self.axioms = lemmas_of(proof["axioms"] + proof.get("principles", []))
        """With these, the assertions are unsatisfiable in plain first-order logic."""
        self.lines: tuple[int, ...] = tuple(used["line"] for used in proof["assertions"])
        """Where the assertions that it uses start."""
        self.rests_on_z3: bool = "z3" in stored["rests_on"]
        """Whether the kernel took Z3's word for some step."""

    def explain(self, columns: int | None = None) -> str:
        """The lemmas, the axioms and the assertions used, as SMT-LIB."""
        return _fitted(self._text, columns)

    def certificate(self) -> str:
        """A script in which any solver must answer `unsat` to every query."""
        return self._native.certificate()

    def to_proof_file(self) -> str:
        """The kernel's steps, which `oscsat verify` checks against `Answer.script`."""
        return self._native.to_proof_file() or ""

    def __str__(self) -> str:
        return self.explain()


class Answer:
    """A verdict. Its evidence is worked out when it is first asked for."""

    def __init__(
        self,
        script: str,
        settings: Settings,
        handle: _native.Handle | None = None,
        previous: Answer | None = None,
    ) -> None:
        self.script = script
        """The SMT-LIB that was solved."""
        self._native: _native.Answer = _native.solve(
            script,
            settings,
            settings.memory_limit(),
            handle or _native.Handle(),
            previous._native if previous else None,
        )
        self.verdict = cast(Verdict, self._native.verdict())
        self._summary = json.loads(self._native.to_json_without_evidence())
        for incident in self.statistics["incidents"]:
            warnings.warn(f"oscsat: {incident}", RuntimeWarning, stacklevel=3)

    @property
    def reason(self) -> str | None:
        """Why the verdict is `unknown`."""
        reason = self._summary["reason"]
        return str(reason["message"]) if reason else None

    @property
    def orders(self) -> list[str]:
        """The relations that the semantics was about."""
        return list(self._summary["orders"])

    @property
    def statistics(self) -> dict[str, Any]:
        """The engine, the time and the counts."""
        return dict(self._summary["statistics"])

    @property
    def has_infinite_model(self) -> bool:
        """Whether the model has an uninterpreted sort that is infinite."""
        # Making the model small may turn up a finite one.
        return self._native.has_infinite_model() and self.model.startswith("(symbolic-model")

    @property
    def uses_semantics(self) -> bool:
        """Whether it is `unsat` by an induction, or by a principle of finiteness."""
        return self._native.uses_semantics()

    @cached_property
    def proof(self) -> Proof:
        """After `unsat`: the proof, cut down to what it needs."""
        return Proof(self._native)

    @cached_property
    def model(self) -> str:
        """After `sat`: the reply to `get-model`."""
        return self._native.model()

    @property
    def lemmas(self) -> tuple[Lemma, ...]:
        """Those of the proof; after `unknown`, those that were proved so far."""
        if self.verdict == "unsat":
            return self.proof.lemmas
        return lemmas_of((self._summary["progress"] or {}).get("lemmas", []))

    def explain(self, columns: int | None = None) -> str:
        """The proof, the model, or how far the search got, for people."""
        if self.verdict == "unsat":
            return self.proof.explain(columns)
        if self.verdict == "sat":
            return _fitted(self._native.explain_model(), columns)
        return _fitted(f"; {self.reason}\n{self._native.explain_progress() or ''}", columns)

    def to_json(self) -> str:
        """What `--json` prints."""
        return self._native.to_json()

    def to_html(self, title: str = "oscsat") -> str:
        """What `--report` writes."""
        return self._native.to_html(title, self.script)

    def _repr_svg_(self) -> str | None:
        return self._native.to_svg() if self.verdict == "sat" else None

    def __repr__(self) -> str:
        return f"<oscsat.Answer: {self.verdict}>"


def solve_smtlib(
    script: str,
    semantics: Semantics | None = None,
    *,
    order: str | Sequence[str] = (),
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    kernel_only: bool = False,
    minimize: bool = False,
    lemmas: Sequence[str] = (),
) -> Answer:
    """Answers the last `check-sat` of `script`, as the command would.

    `timeout` is in milliseconds. A script or an order that is wrong raises `Error`.
    """
    settings = Settings(
        semantics=semantics,
        orders=[order] if isinstance(order, str) else list(order),
        timeout=timeout,
        memory=memory,
        jobs=jobs,
        kernel_only=kernel_only,
        minimize=minimize,
        lemmas=list(lemmas),
    )
    return Answer(script, settings)
