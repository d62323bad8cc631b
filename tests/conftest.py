import itertools
import os
import signal

import pytest
from hypothesis import HealthCheck, settings
from support import servers
from support.process import Outcome, soundless

from abcplay.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Containers often set the first, and then each of hundreds of runs would compile abcplay anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in the command; idle threads spin

_NUMBERS = itertools.count()


def pytest_xdist_auto_num_workers(config):
    """Two a core, since much of the time goes in waiting for music. None for chosen files."""
    if config.args_source == config.ArgsSource.ARGS:
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(2 * cores, 8)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("ABCPLAY_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"skips are not allowed: {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    """No test or fixture sees the configuration, cache or data of whoever runs it."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for kind in "config", "cache", "data":
            patch.setenv(f"XDG_{kind.upper()}_HOME", str(home / kind))
        yield home


@pytest.fixture(autouse=True)
def own_data(own_home, monkeypatch):
    """Nor does a test see the data that another has kept."""
    monkeypatch.setenv("XDG_DATA_HOME", str(own_home / f"data{next(_NUMBERS)}"))


@pytest.fixture(scope="session", autouse=True)
def children_get_signals():
    """An ignored signal, as under nohup, stays ignored in a child. A handled one does not."""
    for name in "SIGHUP", "SIGINT", "SIGQUIT":
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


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
def jack_server(tmp_path_factory):
    with servers.jack(tmp_path_factory.mktemp("jack")) as environment:
        yield environment


@pytest.fixture
def jack(jack_server):
    """The server is shared, but the rest of the environment is this test's."""
    return soundless(**{name: jack_server[name] for name in ("JACK_DEFAULT_SERVER", "LD_PRELOAD")})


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
