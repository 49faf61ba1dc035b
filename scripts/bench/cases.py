"""The questions that are asked: each problem under each semantics that it lists a verdict for."""

import re
from dataclasses import dataclass
from pathlib import Path

from families import FAMILIES


@dataclass
class Case:
    suite: str
    name: str
    path: Path
    semantics: str
    expected: str | None
    orders: list
    is_osc: bool
    has_integers: bool


def of_file(suite, path):
    text = path.read_text(errors="replace")

    def comment(key):
        lines = re.findall(rf"^; {key}: (.*)", text, re.MULTILINE)
        return " ".join(lines).replace(",", " ").split()

    verdicts = dict(pair.split("=") for pair in comment("expect")) or {"standard": None}
    return [
        Case(
            suite,
            path.stem,
            path,
            semantics,
            verdict,
            comment("order"),
            "osc" in comment("fragment"),
            bool(re.search(r"^[^;\n]*\bInt\b", text, re.MULTILINE)),
        )
        for semantics, verdict in verdicts.items()
        if verdict != "?"
    ]


def of_folder(folder):
    paths = sorted(folder.glob("*.smt2"))
    return [case for path in paths for case in of_file(folder.name, path)]


def of_families(scratch):
    """Smaller sizes come first, so that a solver can stop where it first fails."""
    cases = []
    for family, (generate, sizes) in FAMILIES.items():
        for size in sizes:
            path = scratch / f"{family}-{size}.smt2"
            path.write_text(generate(size).script())
            cases += of_file("families", path)
    return cases
