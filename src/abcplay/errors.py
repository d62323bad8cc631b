"""The one exception that abcplay raises on purpose, and what to say of any other."""

import os


class AbcplayError(Exception):
    """A file, tune, option or output cannot be used. The message names the cause."""


def fault_message(error: BaseException) -> str:
    """For an exception that nothing expected, and so is a bug."""
    message = f"this is a fault in abcplay, and no mistake of yours: {error!r:.200}"
    if os.environ.get("ABCPLAY_DEBUG") != "1":
        return f"{message}; set ABCPLAY_DEBUG=1 for a traceback to report"
    from traceback import format_exception

    return f"{message}\n{''.join(format_exception(error)).rstrip()}"
