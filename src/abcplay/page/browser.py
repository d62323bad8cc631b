"""Opening the user's browser, without letting it near the terminal."""

import os
import re
import subprocess
import sys
import threading
from contextlib import suppress

# They cannot show the page.
_TEXT_BROWSER = re.compile(r"(^|[\\/\s])(www-browser|e?links2?|lynx|w3m)(\.exe)?(['\"\s]|$)")


def open_browser(address: str) -> None:
    """From a thread, since some ways to start a browser wait until it is closed."""
    threading.Thread(target=_run_opener, args=(address,), daemon=True).start()


def _run_opener(address: str) -> None:
    """In a session of its own, so that not even a browser that is unknown here finds a terminal."""
    environment = dict(os.environ)
    environment.pop("TERM", None)  # with it, `webbrowser` falls back on text browsers
    named = environment.pop("BROWSER", "").split(os.pathsep)
    usable = [command for command in named if command and not _TEXT_BROWSER.search(command)]
    if usable:
        environment["BROWSER"] = os.pathsep.join(usable)
    elif any(named):
        return
    with suppress(OSError):  # the address has been printed
        subprocess.run(
            [sys.executable, "-I", "-S", "-m", "webbrowser", address],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
            check=False,
        )
