#!/usr/bin/env python3
"""Time every editor feature on a large project and on one ten times its size.

Prints a Markdown table, and fails if a feature grows much faster than the project. Build first with
`cargo build --release`.
"""

import argparse
import random
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import workloads
from editor import RELEASE, Editor, Json, place

# Linear work grows over ten times when it no longer fits a cache; quadratic work, a hundred.
MOST_GROWTH = 25
# Below this many milliseconds, a ratio measures the machine's noise.
NOISE = 2.0
MEMORY = "peak memory, in MB"

# Every project opens with these lines, and the requests point into them.
HEAD = [
    '#include "empty.alp".',
    "one_teacher: teaches(C,A), teaches(C,B) -> A = B.",
    "?- teaches(c0, T).",
    "teaches(c0, ada).",
    "teaches(c0, bob).",
    "",
]
PREDICATE, CONSTRAINT, QUERY, FACT = place(1, 15), place(1, 2), place(2, 0), place(3, 3)
SPARE = 5


@dataclass
class Project:
    lines: list[str]
    files: dict[str, str] = field(default_factory=dict)


def facts(size: int) -> Project:
    lines = workloads.keys(size, random.Random(1)).alp
    return Project([line for line in lines if line.startswith("teaches(c")])


def rows(size: int) -> Project:
    cells = [line.removeprefix("teaches(").removesuffix(").") for line in facts(size).lines]
    table = "\n".join(["course,teacher", *cells])
    return Project(['#load teaches from "teaches.csv".'], {"teaches.csv": table})


def rules(size: int) -> Project:
    """Relations with a view, constraints, a conflict, a misspelling and a singleton each."""
    lines = []
    for n in range(size // 10):
        lines += [
            f"#relation item{n}(code, price).",
            f"#key item{n}: code.",
            f"item{n}(a, 1).",
            f"item{n}(a, 2).",
            f"stock{n}(a).",
            f"listed{n}(C) :- item{n}(C, _).",
            f"known{n}: stock{n}(C) -> listed{n}(C).",
            f":- item{n}(C, P), P < 0.",
            f"?- itme{n}(C, P).",
            f"taught{n}(T) :- teaches(_, T), stock{n}(T).",
        ]
    return Project(lines)


SHAPES: dict[str, tuple[Callable[[int], Project], int]] = {
    "facts": (facts, 100_000),
    "rows": (rows, 100_000),
    "statements": (rules, 1_000),
}


def requests(editor: Editor) -> dict[str, tuple[str, Json]]:
    whole = {"start": place(0, 0), "end": place(len(editor.lines), 0)}

    def on_text(method: str, **params: Json) -> tuple[str, Json]:
        return f"textDocument/{method}", {"textDocument": {"uri": editor.uri}, **params}

    def command(name: str, **arguments: Json) -> tuple[str, Json]:
        params = {"command": f"alp.{name}", "arguments": [{"uri": editor.uri, **arguments}]}
        return "workspace/executeCommand", params

    return {
        "hover on a predicate": on_text("hover", position=PREDICATE),
        "hover on a constraint": on_text("hover", position=CONSTRAINT),
        "hover on a fact": on_text("hover", position=FACT),
        "completion of a predicate": on_text("completion", position=PREDICATE),
        "completion of a constant": on_text("completion", position=place(3, 9)),
        "signature help": on_text("signatureHelp", position=place(3, 9)),
        "definition": on_text("definition", position=PREDICATE),
        "references": on_text(
            "references", position=PREDICATE, context={"includeDeclaration": True}
        ),
        "highlights": on_text("documentHighlight", position=PREDICATE),
        "rename": on_text("rename", position=PREDICATE, newName="gives"),
        "document symbols": on_text("documentSymbol"),
        "workspace symbols": ("workspace/symbol", {"query": "t"}),
        "folds": on_text("foldingRange"),
        "selection ranges": on_text("selectionRange", positions=[FACT]),
        "links": on_text("documentLink"),
        "semantic tokens": on_text("semanticTokens/full"),
        "formatting": on_text("formatting", options={"tabSize": 4, "insertSpaces": True}),
        "code actions": on_text(
            "codeAction", range={"start": FACT, "end": FACT}, context={"diagnostics": []}
        ),
        "lenses": on_text("codeLens"),
        "inlay hints": on_text("inlayHint", range=whole),
        "marks": command("marks"),
        "list of conflicts": command("conflicts"),
        "one conflict": command("conflict", conflict=0),
        "summary": command("summary"),
        "Why?": command("document", kind="derivation", conflict=0),
        "preview of one repair": command("preview", conflict=0),
        "preview of all repairs": command("preview", all=True),
        "denials": command("document", kind="denials"),
        "meta-theory": command("document", kind="meta"),
        "models": command("document", kind="models"),
    }


def measure(binary: Path, project: Project, repeats: int) -> dict[str, float]:
    """The least time of each feature in milliseconds, since noise only ever adds to it."""
    editor = Editor(binary, HEAD + project.lines)
    for name, text in {"empty.alp": "", **project.files}.items():
        (Path(editor.folder.name) / name).write_text(text)
    times = {"open": [editor.open()], "keystroke": [], "edit of a fact": []}
    editor.command("alp.compute")
    times["first solve"] = [editor.settled()[0]]
    for step in range(repeats):
        editor.set_line(SPARE, "teaches(c0,")
        times["keystroke"].append(editor.diagnosed()[0])
        editor.set_line(SPARE, f"teaches(c0, n{step}).")
        times["edit of a fact"].append(editor.settled()[0])
        time.sleep(0.1)
    editor.command("alp.runQuery", position=QUERY)
    editor.state(lambda state: state["running"])
    times["query"] = [editor.state(lambda state: not state["running"])[0]]
    for name, (method, params) in requests(editor).items():
        times[name] = [editor.request(method, params)[0] for _ in range(repeats)]
    figures = {name: 1000 * min(seconds) for name, seconds in times.items()}
    figures[MEMORY] = editor.memory_mb("VmHWM")
    editor.close()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alp", type=Path, default=RELEASE)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    table: dict[str, list[str]] = {"in ms": [], "---": []}
    has_missed = False
    for shape in options.shapes:
        make, size = SHAPES[shape]
        small, large = (measure(options.alp, make(n), options.repeats) for n in (size, 10 * size))
        table["in ms"] += [f"{size:,} {shape}", f"{10 * size:,}"]
        table["---"] += ["--:", "--:"]
        for name in small:
            missed = large[name] > MOST_GROWTH * max(small[name], NOISE)
            cells = [f"{small[name]:,.1f}", f"{large[name]:,.1f}{' MISSED' if missed else ''}"]
            table.setdefault(name, []).extend(cells)
            has_missed |= missed
    print("\n".join(f"| {' | '.join([name, *cells])} |" for name, cells in table.items()))
    sys.exit("a feature grows too fast" if has_missed else 0)


if __name__ == "__main__":
    main()
