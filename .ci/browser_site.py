"""Serves the web example on this machine, and can hold back or spoil one of its files."""

import functools
import http.server
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

Fault = Literal["missing", "no answer", "cut short", "web page", "held"]

CODE = "/pkg/corrie_web_bg.wasm"
BINDINGS = "/pkg/corrie_web.js"


class Site(http.server.ThreadingHTTPServer):
    def __init__(self, folder: str) -> None:
        super().__init__(("127.0.0.1", 0), functools.partial(Handler, directory=folder))
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.faults: dict[str, Fault] = {}
        self.released = threading.Event()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    @contextmanager
    def spoiling(self, path: str, fault: Fault) -> Iterator[None]:
        self.released.clear()
        self.faults[path] = fault
        try:
            yield
        finally:
            del self.faults[path]
            self.released.set()


class Handler(http.server.SimpleHTTPRequestHandler):
    server: Site

    def do_GET(self) -> None:
        match self.server.faults.get(self.path):
            case "missing":
                self.send_error(404)
            case "no answer":
                pass
            case "cut short":
                self.answer("application/wasm", bytes(500_000), length=2_000_000)
            case "web page":
                self.answer("text/html", b"<p>Log in</p>", length=13)
            case "held":
                self.server.released.wait()
                super().do_GET()
            case None:
                super().do_GET()

    def answer(self, kind: str, body: bytes, length: int) -> None:
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def end_headers(self) -> None:
        # A file that is spoilt later must not come from the cache.
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, format: str, *args: object) -> None:
        pass
