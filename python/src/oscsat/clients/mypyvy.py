"""`oscsat-mypyvy`: mypyvy with oscsat deciding."""

from __future__ import annotations

import os
import re
import runpy
import shutil
import sys
from pathlib import Path

from ..answer import Answer
from . import options
from .syntax import Name, Role, Syntax
from .takeover import Takeover


class MypyvySyntax(Syntax):
    """mypyvy calls a mutable symbol `_0__r` in the first state, and `_1__r` in the next."""

    def name(self, symbol: str) -> Name:
        mutable = re.fullmatch(r"_(\d+)__(.*)", symbol)
        if not mutable:
            return Name(symbol, Role.FIXED)
        return Name(mutable[2], {"0": Role.BEFORE, "1": Role.AFTER}.get(mutable[1], Role.LOCAL))

    def in_state(self, role: Role, name: str, arguments: str) -> str:
        return f"new({name}{arguments})" if role == Role.AFTER else name + arguments


class MypyvyTakeover(Takeover):
    def syntax(self, answer: Answer) -> Syntax:
        return MypyvySyntax()


def _entry_point(given: str | None) -> Path | None:
    """mypyvy's main file, from its checkout or from a link to it on the path."""
    place = given or os.environ.get("MYPYVY") or shutil.which("mypyvy") or "."
    path = Path(place).expanduser().resolve()
    folder = path.parent if path.is_file() else path
    files = (folder / inner / "mypyvy.py" for inner in (".", "src", "../src", "mypyvy/src"))
    # This file has that name too.
    return next((it.resolve() for it in files if (it.parent / "translator.py").is_file()), None)


def main() -> None:
    # mypyvy has a `--timeout` of its own, which we obey.
    parser = options.parser("mypyvy", "verify model.pyv", has_timeout=False)
    parser.add_argument(
        "--mypyvy",
        metavar="FOLDER",
        help="its checkout (default: MYPYVY, where `mypyvy` on the path leads, or this folder)",
    )
    ours, arguments = options.parse(parser)
    program = _entry_point(ours.mypyvy)
    if program is None:
        parser.error("cannot find mypyvy; name its checkout with --mypyvy")
    sys.argv = [str(program), *(it for it in arguments if it != "--cvc4")]
    sys.path.insert(0, str(program.parent))
    try:
        with MypyvyTakeover(ours.semantics, ours.order, timeout=None).active():
            runpy.run_path(str(program), run_name="__main__")
    except ModuleNotFoundError as error:
        sys.exit(f"oscsat-mypyvy: {error}. `pip install networkx typing_extensions` may help.")
