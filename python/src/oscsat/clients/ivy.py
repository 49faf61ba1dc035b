"""`oscsat-ivy`: `ivy_check` with oscsat deciding."""

from __future__ import annotations

import re
import sys
from collections.abc import Container
from dataclasses import dataclass
from importlib import import_module

from ..answer import Answer
from ..sexp import SYMBOL, unquote
from . import options
from .syntax import Name, Role, Syntax, without_prefixes
from .takeover import Takeover, infinite_counterexample


class IvySyntax(Syntax):
    """Ivy calls a changed symbol `__r` before an action, and `<` on rounds `<:round:round`."""

    negation = "~"

    def __init__(self, declared: Container[str], in_query: Container[str]) -> None:
        self._declared = declared
        self._in_query = in_query

    def name(self, symbol: str) -> Name:
        if operator := re.fullmatch(r"(<=?|>=?|[-+*]):.*", symbol):
            return Name(operator[1], Role.FIXED)
        if symbol.startswith("__") and symbol[2:] in self._declared:
            return Name(symbol[2:], Role.BEFORE)
        if symbol in self._declared or re.fullmatch(r"\d+:.*", symbol):
            return Name(symbol, Role.AFTER if f"__{symbol}" in self._in_query else Role.FIXED)
        return Name(without_prefixes(symbol), Role.LOCAL)

    def in_state(self, role: Role, name: str, arguments: str) -> str:
        return f"{'old ' if role == Role.BEFORE else ''}{name}{arguments}"

    def conditional(self, condition: str, then: str, otherwise: str) -> str:
        return f"({then} if {condition} else {otherwise})"


@dataclass
class IvyTakeover(Takeover):
    shows_traces: bool = False

    def syntax(self, answer: Answer) -> Syntax:
        in_query = re.findall(rf"\(declare-fun\s+({SYMBOL})", answer.script)
        declared = import_module("ivy.ivy_logic").sig.symbols
        return IvySyntax(declared, {unquote(name) for name in in_query})

    def on_infinite_model(self, answer: Answer) -> None:
        if self.shows_traces:
            super().on_infinite_model(answer)
        print(f"\noscsat: {infinite_counterexample(answer)}", end="", flush=True)


def main() -> None:
    ours, arguments = options.parse(options.parser("Ivy", "trace=true model.ivy"))
    try:
        ivy_check = import_module("ivy.ivy_check")
    except ModuleNotFoundError as error:
        sys.exit(f"oscsat-ivy: {error}. Install Ivy into the same environment as oscsat.")
    parameters = dict(it.split("=", 1) for it in arguments if "=" in it)
    # Ivy would refuse whatever lies outside the fragment that Z3 decides.
    fragment = [] if "complete" in parameters else ["complete=fo"]
    sys.argv = ["ivy_check", *fragment, *arguments]
    run = IvyTakeover(
        semantics=ours.semantics,
        # A sort's name stands for its `<`.
        orders=[spelling for name in ours.order for spelling in (name, f"<:{name}:{name}")],
        timeout=ours.timeout and 1000 * ours.timeout,
        shows_traces=any(
            parameters.get(it, "false") != "false" for it in ("trace", "trace_dir", "diagnose")
        ),
    )
    with run.active():
        ivy_check.main()
