"""Halves and doubles each setting of `crates/tuning`, and tells which make a difference.

With one job the effort of a run is the same every time, so nothing here depends on a clock but the
choice of cases. A setting is tried on the cases that read it, the cheapest first, until one differs.
"""

import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cases
from cases import Case

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ("paper", "induction", "naturals", "pasted", "finite", "theories", "models")
# Efforts differ if they are this far apart, both as a ratio and in ticks.
RATIO = 1.5
TICKS = 1_000_000
# The engines whose wins a module's settings bear on. Those of any other bear on all.
WINNERS = {
    "lemmas": {"lemmas", "invariants"},
    "ranks": {"lemmas", "invariants"},
    "induction": {"goal", "guided", "stated-axioms", "brute-force"},
    "finiteness": {"finiteness"},
    "models": {"finite-models", "templates", "guided"},
}


@dataclass
class Run:
    verdict: str
    engine: str
    ticks: int
    settings: set[str]
    evidence: str


@dataclass
class Experiment:
    oscsat: str
    limit: float

    def run(self, case: Case, change: str = "", shows_evidence: bool = False) -> Run | None:
        """None if there is no verdict in time. A changed setting gets more time, to show its cost."""
        timeout = self.limit * (4 if change or shows_evidence else 1)
        command = [self.oscsat, str(case.path), f"--semantics={case.semantics}"]
        command += [f"--order={order}" for order in case.orders]
        command += ["--jobs=1", "--stats", "--memory=2G", f"--timeout={timeout}"]
        command += ["--explain"] if shows_evidence else []
        environment = os.environ | {"OSCSAT_TUNE": change}
        result = subprocess.run(command, capture_output=True, text=True, env=environment)
        verdict = re.search(r"^(?:un)?sat$", result.stdout, re.MULTILINE)
        engine = re.search(r":engine (\S+)", result.stderr)
        if not verdict or not engine:
            return None
        if case.expected not in (None, verdict[0]):
            raise SystemExit(f"wrong verdict on {case.name} {case.semantics} with {change}")
        efforts = re.findall(r"^effort (\d+)", result.stderr, re.MULTILINE)
        settings = set(re.findall(r"^setting (\S+)", result.stderr, re.MULTILINE))
        return Run(verdict[0], engine[1], max(map(int, efforts)), settings, result.stdout)


@dataclass
class Baseline:
    case: Case
    run: Run


def all_settings() -> list[str]:
    return [
        f"{path.stem}::{name}"
        for path in sorted((ROOT / "crates/tuning/src").glob("*.rs"))
        for name in re.findall(r"^    (\w+): \w+ = ", path.read_text(), re.MULTILINE)
    ]


def difference(before: Run, after: Run | None) -> str | None:
    if after is None:
        return "loses"
    low, high = sorted([before.ticks, after.ticks])
    if high >= RATIO * low and high - low >= TICKS:
        return f"{after.ticks / max(before.ticks, 1):.1f} × the effort on"
    return "changes the evidence for" if after.evidence != before.evidence else None


def examine(experiment: Experiment, setting: str, baselines: list[Baseline]) -> str:
    module = setting.partition("::")[0]
    shows_evidence = module == "evidence"
    winners = WINNERS.get(module)
    relevant = [it for it in baselines if winners is None or it.run.engine in winners]
    readers = [it for it in relevant if shows_evidence or setting in it.run.settings]
    for reader in readers:
        before = experiment.run(reader.case, "", True) if shows_evidence else reader.run
        if before is None or setting not in before.settings:
            continue
        for factor in (0.5, 2):
            after = experiment.run(reader.case, f"{setting}*{factor}", shows_evidence)
            if found := difference(before, after):
                return f"× {factor} {found} {reader.case.name} {reader.case.semantics}"
    return f"no difference on {len(readers)} cases"


def main() -> None:
    parser = argparse.ArgumentParser(prog="just sensitivity", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="further folders of .smt2 files")
    parser.add_argument("--oscsat", required=True, help="a binary with the feature `tunable`")
    parser.add_argument("--limit", type=float, default=1, help="seconds for a case, on one core (1)")
    parser.add_argument("--only", default="", help="a pattern that MODULE::SETTING must match")
    options = parser.parse_args()
    experiment = Experiment(options.oscsat, options.limit)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as threads:
        asked = cases.of_families(Path(scratch))
        for folder in [*(ROOT / "fixtures" / name for name in FIXTURES), *options.folders]:
            asked += cases.of_folder(folder)
        runs = threads.map(experiment.run, asked)
        baselines = [Baseline(case, run) for case, run in zip(asked, runs) if run]
        baselines.sort(key=lambda baseline: baseline.run.ticks)
        print(f"{len(baselines)} of {len(asked)} cases are answered in time.")
        for engine, count in Counter(it.run.engine for it in baselines).most_common():
            print(f"{engine} wins {count}")

        settings = [setting for setting in all_settings() if re.search(options.only, setting)]
        findings = threads.map(lambda setting: examine(experiment, setting, baselines), settings)
        for setting, finding in zip(settings, findings):
            print(f"{setting}: {finding}", flush=True)


if __name__ == "__main__":
    main()
