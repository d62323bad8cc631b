"""The page's HTTP server. Each request has a thread, so a stalled tab holds up only itself."""

import errno
import hmac
import json
import re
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
from typing import Any, NamedTuple, Protocol
from urllib.parse import parse_qsl, quote
from weakref import WeakSet

from abcplay.errors import AbcplayError, fault_message
from abcplay.notation import limits
from abcplay.page.wording import for_page

_KINDS = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_PACKAGE = Path(__file__).parents[1]
_FILES = {
    path.relative_to(_PACKAGE).as_posix(): path
    for folder in ("page/live", "export/html/shared")
    for path in (_PACKAGE / folder).rglob("*")
    if path.suffix in _KINDS
} | {"": _PACKAGE / "page/live/page.html"}
_HEADERS = {
    "Cache-Control": "no-store",
    # Verovio's SVG carries its own styles.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self';"
    " style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src data:;"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# On any port, since a tunnel may arrive from another.
_OWN_HOST = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]{1,5})?", re.IGNORECASE)
_FRAME, _KEEP_ALIVE, _LAST_REPORT = 0.02, 5.0, 0.5  # seconds
_LONGEST_COMMAND = 65536  # bytes


class Refusal(AbcplayError):
    def __init__(self, status: HTTPStatus, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Download(NamedTuple):
    name: str
    data: bytes
    warnings: list[str]


class Content(Protocol):
    def state(self) -> dict[str, object]: ...

    def obey(self, request: object) -> object:
        """What is to be sent back as JSON."""

    def keep(self, request: object) -> object: ...

    def open_file(self, name: str, data: bytes) -> object: ...

    def answer(self, name: str, query: dict[str, str]) -> object:
        """A `Download`, or else what is to be sent as JSON."""


class Server(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, which looks its own name up in the DNS and can wait for seconds."""

    daemon_threads = True
    block_on_close = False
    request_queue_size = 32
    allow_reuse_address = sys.platform != "win32"  # where it would share a port that is in use

    def __init__(self, content: Content, port: int, complain: Callable[[str], object]) -> None:
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            cause = "another program has it" if error.errno == errno.EADDRINUSE else error.strerror
            place = f"port {port}" if port else "127.0.0.1"
            advice = "; choose another with `sheet_port=...`" if port else ""
            raise AbcplayError(f"cannot serve the page on {place}: {cause}{advice}") from error
        self.content, self.complain = content, lru_cache(complain)  # once for each fault
        self.secret = secrets.token_urlsafe(18)
        self.address = f"http://127.0.0.1:{self.server_address[1]}/{self.secret}/"
        self.closing = threading.Event()
        self.streams = WeakSet[threading.Thread]()
        self._thread = threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self.closing.set()
        if self._thread.is_alive():
            self.shutdown()
        deadline = time.monotonic() + _LAST_REPORT
        for stream in [*self.streams]:
            stream.join(max(deadline - time.monotonic(), 0))
        self.server_close()

    def handle_error(self, request: object, client_address: object) -> None:
        """A tab that closes or stalls in mid-answer is no error."""
        if (error := sys.exception()) and not isinstance(error, ConnectionError | TimeoutError):
            self.complain(fault_message(error))


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        self._serve(self._get)

    def do_POST(self) -> None:
        self._serve(self._post)

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _serve(self, respond: Callable[[str], None]) -> None:
        try:
            return respond(self._admit())
        except (ConnectionError, TimeoutError):
            raise
        except Refusal as refusal:
            status, reason = refusal.status, str(refusal)
        except AbcplayError as error:
            status, reason = HTTPStatus.UNPROCESSABLE_ENTITY, for_page(str(error))
        except Exception as error:
            status, reason = HTTPStatus.INTERNAL_SERVER_ERROR, fault_message(error)
            self.server.complain(reason)
        return self._send("text/plain", reason.encode(errors="replace"), status)

    def _admit(self) -> str:
        """The name that is asked for. Other sites can reach this port, so all else is refused."""
        hosts, origins = (self.headers.get_all(name, []) for name in ("Host", "Origin"))
        _, secret, name = [*self.path.partition("?")[0].split("/", 2), "", ""][:3]
        if len(hosts) != 1 or not _OWN_HOST.fullmatch(hosts[0]):
            reason = (
                "abcplay answers only to the Host localhost or 127.0.0.1."
                " From another machine, use an SSH tunnel."
            )
        elif any(origin.lower() != f"http://{hosts[0].lower()}" for origin in origins):
            reason = "abcplay answers only its own page, and this request has another Origin."
        elif not hmac.compare_digest(secret.encode(), self.server.secret.encode()):
            reason = (
                "This address lacks the secret, which is new each time that abcplay starts."
                " Open the whole address that abcplay printed."
            )
        else:
            return name
        raise Refusal(HTTPStatus.FORBIDDEN, reason)

    def _get(self, name: str) -> None:
        path, _, query = self.path.partition("?")
        if not name and not path.endswith("/"):  # the page's own links need the last slash
            self._send("text/plain", b"", HTTPStatus.FOUND, {"Location": f"{path}/"})
        elif name in _FILES:
            self._send(_KINDS[_FILES[name].suffix], _FILES[name].read_bytes())
        elif name == "events":
            self._send_events()
        else:
            self._send_answer(self.server.content.answer(name, dict(parse_qsl(query))))

    def _post(self, name: str) -> None:
        size = whole_number(self.headers.get("Content-Length", ""))
        content = self.server.content
        if name == "file":
            file = dict(parse_qsl(self.path.partition("?")[2])).get("name", "")
            data = self.rfile.read(most := min(size, limits.FILE_BYTES + 1))
            for at in range(most, size, _LONGEST_COMMAND):  # or the refusal would not arrive
                self.rfile.read(min(size - at, _LONGEST_COMMAND))
            return self._send_answer(content.open_file(file, data))
        if name not in ("command", "keep") or not 0 < size <= _LONGEST_COMMAND:
            raise Refusal(HTTPStatus.BAD_REQUEST, "Only a short command can be posted.")
        try:
            request = json.loads(self.rfile.read(size))
        except (ValueError, RecursionError) as error:
            raise Refusal(HTTPStatus.BAD_REQUEST, "A command must be JSON.") from error
        return self._send_answer((content.keep if name == "keep" else content.obey)(request))

    def _send_answer(self, answer: object) -> None:
        if not isinstance(answer, Download):
            return self._send("application/json", json.dumps(answer).encode())
        name, warnings = (
            quote(text, "", errors="replace") for text in (answer.name, "\n".join(answer.warnings))
        )
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        headers["X-Warnings"] = warnings
        return self._send("application/octet-stream", answer.data, headers=headers)

    def _send(
        self,
        kind: str,
        data: bytes | None,
        status: HTTPStatus = HTTPStatus.OK,
        headers: dict[str, str] | None = None,
    ) -> None:
        """With no data, a stream follows."""
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8" if "text/" in kind else kind)
        for name, value in (_HEADERS | (headers or {})).items():
            self.send_header(name, value)
        if data is not None:
            self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data or b"")

    def _send_events(self) -> None:
        """The state, and then what changes. Now and then an empty report notices a closed tab."""
        self._send("text/event-stream", None)
        sent: dict[str, object] = {}
        sent_at, is_last = 0.0, False
        self.server.streams.add(threading.current_thread())
        while not is_last:
            is_last = self.server.closing.is_set()
            state = self.server.content.state()
            changes = {k: v for k, v in state.items() if k not in sent or sent[k] != v}
            if changes or time.monotonic() > sent_at + _KEEP_ALIVE:
                self.wfile.write(f"data: {json.dumps(changes)}\n\n".encode())
                sent, sent_at = state, time.monotonic()
            self.server.closing.wait(_FRAME)


def whole_number(text: str) -> int:
    """Anything else is 0."""
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 10 else 0
