"""Worker processes, forked as on Linux and spawned as on macOS and Windows."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from support import work
from support.process import (
    PATIENCE,
    ROOT,
    SAMPLES,
    run,
    running,
    soundless,
    two_workers,
    wait_for,
    with_workers,
)

from abcplay.errors import AbcplayError
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.workers import pool, worker
from abcplay.workers import process as processes
from abcplay.workers.pool import each_result


@pytest.fixture(params=["fork", "spawn"])
def method(request, monkeypatch):
    monkeypatch.setattr(processes, "can_fork", lambda: request.param == "fork")
    monkeypatch.setattr(pool, "_cores", lambda: 2)
    before = children_of(os.getpid())
    yield request.param
    assert children_of(os.getpid()) <= before


def children_of(pid):
    return set(Path(f"/proc/{pid}/task/{pid}/children").read_text().split())


def book_text(size):
    tunes = (
        f"X:{n}\nT:Tune {n}\nK:C\nC{n % 7 + 1} D {'?' * (n % 50 == 0)}|\n" for n in range(size)
    )
    return "L:1/4\n%%MIDI program 73\n\n" + "\n".join(tunes)


def test_results_come_in_order_from_every_worker(method, tmp_path):
    square = partial(work.square_in_company, tmp_path)
    squares, processes = zip(*each_result(square, [*range(1000)], 2, 7), strict=True)
    assert list(squares) == [n * n for n in range(1000)]
    assert len(set(processes) - {os.getpid()}) == 2


def test_two_items_get_a_worker_each_and_fewer_than_the_fewest_get_none(method, tmp_path):
    square = partial(work.square_in_company, tmp_path)
    assert len({process for _, process in each_result(square, [1, 2], 2, 1)}) == 2
    assert {process for _, process in each_result(work.square, [1, 2], 3, 1)} == {os.getpid()}


def test_an_error_comes_in_its_turn(method):
    squares = []
    with pytest.raises(AbcplayError, match="-1 is negative"):
        squares += (square for square, _ in each_result(work.square, [1, 2, 3, -1, 5], 2, 2))
    assert squares == [1, 4, 9]


def test_a_worker_that_dies_is_a_clear_error(method):
    with pytest.raises(AbcplayError, match="a worker process died"):
        list(each_result(work.die, [1, 2], 2, 1))


def test_where_no_process_can_start_this_one_does_the_work(method, monkeypatch):
    def refuse(*arguments, **options):
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    assert list(each_result(work.square, [2, 3], 2, 1)) == [(4, os.getpid()), (9, os.getpid())]


def test_a_stopped_worker_leaves_no_unfinished_file(method, tmp_path):
    with closing(each_result(work.write_for_ever, ["", f"{tmp_path}/a.wav"], 2, 1)) as results:
        next(results)
        wait_for(lambda: list(tmp_path.glob(".*.part")))
    assert not list(tmp_path.iterdir())


def test_nor_does_one_whose_parent_is_killed(method, tmp_path):
    script = f"""
{two_workers(method)}
from support.work import write_for_ever
list(pool.each_result(write_for_ever, ["a.wav", "b.wav"], 2, 1))"""
    env = soundless(PYTHONPATH=str(ROOT / "tests"))
    with running([sys.executable, "-c", script], env, cwd=tmp_path) as process:
        wait_for(lambda: len(list(tmp_path.iterdir())) == 2)
        process.kill()
        assert process.communicate(timeout=PATIENCE) == ("", "")
    wait_for(lambda: not list(tmp_path.iterdir()))


def test_a_worker_is_sent_a_book_at_most_once(method, monkeypatch):
    sent = []
    send = worker.send
    monkeypatch.setattr(worker, "send", lambda pipe, data: (sent.append(data), send(pipe, data)))
    books = [Book(Source(book_text(300), name)) for name in ("a.abc", "b.abc")]
    tunes = [tune for book in books for tune in book.tunes]
    assert list(each_result(work.place, tunes, 2, 10)) == [*map(work.place, tunes)]
    assert len(sent) == (62 if method == "spawn" else 60)
    assert sum(data.count(b"T:Tune 299") for data in sent) <= (4 if method == "spawn" else 0)
    assert sum(map(len, sent)) < 4 * len(book_text(300)) + 80 * len(tunes)


def test_a_book_comes_out_the_same_by_spawn_as_by_fork(tmp_path):
    book = tmp_path / "book.abc"
    book.write_text(book_text(400))

    def outcomes(method):
        folder, command = tmp_path / method, with_workers(method)
        ways = (["--check"], ["--list", "--json"], ["-q", "-o", f"{folder}/"])
        said = [run(book, *way, command=command) for way in ways]
        return said, {path.name: path.read_bytes() for path in folder.iterdir()}

    said, files = outcomes("spawn")
    assert (said, files) == outcomes("fork")
    assert len(files) == 400 and f"{book}:1757:" in said[0].err


def test_audio_files_and_the_index_come_out_the_same_too(tmp_path):
    book = tmp_path / "book.abc"
    book.write_text(book_text(120))

    def outcomes(method):
        folder, command = tmp_path / method, with_workers(method)
        env = soundless(XDG_CACHE_HOME=str(tmp_path / f"{method}-cache"))
        found = run(book, "--key", "C", "--list", command=command, env=env)
        written = run(
            book, "-q", "-t", "1-3", "--format", "wav", "-o", f"{folder}/", command=command
        )
        return found, written, {path.name: path.read_bytes() for path in folder.iterdir()}

    found, written, files = outcomes("spawn")
    assert (found, written, files) == outcomes("fork")
    assert "Tune 119" in found.out and (written.status, len(files)) == (0, 3)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_to_the_whole_group_leaves_no_unfinished_audio(method, tmp_path, ending):
    words = [SAMPLES / "tunebook.abc", "-q", "--times", 200, "--format", "ogg", "-o", tmp_path]
    with running([*with_workers(method), *words], soundless(), start_new_session=True) as process:
        wait_for(lambda: len(list(tmp_path.glob(".*.part"))) == 2)
        os.killpg(process.pid, ending)
        assert (*process.communicate(timeout=PATIENCE), process.returncode) == (
            "",
            "",
            128 + ending,
        )
    assert not list(tmp_path.glob(".*.part"))


def test_ctrl_c_while_workers_start_is_quiet(method, tmp_path):
    book = tmp_path / "book.abc"
    book.write_text(book_text(9000).replace("?", ""))
    command = [*with_workers(method), book, "--list"]
    with running(command, soundless(), start_new_session=True) as process:
        wait_for(lambda: len(children_of(process.pid)) >= 2)
        os.killpg(process.pid, signal.SIGINT)
        assert (*process.communicate(timeout=PATIENCE), process.returncode) == ("", "", 130)


def test_work_is_handed_out_ahead_of_a_reader_that_has_not_asked_for_it():
    given = []

    def items():
        for number in range(3):
            wait_for(lambda number=number: len(given) == number)  # the last has been answered
            yield number

    with closing(pool.in_turn(lambda _, n: given.append(n), items(), [None], True)) as results:
        next(results)
        wait_for(lambda: given == [0, 1, 2])
