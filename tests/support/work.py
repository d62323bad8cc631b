"""Jobs for worker processes. A spawned one must be able to import them."""

import os
import signal
import time

from abcplay.errors import AbcplayError
from abcplay.export.atomic import replacing
from support.process import wait_for


def square(number):
    if number < 0:
        raise AbcplayError(f"{number} is negative")
    return number * number, os.getpid()


def square_in_company(folder, number):
    """It waits for a second process, since a quick one would rightly be given every item."""
    (folder / str(os.getpid())).touch()
    wait_for(lambda: len(list(folder.iterdir())) > 1)
    return square(number)


def die(number):
    os.kill(os.getpid(), signal.SIGKILL)


def write_for_ever(path):
    if path:
        with replacing(path):
            while True:
                time.sleep(0.01)


def place(tune):
    source = tune.book.source
    return source.name, source.locate(tune.start)[0], tune.title
