"""Choosing an embedded synthesizer."""

import os
from contextlib import suppress

from abcplay.errors import AbcplayError
from abcplay.playback.output import SYNTHS
from abcplay.playback.synth.soundfont.riff import check_font
from abcplay.playback.synth.synthesizer import Synth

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
    """With no name, the built-in one, and FluidSynth for a font that it cannot play.

    With no font either, one that the system has comes before the bank that abcplay brings.
    """
    if name is not None and name not in SYNTHS:
        raise AbcplayError(f"there is no synthesizer `{name}`; choose {' or '.join(SYNTHS)}")
    if soundfont is not None:
        check_font(soundfont)
    if name == "fluidsynth":
        return _open_fluidsynth(soundfont)
    if name is None and soundfont is None:
        with suppress(AbcplayError):
            return _open_sampler(_system_soundfont(), live)
    try:
        return _open_sampler(soundfont, live)
    except AbcplayError:
        if name is None:
            with suppress(AbcplayError):
                return _open_fluidsynth(soundfont)
        raise


def _system_soundfont() -> str | None:
    return next(filter(os.path.isfile, SYSTEM_SOUNDFONTS), None)


def _open_sampler(soundfont: str | None, live: bool) -> Synth:
    try:
        from abcplay.playback.synth.sampler.sampler import Sampler
    except ImportError as error:
        cause = f"the built-in synthesizer cannot be loaded ({error})"
        raise AbcplayError(f"{cause}; reinstall abcplay") from error
    return Sampler(soundfont, live)


def _open_fluidsynth(soundfont: str | None) -> Synth:
    soundfont = soundfont or _system_soundfont()
    if soundfont is None:
        advice = "install one (Debian: timgm6mb-soundfont), or name one with `soundfont=...`"
        raise AbcplayError(f"FluidSynth has no SoundFont; {advice}")
    try:
        from abcplay.playback.synth.fluid import Fluid
    except (ImportError, OSError) as error:
        advice = 'install its library (Debian: libfluidsynth3), or use `synth="builtin"`'
        raise AbcplayError(f"FluidSynth cannot be loaded ({error}); {advice}") from error
    return Fluid(soundfont)
