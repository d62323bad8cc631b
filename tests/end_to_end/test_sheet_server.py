"""The server of `--sheet`: whom it answers, and what it leaves alone."""

import http.client
import json
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit
from zlib import crc32

import pytest
from support.browser import serving
from support.process import ABCPLAY, PATIENCE, SAMPLES, after, run, running, soundless, wait_for
from support.pseudo_terminal import in_terminal

QUICK = "X:1\nT:Quick\nM:2/4\nL:1/4\nQ:1/4=300\nK:C\nCD|EF|GA|Bc|]\n"


def ask(address, path, method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)
    try:
        connection.request(method, path, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.read().decode()
    finally:
        connection.close()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    env = soundless(XDG_CACHE_HOME=str(tmp_path_factory.mktemp("cache")))
    with serving([SAMPLES / "reel.abc", "--no-config"], env) as (process, address):
        yield address
        assert process.poll() is None


def command(address, *request, **headers):
    return ask(address, urlsplit(address).path + "command", "POST", json.dumps(request), **headers)


@pytest.mark.parametrize(
    "name", ["", "page/live/main.js", "events", "search", "download?format=mid"]
)
def test_a_refusal_says_why(address, name):
    secret = urlsplit(address).path
    for path, headers, reason in [
        ("/", {}, "lacks the secret"),
        (secret[:-2] + "/", {}, "lacks the secret"),
        (secret, {"Host": "tunes.example"}, "Host localhost"),
        (secret, {"Host": "localhost.tunes.example"}, "Host localhost"),
        (secret, {"Origin": "http://tunes.example"}, "another Origin"),
        (secret, {"Host": "localhost:9000", "Origin": "http://localhost:9001"}, "another Origin"),
    ]:
        status, words = ask(address, path + name, **headers)
        assert status == 403 and reason in words


def test_a_tunnel_may_arrive_from_any_port(address):
    assert address.startswith("http://127.0.0.1:")
    for host in "localhost:9000", "127.0.0.1:1", "[::1]:8080", "localhost":
        assert command(address, "metronome", Host=host, Origin=f"http://{host}")[0] == 200


def test_no_file_is_served_or_opened_by_its_path(address):
    secret, other = urlsplit(address).path, str(SAMPLES / "hymn.abc")
    for path in "server.py", "../page.py", "%2e%2e/x", "page/live/../page.py", "download?format=py":
        assert ask(address, secret + path)[0] == 404
    row = [other, 1, 1, "Old Hundredth", crc32((SAMPLES / "hymn.abc").read_bytes())]
    for request in ["open", row, []], ["set-add", row]:
        status, words = command(address, *request)
        assert status == 422 and "files that were named" in words


def test_only_the_pages_own_commands_are_obeyed(address):
    path = urlsplit(address).path + "command"
    assert command(address, "quit", Origin="http://tunes.example")[0] == 403
    assert ask(address, "/x/command", "POST", '["quit"]')[0] == 403
    for body in "", "[]", "{", "[" * 5000, '["speed", 99]', '["option", "live", false]':
        assert ask(address, path, "POST", body)[0] == 400
    for name, value in ("echo", 999), ("ramp", [60, 100, 0]), ("tonic", "H"), ("tab", "lute"):
        assert command(address, "option", name, value)[0] == 422
    assert command(address, "option", "ramp", [60, float("nan"), 10])[0] == 422
    assert command(address, "play", "an old staff", 0)[0] == 410


def test_the_port_can_be_fixed_and_one_that_is_taken_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = run(SAMPLES / "reel.abc", "--sheet", "--sheet-port", port)
        assert status == 1 and f"port {port}: another program has it" in err
    with serving([SAMPLES / "reel.abc", "--sheet-port", port], soundless()) as (_, address):
        assert urlsplit(address).port == port and ask(address, urlsplit(address).path)[0] == 200


def test_a_browser_gets_no_terminal_and_a_text_browser_is_passed_over(tmp_path):
    scripts = {
        "w3m": f"touch {tmp_path}/text",
        "other": "{ test -t 0 || test -t 1 || (true </dev/tty); } && found=terminal\n"
        f'echo "$found$1" > {tmp_path}/part && mv {tmp_path}/part {tmp_path}/opened',
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    env = soundless(BROWSER=f"{tmp_path}/w3m:{tmp_path}/other")
    with in_terminal([*ABCPLAY, "--sheet", SAMPLES / "reel.abc"], env) as terminal:
        terminal.see("q quit")
        wait_for((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text().startswith("http://127.0.0.1:")
    assert not (tmp_path / "text").exists()


def test_a_bug_in_the_server_is_owned_up_to():
    bug = "from abcplay.page import page; page.menus = lambda: 1 / 0"
    words = [*after(bug), "--sheet", SAMPLES / "reel.abc"]
    with running(words, soundless(BROWSER="true")) as process:
        address = next(line for line in process.stdout if "http://" in line).split()[-1]
        status, reason = ask(address, urlsplit(address).path + "menus")
        assert status == 500 and "a fault in abcplay" in reason
        assert command(address, "quit")[0] == 200
        assert "ZeroDivisionError" in process.stderr.read()


def test_a_stalled_tab_does_not_hold_up_the_music(recorder, tmp_path):
    (tmp_path / "tune.abc").write_text(QUICK)
    with serving(["-p", "recorder", "--loop", tmp_path / "tune.abc"], recorder.env) as (_, address):
        place = urlsplit(address)
        with ExitStack() as stack:
            for request in (
                "GET ",
                f"GET {place.path}events HTTP/1.1\r\nHost: {place.netloc}\r\n\r\n",
            ):
                stalled = stack.enter_context(
                    socket.create_connection((place.hostname, place.port))
                )
                stalled.sendall(request.encode())
            recorder.wait(lambda: len(recorder.struck()) >= 16)
    assert recorder.struck()[:16] == [60, 62, 64, 65, 67, 69, 71, 72] * 2


def test_without_verovio_the_message_says_how_to_install_it(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['verovio'] = None")
    for words in ["--sheet"], ["-o", tmp_path / "a.svg"]:
        status, _, err = run(SAMPLES / "reel.abc", *words, env=soundless(PYTHONPATH=str(tmp_path)))
        assert (status, '".[all]"' in err, "Traceback" in err) == (1, True, False)
