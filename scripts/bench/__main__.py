"""Measures oscsat beside its peers, checks every verdict, and writes a report with plots."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import cases
import families
import plots
import report
from measure import measure
from solvers import SOLVERS, attempts, verdicts

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


class Bench:
    def __init__(self, options):
        self.options, self.scratch = options, options.out / "problems"
        self.scratch.mkdir(parents=True, exist_ok=True)
        # The same command on the same text is measured once, whichever semantics asks.
        self.known = {}
        # Where a peer has failed on a family, it is not given the larger sizes.
        self.stopped = set()

    def measure(self, command, script, limit):
        key = (tuple(command), script)
        if key not in self.known or self.known[key][0] is None and self.known[key][1] < limit:
            path = self.scratch / "input"
            path.write_text(script)
            self.known[key] = measure([*command, path], limit, self.options.runs), limit
        return self.known[key][0]

    def ask(self, solver, case):
        """The solver's fastest answer over its encodings; None if it does not apply."""
        offers, best = attempts(solver, case, self.options.oscsat), {"verdict": None}
        most = report.LEMMA_LIMIT if case.suite in report.LEMMA_SUITES else self.options.limit
        for attempt in offers:
            series = (solver, attempt.encoding, case.name.rpartition("-")[0], case.semantics)
            script = None if series in self.stopped else attempt.script()
            limit = min(most, 2 * best.get("seconds", most) + 0.1)
            result = script and self.measure(attempt.command, script, limit)
            said = verdicts(result.output) & set(attempt.conclusive) if result else set()
            if len(said) > 1 or said and case.expected not in (None, *said):
                return {"verdict": "wrong"}
            if said and result.seconds < best.get("seconds", float("inf")):
                best = {"verdict": said.pop(), "encoding": attempt.encoding}
                best |= {"seconds": result.seconds, "megabytes": result.megabytes}
            elif not best["verdict"] and case.suite == "families" and solver != "oscsat":
                self.stopped.add(series)
        return best if offers else None

    def row(self, case):
        # Without induction no peer can prove these.
        solvers = ["oscsat"] if case.suite in report.LEMMA_SUITES else self.options.solvers
        answers = {solver: self.ask(solver, case) for solver in solvers}
        answers = {solver: answer for solver, answer in answers.items() if answer}
        cells = (f"{solver} {report.cell(answer)}" for solver, answer in answers.items())
        print(f"{case.name} {case.semantics}: {', '.join(cells)}", file=sys.stderr)
        return asdict(case) | {"path": case.path.name, "answers": answers}

    def reading(self, size):
        """`oscsat fragment` on a cycle of `size` phases."""
        script = families.cycle(size).script()
        result = self.measure([self.options.oscsat, "fragment"], script, 600)
        return {"bytes": len(script), "seconds": result.seconds, "megabytes": result.megabytes}


def machine(options):
    def version(*command):
        text = subprocess.run(command, capture_output=True, text=True).stdout
        return re.search(r"\d+\.\d+[-.\d]*", text)[0]

    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()};"
        f" oscsat {version(options.oscsat, '--version')}, Z3 {version('z3', '--version')},"
        f" cvc5 {version('cvc5', '--version')}, MONA {version('mona')}"
    )


def run(options):
    bench = Bench(options)
    asked = cases.of_families(bench.scratch)
    own = [ROOT / "fixtures" / suite for suite in ("paper", *report.LEMMA_SUITES)]
    for folder in [*own, *options.folders]:
        asked += cases.of_folder(folder.resolve())
    asked = [case for case in asked if re.search(options.only, f"{case.suite}/{case.name}")]
    return {
        "machine": machine(options),
        "limit": options.limit,
        "runs": options.runs,
        "empty": bench.measure(["z3", "-smt2"], "(check-sat)", 60).seconds,
        "reading": [bench.reading(size) for size in (20_000, 200_000)],
        "rows": [bench.row(case) for case in asked],
    }


def main():
    parser = argparse.ArgumentParser(prog="just bench", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="further folders of .smt2 files")
    parser.add_argument("--limit", type=float, default=5, help="seconds for each run (5)")
    parser.add_argument("--runs", type=int, default=5, help="runs behind a median (5)")
    parser.add_argument("--only", default="", help="a pattern that SUITE/NAME must match")
    parser.add_argument("--peers", default=",".join(SOLVERS[1:]), help="%(default)s, or fewer")
    parser.add_argument("--oscsat", default=str(TARGET / "release/oscsat"), help="the binary")
    parser.add_argument("--out", type=Path, default=TARGET / "bench", help="the report's folder")
    parser.add_argument("--report-only", action="store_true", help="use the last measurements")
    options = parser.parse_args()
    options.solvers = ["oscsat", *filter(None, options.peers.split(","))]
    if not set(options.solvers) <= set(SOLVERS) or options.runs < 1:
        parser.error(f"--runs must be positive, and --peers among {', '.join(SOLVERS[1:])}")
    for folder in options.folders:
        if not any(folder.glob("*.smt2")):
            parser.error(f"{folder} holds no .smt2 file")

    stored = options.out / "results.json"
    if not options.report_only:
        stored.write_text(json.dumps(run(options), indent=1))
    results = json.loads(stored.read_text())
    (options.out / "report.md").write_text(report.summary(results) + report.details(results))
    rows, limit = results["rows"], results["limit"]
    shared = [row for row in rows if row["suite"] not in report.LEMMA_SUITES]
    plots.cactus(shared, limit, options.out / "cactus.svg")
    plots.cactus(report.first_order(rows), limit, options.out / "first-order.svg")
    plots.growth(results, options.out / "growth.svg")
    print(f"{report.summary(results)}\nEvery run, and the plots: {options.out}")
    sys.exit(1 if report.wrong(results) else 0)


main()
