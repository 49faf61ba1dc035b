"""Halves and doubles each setting of `crates/tuning`, and tells which make a difference.

With one job the effort of a run is the same every time, so nothing here depends on a clock but the
choice of cases. Each case is run with all the settings changed that it reads, and that have made no
difference yet. If it then differs, bisection finds those that are to blame on their own.
"""

import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import cases
from cases import Case

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ("paper", "induction", "naturals", "pasted", "finite", "theories", "models")
# Efforts differ if they are this far apart, both as a ratio and in ticks.
RATIO = 1.5
TICKS = 1_000_000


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
    # Whether the runs go on to make their evidence small, and print it.
    shows_evidence: bool

    def run(self, case: Case, change: str = "") -> Run | None:
        """None if there is no verdict in time. A change gets more time, to show its cost."""
        timeout = self.limit * (3 if change else 1)
        command = [self.oscsat, str(case.path), f"--semantics={case.semantics}"]
        command += [f"--order={order}" for order in case.orders]
        command += ["--jobs=1", "--stats", "--memory=2G", f"--timeout={timeout}"]
        command += ["--explain"] if self.shows_evidence else []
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


@dataclass
class Inquiry:
    experiment: Experiment
    settings: list[str]
    # For each setting that makes a difference, the first that was seen.
    findings: dict[str, str] = field(default_factory=dict)

    def examine(self, baseline: Baseline) -> None:
        for factor in (0.5, 2):
            self.blame(
                baseline, [it for it in self.settings if it in baseline.run.settings], factor
            )

    def blame(self, baseline: Baseline, suspects: list[str], factor: float) -> None:
        suspects = [setting for setting in suspects if setting not in self.findings]
        if not suspects:
            return
        case = baseline.case
        change = ",".join(f"{setting}*{factor}" for setting in suspects)
        found = difference(baseline.run, self.experiment.run(case, change))
        if not found:
            return
        if len(suspects) > 1:
            middle = len(suspects) // 2
            self.blame(baseline, suspects[:middle], factor)
            self.blame(baseline, suspects[middle:], factor)
        elif suspects[0] not in self.findings:  # Another thread may have been first.
            self.findings[suspects[0]] = f"× {factor} {found} {case.name} {case.semantics}"
            print(f"{suspects[0]}: {self.findings[suspects[0]]}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="just sensitivity", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="further folders of .smt2 files")
    parser.add_argument("--oscsat", required=True, help="a binary with the feature `tunable`")
    parser.add_argument("--limit", type=float, default=2.5, help="seconds for a case (2.5)")
    parser.add_argument(
        "--evidence", action="store_true", help="also compare what --explain prints"
    )
    parser.add_argument("--only", default="", help="a pattern that MODULE::SETTING must match")
    options = parser.parse_args()
    experiment = Experiment(options.oscsat, options.limit, options.evidence)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as threads:
        asked = cases.of_families(Path(scratch))
        for folder in [*(ROOT / "fixtures" / name for name in FIXTURES), *options.folders]:
            asked += cases.of_folder(folder)
        runs = threads.map(experiment.run, asked)
        baselines = [Baseline(case, run) for case, run in zip(asked, runs) if run]
        # The cheap cases clear most suspects before the costly ones are bisected.
        baselines.sort(key=lambda baseline: baseline.run.ticks)
        print(f"{len(baselines)} of {len(asked)} cases are answered in time.")
        for engine, count in Counter(it.run.engine for it in baselines).most_common():
            print(f"{engine} wins {count}")

        settings = [setting for setting in all_settings() if re.search(options.only, setting)]
        inquiry = Inquiry(experiment, settings)
        list(threads.map(inquiry.examine, baselines))

    for setting in settings:
        if setting not in inquiry.findings:
            readers = sum(setting in baseline.run.settings for baseline in baselines)
            print(f"{setting}: no difference on the {readers} cases that read it")


if __name__ == "__main__":
    main()
