import itertools
import os
import signal

import pytest
from hypothesis import HealthCheck, settings
from support import servers
from support.process import Outcome

from abcplay.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_NUMBERS = itertools.count()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("ABCPLAY_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"skips are not allowed: {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """No test sees the files of whoever runs it, nor the data that another test has kept."""
    home = tmp_path_factory.getbasetemp() / "home"
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data" / str(next(_NUMBERS))))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(home / "cache"))


@pytest.fixture(autouse=True)
def tracebacks(monkeypatch):
    monkeypatch.setenv("ABCPLAY_DEBUG", "1")


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda number, handler: None)

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def jack(tmp_path_factory):
    with servers.jack(tmp_path_factory.mktemp("jack")) as environment:
        yield environment


@pytest.fixture
def fluidsynth_port(jack):
    with servers.fluidsynth(jack):
        yield jack


@pytest.fixture
def recorder(jack):
    with servers.midi_recorder(jack) as recorder:
        yield recorder


@pytest.fixture
def pulse():
    with servers.pulseaudio() as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    from support.browser import chromium  # Playwright is slow to import

    with chromium() as started:
        yield started
