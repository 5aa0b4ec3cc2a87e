"""Run alp, clingo and DuckDB as whole processes, and measure their time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import venv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = Any

PEERS = {"clingo": "5.8.3", "duckdb": "2.0.1"}
DUPLICATE_KEYS = """
import sys, duckdb
query = "select c from read_csv(?, header = true) group by c having count(*) > 1"
print(len(duckdb.execute(query, [sys.argv[1]]).fetchall()))
"""
# A child starts with the peak memory of the process that forks it, so a small one must do that.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ)
print(child, file=sys.stderr, flush=True)
_, status, usage = os.wait4(child, 0)
seconds = time.perf_counter() - start
print("\\n", os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss, file=sys.stderr)
"""
KILL = 9


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: bytes
    # False if it was stopped at the time limit, so that `seconds` is a lower bound.
    finished: bool

    def json(self) -> Json:
        return json.loads(self.output)


def run(command: Sequence[str | Path], limit: float, statuses: Sequence[int] = (0,)) -> Run:
    with tempfile.TemporaryFile() as output:
        launch = [sys.executable, "-S", "-c", LAUNCHER, *command]
        launcher = subprocess.Popen(launch, stdout=output, stderr=subprocess.PIPE, text=True)
        assert launcher.stderr
        timer = threading.Timer(limit, os.kill, [int(launcher.stderr.readline()), KILL])
        started = time.perf_counter()
        timer.start()
        messages = launcher.stderr.read()
        timer.cancel()
        launcher.wait()
        status, seconds, peak = messages.split()[-3:]
        finished = int(status) != -KILL or time.perf_counter() - started < limit
        if finished and int(status) not in statuses:
            sys.exit(f"{' '.join(map(str, command))} ended with status {status}:\n{messages}")
        output.seek(0)
        unit = 1 if sys.platform == "darwin" else 1024
        return Run(float(seconds), int(peak) * unit / 1e6, output.read(), finished)


def median_run(
    command: Sequence[str | Path], repeats: int, limit: float, statuses: Sequence[int] = (0,)
) -> Run:
    """A run of ten seconds or more is not repeated."""
    runs = [run(command, limit, statuses)]
    while len(runs) < repeats and runs[0].seconds < 10:
        runs.append(run(command, limit, statuses))
    return sorted(runs, key=lambda one: one.seconds)[len(runs) // 2]


def python_with_peers(tools: Path) -> Path:
    """This Python if it has the pinned clingo and DuckDB, or else one under `tools`."""
    folder = tools / "-".join(f"{name}-{version}" for name, version in PEERS.items())
    check = "; ".join(f"import {n}; assert {n}.__version__ == '{v}'" for n, v in PEERS.items())
    own = folder / "bin" / "python"
    for python in (Path(sys.executable), own):
        if (
            python.exists()
            and not subprocess.run([python, "-c", check], capture_output=True).returncode
        ):
            return python
    print(f"Installing {' and '.join(PEERS)} in {folder}", file=sys.stderr)
    venv.create(folder, clear=True, with_pip=True)
    pins = [f"{name}=={version}" for name, version in PEERS.items()]
    subprocess.run([own, "-m", "pip", "install", "--quiet", *pins], check=True)
    return own
