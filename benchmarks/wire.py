"""The real server, over its protocol. The client does so little that the times are the server's."""

import json
import re
import subprocess
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from typing import Any

SCRIPTS = Path(sysconfig.get_path("scripts"))
_PATIENCE = 300  # Only a server that hangs takes this long.

_LITERALS: dict[str, object] = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}
CAPABILITIES = {"textDocument": {"codeAction": _LITERALS}}

Message = dict[str, Any]


class Connection:
    """`launcher` is a command that runs the server's, and `more` goes into `initialize`."""

    def __init__(
        self,
        launcher: tuple[str, ...] = (),
        stderr: Any = None,
        initialize: bool = True,
        **more: object,
    ) -> None:
        command, pipe = [*launcher, str(SCRIPTS / "faxp-ls")], subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=stderr)
        self.unread: list[Message] = []
        self.version = 0
        self._arriving: Queue[Message] = Queue()
        self._requests = 0
        Thread(target=self._listen, daemon=True).start()
        if initialize:
            self.ask("initialize", **{"processId": None, "capabilities": CAPABILITIES} | more)
            self.notify("initialized")

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            assert self.process.stdin
            self.process.stdin.close()

    def send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        assert self.process.stdin
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, **params: object) -> None:
        self.send(method=method, params=params)

    def request(self, method: str, **params: object) -> int:
        self._requests += 1
        self.send(id=self._requests, method=method, params=params)
        return self._requests

    def wait_for(self, wanted: Callable[[Message], object]) -> Message:
        seen = 0
        while True:
            if seen == len(self.unread):
                try:
                    self.unread.append(self._arriving.get(timeout=_PATIENCE))
                except Empty:
                    raise TimeoutError("the server does not answer") from None
            if not self.unread[seen]:
                raise EOFError("the server has gone")
            if wanted(self.unread[seen]):
                return self.unread.pop(seen)
            seen += 1

    def response(self, request: int) -> Message:
        return self.wait_for(lambda each: each.get("id") == request and "method" not in each)

    def ask(self, method: str, **params: object) -> Any:
        return self.response(self.request(method, **params))["result"]

    def open(self, uri: str, text: str) -> None:
        self.version += 1
        item = {"uri": uri, "languageId": "", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", textDocument=item)

    def replace(self, uri: str, line: int, start: int, end: int, new: str) -> None:
        self.version += 1
        ends = {
            "start": {"line": line, "character": start},
            "end": {"line": line, "character": end},
        }
        self.notify(
            "textDocument/didChange",
            textDocument={"uri": uri, "version": self.version},
            contentChanges=[{"range": ends, "text": new}],
        )

    def diagnostics(self) -> list[Message]:
        """For the last thing that was opened or changed."""
        found = self.wait_for(lambda each: each.get("params", {}).get("version") == self.version)
        return list(found["params"]["diagnostics"])

    def start_hover(self, uri: str, line: int, column: int) -> int:
        position = {"line": line, "character": column}
        return self.request("textDocument/hover", textDocument={"uri": uri}, position=position)

    def hover(self, uri: str, line: int, column: int) -> str:
        return str(
            self.response(self.start_hover(uri, line, column))["result"]["contents"]["value"]
        )

    def megabytes(self, measure: str) -> float:
        """On Linux; elsewhere 0."""
        found = re.search(rf"{measure}:\s*(\d+)", self._about("status"))
        return int(found[1]) / 1024 if found else 0

    def busy_seconds(self) -> float:
        """On Linux; elsewhere 0."""
        threads = Path(f"/proc/{self.process.pid}/task").glob("*")
        return sum(int(self._about(f"task/{t.name}/schedstat").split()[0]) for t in threads) / 1e9

    def _about(self, name: str) -> str:
        path = Path(f"/proc/{self.process.pid}/{name}")
        return path.read_text() if path.exists() else "0"

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream:
            while header := stream.readline():
                while stream.readline().strip():
                    pass
                with suppress(ValueError):  # It was killed in the middle of a message.
                    self._arriving.put(json.loads(stream.read(int(header.split(b":")[1]))))
        self._arriving.put({})
