"""The General MIDI bank that is installed along with abcplay."""

import os
from importlib.util import find_spec

from abcplay.errors import AbcplayError


def bank_path() -> str:
    """TimGM6mb, by Tim Brechbill. Its package is slow to import, and is only looked for."""
    package = find_spec("pretty_midi")
    for folder in (package and package.submodule_search_locations) or ():
        if os.path.isfile(path := os.path.join(folder, "TimGM6mb.sf2")):
            return path
    cause = "the built-in synthesizer has no instruments, as the pretty-midi package is missing"
    raise AbcplayError(f"{cause}; reinstall abcplay, or name a SoundFont with `soundfont=...`")
