"""The one exception that abcplay raises on purpose, and what to say of any other.

A message names an option as the library spells it, as in `transpose="D"`, `each_voice=True` or
`tune=...`. The terminal shows a flag in its place, and the page leaves it out.
"""

import os

OPTION = r'`([a-z_]+)=(?:True|\.\.\.|"([^"`]*)")`'


class AbcplayError(Exception):
    """A file, tune, option or output cannot be used. The message names the cause."""


class UsageError(AbcplayError):
    """The options are wrong, whatever the tunes hold."""


def fault_message(error: BaseException) -> str:
    """For an exception that nothing expected, and so is a bug."""
    message = f"this is a fault in abcplay, and no mistake of yours: {error!r:.200}"
    if os.environ.get("ABCPLAY_DEBUG") != "1":
        return f"{message}; set ABCPLAY_DEBUG=1 for a traceback to report"
    from traceback import format_exception

    return f"{message}\n{''.join(format_exception(error)).rstrip()}"
