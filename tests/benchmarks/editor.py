"""A small editor that drives the language server and times its answers. It needs Linux."""

import json
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = Any

RELEASE = Path(__file__).resolve().parents[2] / "target/release/alp"
PATIENCE = 120
CAPABILITIES = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": True, "versionSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
    },
    "experimental": {"alp": {"state": True, "documents": True}},
}


class Editor:
    """One document in a server of its own. A time ends when the last byte of a message arrives."""

    def __init__(self, binary: Path, lines: list[str]) -> None:
        self.server = subprocess.Popen(
            [binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.messages: queue.Queue[tuple[float, bytes]] = queue.Queue()
        threading.Thread(target=self.read, daemon=True).start()
        self.lines = list(lines)
        self.folder = tempfile.TemporaryDirectory()
        self.uri = (Path(self.folder.name) / "main.alp").as_uri()
        self.version = 0
        self.requests = 0
        self.sent = 0.0
        self.request("initialize", {"capabilities": CAPABILITIES})
        self.send({"method": "initialized", "params": {}})

    def open(self) -> float:
        """The time to the first diagnostics with violations."""
        text = "\n".join(self.lines) + "\n"
        document = {"uri": self.uri, "languageId": "alp", "version": 0, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        return self.wait(lambda message: "violation" in self.codes(message))[0]

    def set_line(self, line: int, text: str) -> None:
        span = {"start": place(line, 0), "end": place(line, len(self.lines[line]))}
        self.lines[line] = text
        self.version += 1
        params = {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"range": span, "text": text}],
        }
        self.send({"method": "textDocument/didChange", "params": params})

    def diagnosed(self) -> tuple[float, set[str]]:
        seconds, message = self.wait(lambda message: bool(self.codes(message)))
        return seconds, self.codes(message)

    def state(self, test: Callable[[Json], bool]) -> tuple[float, Json]:
        def matches(message: Json) -> bool:
            is_state = message.get("method") == "alp/state"
            return (
                is_state
                and message["params"]["version"] == self.version
                and test(message["params"])
            )

        seconds, message = self.wait(matches)
        return seconds, message["params"]

    def settled(self) -> tuple[float, Json]:
        """The server sends this state after the violations that go with it."""
        return self.state(
            lambda state: (
                state["result"] is not None
                and not (state["running"] or state["checking"] or state["stale"])
            )
        )

    def command(self, name: str, **arguments: Json) -> None:
        params = {"command": name, "arguments": [{"uri": self.uri, **arguments}]}
        self.send({"id": name, "method": "workspace/executeCommand", "params": params})

    def request(self, method: str, params: Json) -> tuple[float, Json]:
        self.requests += 1
        self.send({"id": self.requests, "method": method, "params": params})
        seconds, message = self.wait(lambda message: message.get("id") == self.requests)
        if not message.get("result"):
            sys.exit(f"{method} gave nothing: {message}")
        return seconds, message["result"]

    def memory_mb(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024

    def close(self) -> None:
        self.send({"method": "exit"})
        self.server.wait()
        self.folder.cleanup()

    def codes(self, message: Json) -> set[str]:
        if message.get("method") != "textDocument/publishDiagnostics":
            return set()
        params = message["params"]
        is_current = params["version"] == self.version
        return {diagnostic["code"] for diagnostic in params["diagnostics"] if is_current}

    def send(self, message: Json) -> None:
        assert self.server.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        # What came before must not be read while the clock runs.
        while not self.messages.empty():
            self.messages.get()
        self.sent = time.perf_counter()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def wait(self, test: Callable[[Json], bool]) -> tuple[float, Json]:
        while True:
            arrived, body = self.messages.get(timeout=PATIENCE)
            if test(message := json.loads(body)):
                return arrived - self.sent, message

    def read(self) -> None:
        assert self.server.stdout is not None
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            body = self.server.stdout.read(int(header.split(b":")[1]))
            self.messages.put((time.perf_counter(), body))


def place(line: int, character: int) -> Json:
    return {"line": line, "character": character}
