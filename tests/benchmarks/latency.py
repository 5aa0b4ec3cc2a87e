#!/usr/bin/env python3
"""Measure the language server's latency over standard input and output, on the `keys` workload.

Prints a Markdown table for each size, and fails if a target is missed. Build first with
`cargo build --release`. Memory is read from /proc, so this needs Linux.
"""

import argparse
import random
import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import workloads
from editor import RELEASE, Editor, place

# The size at which the targets hold.
TARGET_SIZE = 100_000
# The gap between the keystrokes of a fast typist, in seconds.
TYPING = 0.08
# A pigeonhole problem, which keeps the solver busy for as long as we like.
ENDLESS = (
    "#fixed pigeon/1. #fixed hole/1. pigeon(P) -> exists H: hole(H), sits(P, H). "
    "sits(P, H), sits(Q, H) -> P = Q. pigeon(0). "
) + " ".join(f"pigeon({n}). hole({n})." for n in range(1, 21))


@dataclass
class Row:
    name: str
    seconds: list[float]
    target_ms: float | None = None

    def percentile_ms(self, share: float) -> float:
        ordered = sorted(self.seconds)
        return 1000 * ordered[min(int(share * len(ordered)), len(ordered) - 1)]

    def is_missed(self) -> bool:
        return self.target_ms is not None and self.percentile_ms(0.95) >= self.target_ms


def open_times(binary: Path, lines: list[str]) -> Iterator[float]:
    for _ in range(5):
        editor = Editor(binary, lines)
        yield editor.open()
        editor.close()


def keystrokes(
    editor: Editor, line: int, texts: tuple[str, str], code: str, count: int
) -> list[float]:
    """Switches a line between two texts, of which only the first has the diagnostic."""
    times = []
    for step in range(count):
        editor.set_line(line, texts[step % 2])
        seconds, codes = editor.diagnosed()
        if (code in codes) != (step % 2 == 0):
            sys.exit(f"wrong diagnostics for `{texts[step % 2]}`: {codes}")
        times.append(seconds)
        time.sleep(TYPING)
    editor.set_line(line, "")
    editor.settled()
    return times


def fact_edits(editor: Editor, conflicts: int, count: int) -> list[float]:
    """Gives a fact the key of its neighbour and takes it back, at places all over the file."""
    rng = random.Random(1)
    times: list[float] = []
    while len(times) < count:
        line = rng.randrange(10, len(editor.lines) - 10)
        keys = [text.split(",")[0] for text in editor.lines[line - 2 : line + 2]]
        if len(set(keys)) < 4 or "" in keys:
            continue
        for text, expected in (
            (f"{keys[1]},edited).", conflicts + 1),
            (editor.lines[line], conflicts),
        ):
            editor.set_line(line, text)
            seconds, state = editor.settled()
            if state["conflicts"] != expected:
                sys.exit(f"expected {expected} conflicts: {state}")
            times.append(seconds)
    return times


def requests(editor: Editor, method: str, line: int, count: int) -> list[float]:
    """Asks on the name and the arguments of the constraint and of a fact, in turn."""
    places = [place(1, 3), place(1, 8), place(line, 3), place(line, 9)]
    if method == "hover":
        places.pop()
    document = {"uri": editor.uri}
    return [
        editor.request(
            f"textDocument/{method}",
            {"textDocument": document, "position": places[step % len(places)]},
        )[0]
        for step in range(count)
    ]


def decorations(editor: Editor, count: int) -> Iterator[Row]:
    whole = {"start": place(0, 0), "end": place(len(editor.lines), 0)}
    params = {"textDocument": {"uri": editor.uri}, "range": whole}
    for name, method in [
        ("lenses", "codeLens"),
        ("inlay hints", "inlayHint"),
        ("semantic tokens", "semanticTokens/full"),
    ]:
        answers = [editor.request(f"textDocument/{method}", params) for _ in range(count)]
        result = answers[0][1]
        size = len(result) if isinstance(result, list) else len(result["data"]) // 5
        yield Row(f"{name} of the whole file ({size:,})", [seconds for seconds, _ in answers])


def during_a_solve(editor: Editor, spare: int, count: int) -> Iterator[Row]:
    editor.set_line(spare, ENDLESS)
    editor.state(lambda state: state["running"] and state["done"] > 0)
    for method in "hover", "completion":
        yield Row(f"{method} while a solve runs", requests(editor, method, spare + 1, count), 10)
    stops = []
    for _ in range(5):
        editor.command("alp.cancel")
        seconds, state = editor.state(lambda state: not state["running"])
        if state["status"] != "unknown":
            sys.exit(f"the solve was not running: {state}")
        stops.append(seconds)
        editor.command("alp.compute")
        editor.state(lambda state: state["running"] and state["done"] > 0)
    yield Row("cancel to the stopped result", stops, 100)
    editor.set_line(spare, "")
    editor.settled()


def memory(editor: Editor, spare: int, edits: int) -> list[float]:
    """The resident memory after each tenth of the edits, every one a new fact."""
    sizes = []
    for step in range(1, edits + 1):
        editor.set_line(spare, f"teaches(c1,name{step}).")
        editor.diagnosed()
        if step % max(edits // 10, 1) == 0:
            editor.settled()
            sizes.append(editor.memory_mb())
    return sizes


def measure(binary: Path, size: int, count: int, edits: int) -> bool:
    """Prints the figures for one size, and says whether they meet the targets."""
    lines = workloads.keys(size, random.Random(1)).alp
    spare = len(lines) // 2
    lines.insert(spare, "")
    opening = Row("open to violations", list(open_times(binary, lines)))
    editor = Editor(binary, lines)
    editor.open()
    editor.command("alp.compute")
    seconds, state = editor.settled()
    prompt = min(20, 100 * statistics.median(opening.seconds))
    syntax = ("teaches(c0,n0.", "teaches(c0,n0).")
    floundering = (":- teaches(c0,T), not teaches(Y,T).", ":- teaches(c0,T), not teaches(_,T).")
    rows = [
        opening,
        Row(f"first solve ({state['conflicts']:,} conflicts)", [seconds]),
        Row("keystroke to syntax", keystrokes(editor, spare, syntax, "syntax", count), prompt),
        Row(
            "keystroke to floundering",
            keystrokes(editor, spare, floundering, "floundering", count),
            prompt,
        ),
        Row(
            "edit of a fact to violations and repairs",
            fact_edits(editor, state["conflicts"], count),
            100,
        ),
        Row("hover", requests(editor, "hover", spare + 1, count), 10),
        Row("completion", requests(editor, "completion", spare + 1, count), 10),
        *during_a_solve(editor, spare, count),
        *decorations(editor, 10),
    ]
    has_targets = size == TARGET_SIZE
    print(f"\n| {size:,} facts | median (ms) | 95th percentile (ms) | target (ms) |")
    print("|---|--:|--:|--:|")
    for row in rows:
        target = f"{row.target_ms:.1f}" if has_targets and row.target_ms else ""
        missed = " MISSED" if has_targets and row.is_missed() else ""
        times = f"{row.percentile_ms(0.5):.1f} | {row.percentile_ms(0.95):.1f}"
        print(f"| {row.name} | {times} | {target}{missed} |")
    sizes = memory(editor, spare, edits if has_targets else 0)
    if sizes:
        print(
            f"\nMemory over {edits:,} edits, in MB: " + ", ".join(f"{size:.0f}" for size in sizes)
        )
    print(f"\nPeak memory: {editor.memory_mb('VmHWM'):.0f} MB", flush=True)
    editor.close()
    # Single readings vary with which threads have last held a project.
    is_flat = not sizes or statistics.median(sizes[5:]) < 1.2 * statistics.median(sizes[:5])
    return is_flat and not (has_targets and any(row.is_missed() for row in rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alp", type=Path, default=RELEASE)
    parser.add_argument("--sizes", type=int, nargs="+", default=[TARGET_SIZE, 1_000_000])
    parser.add_argument("--samples", type=int, default=100, help="for each figure")
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory figures")
    options = parser.parse_args()
    met = [measure(options.alp, size, options.samples, options.edits) for size in options.sizes]
    sys.exit(0 if all(met) else "a target was missed")


if __name__ == "__main__":
    main()
