"""`config.toml`: the user's own defaults, and the library."""

import os
import sys


def config_path() -> str:
    """Where the file is looked for, whether or not it is there."""
    if folder := _xdg_folder("XDG_CONFIG_HOME") or _usual_config_folder():
        return os.path.join(folder, "config.toml")
    from platformdirs import user_config_dir

    return os.path.join(user_config_dir("abcplay", appauthor=False), "config.toml")


def cache_folder() -> str:
    if folder := _xdg_folder("XDG_CACHE_HOME"):
        return folder
    from platformdirs import user_cache_dir

    return user_cache_dir("abcplay", appauthor=False)


def _xdg_folder(variable: str) -> str | None:
    """platformdirs does not read these on every system. The XDG rules ignore a relative path."""
    base = os.environ.get(variable, "")
    return os.path.join(base, "abcplay") if os.path.isabs(base) else None


def _usual_config_folder() -> str | None:
    """What platformdirs would answer. Importing it would slow every start by a twentieth."""
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    else:
        usual = {"linux": "~/.config", "darwin": "~/Library/Application Support"}
        base = os.path.expanduser(usual.get(sys.platform, ""))
    return os.path.join(base, "abcplay") if os.path.isabs(base) else None
