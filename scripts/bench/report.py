"""The tables of the report, and the targets held against them."""

from collections.abc import Iterator
from itertools import groupby
from statistics import geometric_mean

from solvers import SOLVERS

MIDDLE = "cycle-64 counter-10 spin-64 values-16 epochs-16 zigzag-64 noise-256 tree-32".split()
LARGE = "cycle-256 counter-14 spin-256 values-64 epochs-64 zigzag-256 noise-2048 tree-128".split()
UNSOLVED_IN_PAPER = "voting simple-paxos implicit-paxos paxos flexible-paxos".split()
LEMMA_SUITES = ("unseen", "induction", "naturals")
LEMMA_LIMIT = 10
NEVER = float("inf")


def duration(seconds):
    if seconds == NEVER:
        return "no answer"
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def cell(answer):
    if not answer:
        return ""
    return "WRONG" if answer["verdict"] == "wrong" else duration(answer.get("seconds", NEVER))


def seconds(row, solver="oscsat"):
    return row["answers"].get(solver, {}).get("seconds", NEVER)


def megabytes(row):
    return row["answers"]["oscsat"].get("megabytes", 0)


def best_peer(row):
    return min(seconds(row, solver) for solver in SOLVERS[1:])


def label(row):
    return f"{row['name']} {row['semantics']}"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def wrong(results):
    return [
        f"{solver} on {label(row)}"
        for row in results["rows"]
        for solver, answer in row["answers"].items()
        if answer["verdict"] == "wrong"
    ]


def slowest(name, rows, bound, text=None, memory=NEVER):
    if rows:
        worst, peak = max(rows, key=seconds), max(map(megabytes, rows))
        measured = f"slowest {duration(seconds(worst))} ({label(worst)}), at most {peak:.0f} MB"
        yield (
            name,
            text or f"{bound:g} s each",
            measured,
            seconds(worst) <= bound and peak <= memory,
        )


def paper_targets(rows, results):
    paper = [row for row in rows if row["suite"] == "paper"]
    correct = [row for row in paper if not row["name"].endswith("-bug")]
    empty = f"1.5 × `z3` on `(check-sat)`, which takes {duration(results['empty'])}"
    osc = [row for row in correct if row["is_osc"]]
    yield from slowest("the paper's four OSC problems", osc, 1.5 * results["empty"], empty)
    proofs = [row for row in correct if row["expected"] == "unsat"]
    solved = [row for row in proofs if row["name"] not in UNSOLVED_IN_PAPER]
    yield from slowest("the paper's 15", solved, 1)
    # Each problem once, under the weakest semantics that proves it.
    once = [next(group) for _, group in groupby(solved, lambda row: row["name"])]
    if once and all("brute-force" in row["answers"] for row in once):
        ours = sum(map(seconds, once))
        brute = sum(min(seconds(row, "brute-force"), results["limit"]) for row in once)
        missed = sum(seconds(row, "brute-force") == NEVER for row in once)
        measured = (
            f"{duration(ours)} against {duration(brute)}, {missed} of its runs cut at the limit"
        )
        yield (
            "the paper's 15, in total",
            "10 × faster than brute force",
            measured,
            brute >= 10 * ours,
        )
    yield from slowest("its 5 unsolved", [row for row in proofs if row not in solved], 60)
    yield from slowest("its 20 with a bug", [row for row in paper if row not in correct], 10)


def first_order(rows: list[dict]) -> list[dict]:
    """The queries of the further folders, as their tools ask them: with no induction."""
    own = ("paper", "families", *LEMMA_SUITES)
    further = [row for row in rows if row["suite"] not in own and not row["has_integers"]]
    return [row for row in further if row["semantics"] == "standard"]


def lemma_targets(rows: list[dict]) -> Iterator[tuple[str, str, str, bool]]:
    for suite, percent in zip(LEMMA_SUITES, (77, 90, 100)):
        members = [row for row in rows if row["suite"] == suite]
        times = [seconds(row) for row in members if row["expected"] == "unsat"]
        if times:
            proved = sum(time <= LEMMA_LIMIT for time in times)
            quick = sum(time <= 1 for time in times)
            measured = f"{proved} of {len(times)}, {quick} within 1 s"
            is_met = 100 * proved >= percent * len(times)
            yield f"{suite}, correct", f"{percent}% in {LEMMA_LIMIT} s each", measured, is_met
    twins = [row for row in rows if row["suite"] in LEMMA_SUITES and row["name"].endswith("-bug")]
    yield from slowest("their twins with a bug", twins, LEMMA_LIMIT)


def peer_targets(rows, results):
    limit = results["limit"]
    hard = [
        row for row in rows if row["is_osc"] and len(row["answers"]) > 1 and best_peer(row) > 0.2
    ]
    answered = [row for row in hard if best_peer(row) < NEVER]
    if answered:
        worst = min(answered, key=lambda row: best_peer(row) / seconds(row))
        ratio = best_peer(worst) / seconds(worst)
        measured = f"{len(answered)} cases, at least {ratio:.0f} × ({label(worst)})"
        yield "OSC, where the best peer needs over 0.2 s", "10 × faster", measured, ratio >= 10
    unanswered = [row for row in hard if best_peer(row) == NEVER]
    if unanswered:
        shown = sum(seconds(row) <= limit / 10 for row in unanswered)
        measured = f"{len(unanswered)} cases, {shown} within a tenth of the limit"
        yield (
            "OSC, where no peer answers",
            "10 × faster",
            measured,
            shown == len(unanswered) or None,
        )
    for suite, group in groupby(first_order(rows), lambda row: row["suite"]):
        group = [row for row in group if seconds(row, "z3") < NEVER]
        ratios = {row["name"]: min(seconds(row), limit) / seconds(row, "z3") for row in group}
        if ratios:
            mean, worst = geometric_mean(ratios.values()), max(ratios, key=ratios.get)
            measured = (
                f"{len(ratios)} queries, mean {mean:.2f} ×, worst {ratios[worst]:.2f} × ({worst})"
            )
            is_close = all(seconds(row) <= max(0.1, 3 * seconds(row, "z3")) for row in group)
            goal = "geometric mean at most Z3's time; each at most 3 ×, or 0.1 s"
            yield f"{suite} that Z3 answers", goal, measured, mean <= 1 and is_close


def targets(results):
    rows = results["rows"]
    yield from lemma_targets(rows)
    yield from paper_targets(rows, results)
    for names, bound, text, memory in (
        (MIDDLE, 1, None, NEVER),
        (LARGE, 30, "30 s and 1 GB each", 1024),
    ):
        chosen = [row for row in rows if row["name"] in names]
        yield from slowest(", ".join(names), chosen, bound, text, memory)
    yield from peer_targets(rows, results)
    small, large = results["reading"]
    size, time, memory = (large[key] / small[key] for key in ("bytes", "seconds", "megabytes"))
    measured = (
        f"{size:.1f} × the input: {time:.1f} × the time, {memory:.1f} × the memory"
        f" ({large['bytes'] / 1e6:.0f} MB in {duration(large['seconds'])})"
    )
    goal = "at most 12 × for 10 × the input"
    yield "reading and the fragment check", goal, measured, max(time, memory) <= 1.2 * size


def answered(rows, solver):
    asked = [row for row in rows if solver in row["answers"]]
    return f"{sum(seconds(row, solver) < NEVER for row in asked)} of {len(asked)}" if asked else ""


def summary(results):
    rows, words = results["rows"], {True: "yes", False: "**no**", None: "not shown for all"}
    suites = [(suite, list(group)) for suite, group in groupby(rows, lambda row: row["suite"])]
    counts = [[suite, *(answered(group, solver) for solver in SOLVERS)] for suite, group in suites]
    losses = [row for row in rows if best_peer(row) < seconds(row) or seconds(row) == NEVER]
    return "\n".join(
        [
            f"{results['machine']}. Limit {results['limit']:g} s;"
            f" medians of {results['runs']} runs.\n",
            f"Wrong verdicts: {', '.join(wrong(results)) or 'none'}.\n",
            table(["answered", *SOLVERS], counts),
            table(
                ["problems", "target", "measured", "met"],
                [[*target[:3], words[target[3]]] for target in targets(results)],
            ),
            "Where a peer is faster, or oscsat has no answer:\n",
            listing(losses),
        ]
    )


def listing(rows):
    lines = [
        [label(row), row["expected"] or "", *(cell(row["answers"].get(s)) for s in SOLVERS)]
        + [f"{megabytes(row):.0f}" if megabytes(row) else ""]
        for row in rows
    ]
    return table(["problem", "verdict", *SOLVERS, "oscsat MB"], lines)


def details(results):
    return f"\nEvery case:\n\n{listing(results['rows'])}"
