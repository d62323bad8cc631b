"""Choosing an embedded synthesizer."""

import os

from abcplay.errors import AbcplayError
from abcplay.playback.synth.synthesizer import Synth

SYNTHS = ("builtin", "fluidsynth")
SYSTEM_SOUNDFONTS = (
    "/usr/share/sounds/sf2/default-GM.sf2",
    "/usr/share/soundfonts/default.sf2",
    "/usr/share/sounds/sf2/FluidR3_GM.sf2",
    "/usr/share/soundfonts/FluidR3_GM.sf2",
    "/usr/share/sounds/sf2/TimGM6mb.sf2",
    "/usr/share/sounds/sf3/default-GM.sf3",
    "/usr/local/share/soundfonts/default.sf2",
    "/opt/homebrew/share/soundfonts/default.sf2",
)


def open_synth(name: str | None, soundfont: str | None, live: bool) -> Synth:
    """With no name, FluidSynth where it works and else the built-in one."""
    if name is not None and name not in SYNTHS:
        raise AbcplayError(f"there is no synthesizer `{name}`; choose {' or '.join(SYNTHS)}")
    if soundfont is not None:
        _check_soundfont(soundfont)
    if name != "builtin":
        try:
            return _open_fluidsynth(soundfont)
        except AbcplayError:
            if name:
                raise
    try:
        from abcplay.playback.synth.builtin import Builtin

        return Builtin(soundfont, live)
    except (ImportError, OSError) as error:
        raise AbcplayError(
            f"the built-in synthesizer cannot be loaded ({error}); it exists for Linux and Apple"
            " Silicon, so elsewhere install FluidSynth or use --port"
        ) from error


def _open_fluidsynth(soundfont: str | None) -> Synth:
    soundfont = soundfont or next(filter(os.path.isfile, SYSTEM_SOUNDFONTS), None)
    if soundfont is None:
        advice = "install one (Debian: timgm6mb-soundfont), or name one with --soundfont"
        raise AbcplayError(f"FluidSynth has no SoundFont; {advice}")
    try:
        from abcplay.playback.synth.fluid import Fluid
    except (ImportError, OSError) as error:
        advice = "install its library (Debian: libfluidsynth3), or use --synth builtin"
        raise AbcplayError(f"FluidSynth cannot be loaded ({error}); {advice}") from error
    return Fluid(soundfont)


def _check_soundfont(path: str) -> None:
    try:
        with open(path, "rb") as file:
            opening = file.read(12)
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error
    if (opening[:4], opening[8:]) != (b"RIFF", b"sfbk"):
        raise AbcplayError(f"{path}: this is not a SoundFont (.sf2) file")
