"""The page's HTTP server. Each request has a thread, so a stalled tab holds up only itself."""

import hmac
import json
import os
import secrets
import socketserver
import threading
import time
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args
from urllib.parse import parse_qs, urlsplit

from abcplay.errors import AbcplayError

CommandName: TypeAlias = Literal["key", "play", "loop", "mute", "tune"]

KEYS = ("space", "left", "right", "up", "down", "home", *"r-_+=[]lmcnpq123456789")
_FILES = {
    "": ("page.html", "text/html"),
    "page.css": ("page.css", "text/css"),
    "page.js": ("page.js", "text/javascript"),
    "staff.js": ("staff.js", "text/javascript"),
}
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


class Command(NamedTuple):
    name: CommandName
    key: str = ""
    first: int = 0  # a note's offset, or the number of a voice or tune
    last: int = 0


class Content(Protocol):
    def accept(self, command: Command) -> bool: ...
    def state(self) -> dict[str, object]: ...
    def titles(self) -> list[tuple[int | None, str]]: ...
    def staff(self, width: int) -> dict[str, object]: ...
    def printed_pages(self) -> list[str]: ...


class Server(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, which looks its own name up in the DNS and can wait for seconds."""

    daemon_threads = True
    block_on_close = False
    request_queue_size = 32

    def __init__(self, content: Content) -> None:
        try:
            super().__init__(("127.0.0.1", 0), _Handler)
        except OSError as error:
            raise AbcplayError(f"cannot serve the page on 127.0.0.1: {error.strerror}") from error
        self.content = content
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
        """A tab that closes in mid-answer is no error, and the terminal belongs to the view."""


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        name, content = self._admit(), self.server.content
        query = parse_qs(self.path.partition("?")[2])
        if name in _FILES:
            file, kind = _FILES[name]
            with open(os.path.join(os.path.dirname(__file__), file), "rb") as opened:
                self._send(kind, opened.read())
        elif name == "events":
            self._send_events()
        elif name == "titles":
            self._send_json(content.titles())
        elif name == "staff":
            width = min(max(_number(query, "width"), _WIDTHS[0]), _WIDTHS[-1])
            self._send_json(content.staff(width))
        elif name == "pages":
            self._send_json(len(content.printed_pages()))
        elif name == "page" and (pages := content.printed_pages()[_number(query, "number") :]):
            self._send("image/svg+xml", pages[0].encode())
        elif name is not None:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        name = self._admit()
        if name is None:
            return
        size = self.headers.get("Content-Length", "")
        is_small = (
            size.isascii() and size.isdecimal() and len(size) < 4 and int(size) <= _LONGEST_COMMAND
        )
        command = _read_command(self.rfile.read(int(size))) if is_small else None
        if name != "command" or command is None:
            self.send_error(HTTPStatus.BAD_REQUEST)
        elif self.server.content.accept(command):
            self._send_json(True)
        else:
            self.send_error(HTTPStatus.TOO_MANY_REQUESTS)

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _admit(self) -> str | None:
        """The name that is asked for. Other sites can reach this port, so all else is refused."""
        hosts, origins = (self.headers.get_all(name, []) for name in ("Host", "Origin"))
        _, secret, name = [*urlsplit(self.path).path.split("/", 2), "", ""][:3]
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


def _number(query: dict[str, list[str]], name: str) -> int:
    text = query.get(name, [""])[0]
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 6 else 0


def _read_command(data: bytes) -> Command | None:
    try:
        command = Command(**json.loads(data))
    except (ValueError, TypeError):
        return None
    are_numbers = all(type(number) is int and number >= 0 for number in command[2:])
    is_known = command.name in get_args(CommandName) and (
        command.name != "key" or command.key in KEYS
    )
    return command if is_known and are_numbers else None
