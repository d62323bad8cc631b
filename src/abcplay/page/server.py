"""The page's HTTP server. Each request has a thread, so a stalled tab holds up only itself."""

import hmac
import json
import secrets
import socketserver
import sys
import threading
import time
from collections.abc import Callable
from functools import lru_cache
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import parse_qsl

from abcplay.errors import AbcplayError, fault_message

_KINDS = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HERE = Path(__file__).parent
_FILES = {
    f"{folder}/{path.name}": path
    for folder in ("live", "shared")
    for path in (_HERE / folder).iterdir()
    if path.suffix in _KINDS
} | {"": _HERE / "live" / "page.html"}
_HEADERS = {
    "Cache-Control": "no-store",
    # Verovio's SVG carries its own styles and fonts.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self';"
    " style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src data:;"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_FRAME, _KEEP_ALIVE = 0.02, 5.0  # seconds
_LONGEST_COMMAND = 200
_WIDTHS = range(280, 2401)  # CSS pixels


class Content(Protocol):
    def accept(self, request: bytes) -> HTTPStatus: ...
    def state(self) -> dict[str, object]: ...
    def titles(self) -> list[tuple[int | None, str]]: ...
    def staff(self, width: int) -> dict[str, object]: ...
    def printed_pages(self) -> list[str]: ...


class Server(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, which looks its own name up in the DNS and can wait for seconds."""

    daemon_threads = True
    block_on_close = False
    request_queue_size = 32

    def __init__(self, content: Content, complain: Callable[[str], object]) -> None:
        try:
            super().__init__(("127.0.0.1", 0), _Handler)
        except OSError as error:
            raise AbcplayError(f"cannot serve the page on 127.0.0.1: {error.strerror}") from error
        self.content, self._complain = content, lru_cache(complain)  # once for each fault
        self.secret = secrets.token_urlsafe(18)
        self.hosts = [f"{name}:{self.server_address[1]}" for name in ("127.0.0.1", "localhost")]
        self.address = f"http://{self.hosts[0]}/{self.secret}/"
        self.closing = threading.Event()
        self._thread = threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self.closing.set()
        if self._thread.is_alive():
            self.shutdown()
        self.server_close()

    def handle_error(self, request: object, client_address: object) -> None:
        """A tab that closes or stalls in mid-answer is no error."""
        if (error := sys.exception()) and not isinstance(error, ConnectionError | TimeoutError):
            self._complain(fault_message(error))


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        name, content = self._admit(), self.server.content
        query = dict(parse_qsl(self.path.partition("?")[2]))
        number = _number(query.get("number", ""))
        if name in _FILES:
            self._send(_KINDS[_FILES[name].suffix], _FILES[name].read_bytes())
        elif name == "events":
            self._send_events()
        elif name == "titles":
            self._send_json(content.titles())
        elif name == "staff":
            width = min(max(_number(query.get("width", "")), _WIDTHS[0]), _WIDTHS[-1])
            self._send_json(content.staff(width))
        elif name == "pages":
            self._send_json(len(content.printed_pages()))
        elif name == "page" and (pages := content.printed_pages()[number:]):
            self._send("image/svg+xml", pages[0].encode())
        elif name is not None:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        name = self._admit()
        if name is None:
            return
        size = _number(self.headers.get("Content-Length", ""))
        if name != "command" or not 0 < size <= _LONGEST_COMMAND:
            self.send_error(HTTPStatus.BAD_REQUEST)
        elif (status := self.server.content.accept(self.rfile.read(size))) == HTTPStatus.OK:
            self._send_json(True)
        else:
            self.send_error(status)

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _admit(self) -> str | None:
        """The name that is asked for. Other sites can reach this port, so all else is refused."""
        hosts, origins = (self.headers.get_all(name, []) for name in ("Host", "Origin"))
        _, secret, name = [*self.path.partition("?")[0].split("/", 2), "", ""][:3]
        is_own_host = len(hosts) == 1 and hosts[0] in self.server.hosts
        is_own = is_own_host and all(origin == f"http://{hosts[0]}" for origin in origins)
        if is_own and hmac.compare_digest(secret.encode(), self.server.secret.encode()):
            if name or self.path.partition("?")[0].endswith("/"):
                return name
            self.send_response(HTTPStatus.FOUND)  # the page's own links need the last slash
            self.send_header("Location", f"/{secret}/")
            self.end_headers()
        else:
            self.send_error(HTTPStatus.FORBIDDEN)
        return None

    def _start(self, kind: str, size: int | None) -> None:
        self.send_response(HTTPStatus.OK)
        for name, value in {"Content-Type": f"{kind}; charset=utf-8", **_HEADERS}.items():
            self.send_header(name, value)
        if size is not None:
            self.send_header("Content-Length", str(size))
        self.end_headers()

    def _send(self, kind: str, data: bytes) -> None:
        self._start(kind, len(data))
        self.wfile.write(data)

    def _send_json(self, value: object) -> None:
        self._send("application/json", json.dumps(value).encode())

    def _send_events(self) -> None:
        """The state whenever it changes, and now and then regardless, to notice a closed tab."""
        self._start("text/event-stream", None)
        sent, sent_at = None, 0.0
        while True:
            state = self.server.content.state()
            if state != sent or time.monotonic() > sent_at + _KEEP_ALIVE:
                self.wfile.write(f"data: {json.dumps(state)}\n\n".encode())
                sent, sent_at = state, time.monotonic()
            if self.server.closing.wait(_FRAME):
                return


def _number(text: str) -> int:
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 6 else 0
