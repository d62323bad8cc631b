"""Where each system keeps a user's configuration, cache and data."""

import os
import sys
from typing import Literal


def config_path() -> str | None:
    """Where the file is looked for, whether or not it is there. A user may have no home folder."""
    folder = _xdg_folder("XDG_CONFIG_HOME") or _usual_config_folder() or _user_folder("config")
    return folder and os.path.join(folder, "config.toml")


def cache_folder() -> str | None:
    return _xdg_folder("XDG_CACHE_HOME") or _user_folder("cache")


def data_folder() -> str | None:
    return _xdg_folder("XDG_DATA_HOME") or _user_folder("data")


def _user_folder(kind: Literal["config", "cache", "data"]) -> str | None:
    import platformdirs

    try:
        folder: str = getattr(platformdirs, f"user_{kind}_dir")("abcplay", appauthor=False)
    except RuntimeError:  # with no home folder; older versions leave the `~` in the path
        return None
    return folder if os.path.isabs(folder) else None


def _xdg_folder(variable: str) -> str | None:
    """platformdirs does not read these on every system. The XDG rules ignore a relative path."""
    base = os.environ.get(variable, "")
    return os.path.join(base, "abcplay") if os.path.isabs(base) else None


def _usual_config_folder() -> str | None:
    """What platformdirs would answer. Importing it would slow every start."""
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    else:
        usual = {"linux": "~/.config", "darwin": "~/Library/Application Support"}
        base = os.path.expanduser(usual.get(sys.platform, ""))
    return os.path.join(base, "abcplay") if os.path.isabs(base) else None
