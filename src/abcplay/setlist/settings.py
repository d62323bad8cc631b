"""All that shapes the music and the paper, in groups by what a change must redo."""

from collections.abc import Mapping
from typing import Any

from abcplay.errors import UsageError
from abcplay.performance.options import Interpretation, Mix, Passage, Practice
from abcplay.playback.output import OutputChoice
from abcplay.records import NamedTuple

FIT = "fit"  # in place of a tonic: the key that suits the instrument of the tablature


class Arrangement(NamedTuple):
    accidentals: str = "pitch"
    auto_chords: bool = False
    tonic: str | None = None  # to move each tune to, before `transpose` moves it on
    transpose: int = 0


class Look(NamedTuple):
    tab: str | None = None
    title: str = ""
    paper: str | None = None
    zoom: float = 100
    chart: bool = False


class Proofreading(NamedTuple):
    strict: bool = False
    fix: bool = False


class Settings(NamedTuple):
    arrangement: Arrangement = Arrangement()
    playing: Interpretation = Interpretation()
    mix: Mix = Mix()
    passage: Passage = Passage()
    practice: Practice = Practice()
    look: Look = Look()
    proofreading: Proofreading = Proofreading()
    output: OutputChoice = OutputChoice()

    def changed(self, **fields: Any) -> "Settings":
        """No two groups share the name of a field."""
        groups: list[Any] = [*self]
        for name, value in fields.items():
            groups[_GROUPS[name]] = groups[_GROUPS[name]]._replace(**{name: value})
        return Settings(*groups)

    def as_written(self) -> "Settings":
        """Without what shapes only a performance."""
        return Settings(self.arrangement, look=self.look, proofreading=self.proofreading)

    def field(self, name: str) -> Any:
        return getattr(self[_GROUPS[name]], name)


_USUAL: tuple[Any, ...] = Settings()
_GROUPS = {name: number for number, group in enumerate(_USUAL) for name in group._fields}
_FIELDS = {"instrument": "instruments", "volume": "volumes", "no_chords": "chords"}
# An option has its flag's name, and mostly its field's. These fields are no options.
_INNER = {"tonic", "front", "in_parts", "live", "instruments", "volumes"}
OPTIONS = {*_GROUPS, *_FIELDS} - _INNER


def read_settings(options: Mapping[str, object]) -> Settings:
    """From flags, `config.toml` or keywords. `None` is an option that is not given."""
    fields: dict[str, Any] = {}
    for name, value in options.items():
        fields |= read_option(name, value) if value is not None or name not in OPTIONS else {}
    settings = Settings().changed(**fields)
    if settings.passage.bars and settings.passage.part:
        raise UsageError("choose either bars or a part, not both")
    if settings.output.port is not None and (settings.output.synth or settings.output.soundfont):
        raise UsageError("choose either a port or an embedded synthesizer, not both")
    if settings.arrangement.tonic == FIT and not has_instrument(settings.look.tab):
        raise UsageError('`transpose="fit"` needs an instrument, as in `tab="whistle"`')
    return settings


def has_instrument(tab: str | None) -> bool:
    return (tab or "names").strip().lower() not in ("names", "solfa")


def read_option(name: str, value: object) -> dict[str, Any]:
    """The fields that an option sets. `None` takes it back."""
    from abcplay.setlist import values

    if name not in OPTIONS:
        raise UsageError(f"there is no option `{name}`{values.nearest(name, OPTIONS)}")
    field = _FIELDS.get(name, name)
    usual = Settings().field(field)
    if value is None:
        read = usual
    elif isinstance(usual, bool):
        read = values.checked(name, values.switch, value) != (name == "no_chords")
    else:
        read = values.checked(name, values.READERS[name], value)
    if name == "transpose":
        return {"tonic": read, name: 0} if isinstance(read, str) else {"tonic": None, name: read}
    return {field: read}
