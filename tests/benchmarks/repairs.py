#!/usr/bin/env python3
"""Measure `alp repair` beside clingo and DuckDB, and check that the optimal costs agree.

Builds the release binary and prints Markdown tables. Fails if a cost differs or a target is missed.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import workloads
from processes import DUPLICATE_KEYS, Json, Run, median_run, python_with_peers, run

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
# For each workload, a query of one atom and a join of two.
QUERIES = {
    "keys": ("teaches(C, T)", "teaches(C, T), teaches(D, T), C < D"),
    "dependencies": ("address(R, Z, C, S)", "address(R, Z, _, _), address(7, Z, _, _)"),
    "references": ("customer(C, N)", "order(O, C), customer(C, N)"),
    "joins": ("supply(S, I)", "supply(S, I), class(I, T)"),
    "votes": ("observe(O, V)", "observe(O, V), observe(o7, V)"),
}
SUBSET_CRITERIA = ("inclusion", "trust", "newest")
SECTIONS = ("clingo", "criteria", "queries", "others")
# The sizes from which, and at which, the targets hold.
LARGE, MILLION = 100_000, 1_000_000
# clingo's statuses for a search that found a model, and for one that also proved it optimal.
CLINGO_STATUSES = (0, 10, 30)
PATIENCE = 120


@dataclass
class Bench:
    alp: Path
    python: Path
    folder: Path
    names: list[str]
    sizes: list[int]
    repeats: int
    clingo_seconds: float
    missed: list[str] = field(default_factory=list)

    def workload(self, name: str, size: int) -> Path:
        file = self.folder / str(size) / f"{name}.alp"
        if not file.exists():
            workloads.write(name, size, file.parent)
        return file

    def solve(self, command: str, file: Path, *flags: str) -> Run:
        result = median_run(
            [self.alp, command, file, "--format", "json", *flags], self.repeats, PATIENCE
        )
        if not result.finished:
            sys.exit(f"alp {command} {file.name} {' '.join(flags)} took over {PATIENCE} s")
        return result

    def repair(self, file: Path, *flags: str) -> Run:
        """A run in which every group has a proved option."""
        result = self.solve("repair", file, *flags)
        answer = result.json()
        solved = answer["status"] == "repairable" and all(g["options"] for g in answer["groups"])
        self.expect(solved and "stopped" not in answer, f"{file.name} is not fully solved")
        return result

    def expect(self, holds: bool, miss: str) -> None:
        if not holds:
            self.missed.append(miss)

    def ratio(self, what: str, result: Run, base: Run, most: float, applies: bool = True) -> str:
        ratio = result.seconds / base.seconds
        self.expect(ratio <= most or not applies, f"{what}: {ratio:.1f} times, not {most}")
        return f"{result.seconds:.2f} s ({ratio:.1f}×)"


def against_clingo(bench: Bench) -> None:
    heading(
        "workload",
        "facts",
        "groups",
        "cost",
        "alp",
        "memory",
        "growth",
        "clingo",
        "memory",
        "ratio",
    )
    for name in bench.names:
        times: dict[int, float] = {}
        for size in bench.sizes:
            file, what = bench.workload(name, size), f"{name} at {size:,}"
            ours = bench.repair(file)
            answer = ours.json()
            cost = cost_of(answer, file)
            theirs = clingo(bench, file.with_suffix(".lp"), ours)
            if theirs.finished:
                bench.expect(
                    optimum(theirs) == cost, f"{what}: cost {cost}, clingo {optimum(theirs)}"
                )
            ratio, over = theirs.seconds / ours.seconds, "" if theirs.finished else "> "
            times[size] = ours.seconds
            growth = ours.seconds / times[size // 10] if size // 10 in times else None
            bench.expect(ratio >= 10 or size < LARGE, f"{what}: {ratio:.1f} times clingo's speed")
            bench.expect(
                growth is None or growth <= 15, f"{what}: over 15 times the time of a tenth"
            )
            bench.expect(ours.megabytes <= 500 or size > MILLION, f"{what}: over 500 MB")
            row(
                name,
                f"{size:,}",
                f"{len(answer['groups']):,}",
                f"{cost:,}" + (" ✓" if theirs.finished and optimum(theirs) == cost else ""),
                f"{ours.seconds:.3f} s",
                f"{ours.megabytes:.0f} MB",
                f"{growth:.1f}×" if growth else "",
                f"{over}{theirs.seconds:.2f} s",
                f"{over}{theirs.megabytes:.0f} MB",
                f"{over}{ratio:.0f}×",
            )


def clingo(bench: Bench, file: Path, ours: Run) -> Run:
    """Always runs long enough to show whether alp is ten times as fast."""
    command = [bench.python, "-m", "clingo", file, *workloads.OPTIMISE.split()]
    limit = max(bench.clingo_seconds, 11 * ours.seconds)
    return median_run([str(part) for part in command], bench.repeats, limit, CLINGO_STATUSES)


def optimum(result: Run) -> int | None:
    found = re.search(rb"OPTIMUM FOUND.*Optimization *: (\d+)", result.output, re.DOTALL)
    return int(found[1]) if found else None


def cost_of(answer: Json, file: Path) -> int:
    """Under `votes` a retraction costs its statements, since no source states a fact twice."""
    lines = file.read_text().splitlines()
    votes = Counter(lines) if "#prefer votes." in lines else None
    total = 0
    for group in answer["groups"]:
        costs = {
            len(option["insert"])
            + sum(votes[fact.replace(" ", "") + "."] if votes else 1 for fact in option["retract"])
            for option in group["options"]
        }
        if len(costs) != 1:
            sys.exit(f"{file.name}: the options of one group cost {sorted(costs)}")
        total += costs.pop()
    return total


def criteria(bench: Bench) -> None:
    heading("workload", "facts", "cardinality", *SUBSET_CRITERIA)
    for name in bench.names:
        for size in (size for size in bench.sizes if size >= LARGE):
            file = bench.workload(name, size)
            base = bench.repair(file, "--prefer", "cardinality")
            cells = [
                bench.ratio(f"{name} at {size:,}, {c}", bench.repair(file, "--prefer", c), base, 2)
                for c in SUBSET_CRITERIA
            ]
            row(name, f"{size:,}", f"{base.seconds:.2f} s", *cells)


def queries(bench: Bench) -> None:
    heading("workload", "query", "repair", "20 answers", "all answers", "answers", "certain")
    for name in bench.names:
        file = bench.workload(name, max(bench.sizes))
        base = bench.repair(file)
        for query in QUERIES[name]:
            some = bench.solve("query", file, "-q", query)
            every = bench.solve("query", file, "-q", query, "--limit", "0")
            result = every.json()["queries"][0]
            bench.expect(result["complete"], f"{query}: not all answers are listed")
            certain = sum(answer["holds"] == "certain" for answer in result["answers"])
            row(
                name,
                f"`{query}`",
                f"{base.seconds:.2f} s",
                bench.ratio(query, some, base, 2),
                bench.ratio(f"{query}, all answers", every, base, 2),
                f"{len(result['answers']):,}",
                f"{certain:,}",
            )


def others(bench: Bench) -> None:
    heading("case", "alp", "compared with", "target")
    size = max(bench.sizes)
    file = bench.workload("keys", size)
    base = bench.repair(file)

    table = file.with_suffix(".csv")
    rows = re.findall(r"^teaches\((c.*)\)\.$", file.read_text(), re.MULTILINE)
    table.write_text("\n".join(["c,t", *rows, ""]))
    duck = median_run([bench.python, "-c", DUPLICATE_KEYS, table], bench.repeats, PATIENCE)
    bench.expect(
        int(duck.output) == len(base.json()["groups"]), "DuckDB finds other duplicate keys"
    )
    cell = bench.ratio("keys against DuckDB", base, duck, 2, applies=size >= MILLION)
    row(f"`keys`, {size:,} facts", cell, f"DuckDB, {duck.seconds:.2f} s", "2×")

    loader = file.with_name("loader.alp")
    loader.write_text(f'#prefer cardinality. #load teaches from "{table.name}". #key teaches: c.')
    loaded = bench.repair(loader)
    bench.expect(loaded.json()["count"] == base.json()["count"], "the CSV file has other repairs")
    cell = bench.ratio("keys from CSV", loaded, base, 1, applies=size >= MILLION)
    row("its rows from CSV", cell, f"the facts, {base.seconds:.2f} s", "1×")

    meta = file.with_name("meta.alp")
    meta.write_bytes(run([bench.alp, "show", "meta", file], PATIENCE).output)
    composed = bench.repair(meta)
    bench.expect(
        composed.json()["count"] == base.json()["count"], "the meta-theory has other repairs"
    )
    cell = bench.ratio("the meta-theory", composed, base, 3)
    row("its `alp show meta`", cell, f"the database, {base.seconds:.2f} s", "3×")

    check: list[str | Path] = [bench.alp, "check", bench.workload("bills", size), "--format"]
    listed = run([*check, "csv"], PATIENCE, (1,)).output.decode().splitlines()
    failing = Counter(line.split(",")[0] for line in listed)
    # For each faulty bill, the rows that break the constraint together.
    for name, together in {"pattern": 1, "dates": 1, "unique": 2, "total": 4}.items():
        wanted = together * len(range(0, size // 4, 1000))
        bench.expect(failing[name] == wanted, f"bills: {failing[name]} rows break `{name}`")
    checked = median_run([*check, "json"], bench.repeats, PATIENCE, (1,))
    cell = bench.ratio("bills", checked, base, 3, applies=size >= MILLION)
    row("`check` with functions and a sum", cell, f"`keys`, {base.seconds:.2f} s", "3×")

    tenth, whole = (bench.repair(bench.workload("one_key", rows)) for rows in (LARGE // 10, LARGE))
    bench.expect(whole.json()["count"] == str(LARGE), "one key: the count is wrong")
    bench.expect(whole.megabytes <= 10 * tenth.megabytes, "one key: memory is not linear")
    cell = f"{bench.ratio('one key', whole, tenth, 15)}, {whole.megabytes:.0f} MB"
    row(
        f"one key on {LARGE:,} rows",
        cell,
        f"a tenth, {tenth.seconds:.2f} s, {tenth.megabytes:.0f} MB",
        "linear",
    )

    grown = bench.repair(bench.workload("teachers", 10_000))
    bench.expect(grown.seconds <= 1, "Example 9 takes over a second")
    bench.expect(not grown.json()["complete"], "Example 9 claims a complete list")
    row("Example 9, 10,000 facts", f"{grown.seconds:.2f} s, partial", "", "1 s")


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alp", type=Path, help="measure this binary instead of building one")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, LARGE, MILLION])
    parser.add_argument("--workloads", nargs="+", choices=QUERIES, default=list(QUERIES))
    parser.add_argument("--tables", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--repeats", type=int, default=5, help="each time is the median of so many")
    parser.add_argument("--clingo-seconds", type=float, default=60, help="when to stop clingo")
    flags = parser.parse_args()
    if not flags.alp:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    alp = (flags.alp or TARGET / "release" / "alp").resolve()
    python = python_with_peers(Path(os.environ.get("ALP_TOOLS", TARGET / "tools")))
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            alp,
            python,
            Path(folder),
            flags.workloads,
            sorted(flags.sizes),
            flags.repeats,
            flags.clingo_seconds,
        )
        for name, table in zip(SECTIONS, (against_clingo, criteria, queries, others), strict=True):
            if name in flags.tables:
                table(bench)
    for miss in bench.missed:
        print(f"missed: {miss}", file=sys.stderr)
    sys.exit(1 if bench.missed else 0)


if __name__ == "__main__":
    main()
