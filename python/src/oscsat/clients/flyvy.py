"""`oscsat-flyvy`: flyvy with oscsat as its solver."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ..answer import lemmas_of
from . import options
from .syntax import Findings, Name, Role, Syntax


class FlyvySyntax(Syntax):
    """flyvy calls a mutable symbol `r'` in the next state."""

    def __init__(self, mutable: set[str]) -> None:
        self._mutable = mutable

    def name(self, symbol: str) -> Name:
        if symbol.endswith("'"):
            return Name(symbol[:-1], Role.LOCAL if symbol.endswith("''") else Role.AFTER)
        return Name(symbol, Role.BEFORE if symbol in self._mutable else Role.FIXED)

    def in_state(self, role: Role, name: str, arguments: str) -> str:
        return f"{name}'{arguments}" if role == Role.AFTER else name + arguments


def _mutable_symbols(arguments: list[str]) -> set[str]:
    files = (Path(it) for it in arguments if it.endswith(".fly") and Path(it).is_file())
    lines = (line.split() for it in files for line in it.read_text(errors="replace").splitlines())
    declared = (words[1] for words in lines if len(words) > 1 and words[0] == "mutable")
    return {word.replace(":", "(").partition("(")[0] for word in declared}


def _findings(log: Path, syntax: Syntax) -> Findings:
    findings = Findings()
    # A solver that was killed may have left half a line.
    for line in log.read_text(encoding="utf-8").split("\n")[:-1]:
        if proof := json.loads(line)["proof"]:
            findings.add(lemmas_of(proof["lemmas"]), lemmas_of(proof["axioms"]), syntax)
    return findings


def main() -> None:
    parser = options.parser("flyvy", "verify model.fly")
    parser.add_argument(
        "--flyvy",
        metavar="PROGRAM",
        default="temporal-verifier",
        help="its binary (default: %(default)s, on the path)",
    )
    ours, arguments = options.parse(parser)
    program = shutil.which(ours.flyvy)
    if program is None:
        parser.error(f"cannot find {ours.flyvy}; name flyvy's binary with --flyvy")
    with TemporaryDirectory() as folder:
        log, solver = Path(folder, "lemmas.jsonl"), Path(folder, "oscsat")
        log.touch()
        limit = [f"--timeout={ours.timeout}"] if ours.timeout else []
        command = shlex.join([sys.executable, "-m", "oscsat", *limit])
        solver.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        solver.chmod(0o700)
        environment = os.environ | {
            "Z3_BIN": str(solver),
            "CVC5_BIN": str(solver),
            "OSCSAT_SEMANTICS": ours.semantics,
            "OSCSAT_ORDER": ",".join(ours.order),
            "OSCSAT_LEMMA_LOG": str(log),
        }
        try:
            status = subprocess.run([program, *arguments], env=environment, check=False).returncode
        except KeyboardInterrupt:
            status = 130
        if lemmas := str(_findings(log, FlyvySyntax(_mutable_symbols(arguments)))):
            print(f"\n{lemmas}", end="")
    sys.exit(status)
