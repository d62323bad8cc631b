"""The user's say over each track: instruments, muting, and the balance of the voices."""

from itertools import chain

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import squeeze
from abcplay.performance.sequence import BACKING, Control, Track
from abcplay.score.choir import CHOIR, sung_by
from abcplay.score.midi.controllers import BANK, BANK_FINE, CONTROL, DRUMS, PROGRAM, VOLUME
from abcplay.score.score import Score

# The channel volume of the top voice, and by how many voices there are, that of the others.
TUNE_VOLUME = 100
HARMONY_VOLUMES = {2: 80, 3: 66, 4: 58}
BACKING_VOLUMES = {"chords": 80, "bass": 90}
_CHOIR = tuple(map(str.lower, CHOIR))


def mix(
    tracks: list[Track],
    instruments: tuple[tuple[str | None, int], ...],
    mute: tuple[str, ...],
    solo: tuple[str, ...],
    is_even: bool,
) -> None:
    """Unless the voices are to be even, those below the first are softer."""
    voices = [track for track in tracks if track.role == "voice"]
    for name, program in sorted(instruments, key=lambda choice: choice[0] is not None):
        for track in voices if name is None else find_tracks(tracks, name):
            kept = [
                c
                for c in track.controls
                if c.channel == DRUMS or not (c.kind == PROGRAM or _is_bank(c))
            ]
            track.controls = [Control(0, c, PROGRAM, (program,)) for c in _channels(track)] + kept
    soloists = [track for name in solo for track in find_tracks(tracks, name, False)]
    muted = [track for name in mute for track in find_tracks(tracks, name)]
    for track in tracks:
        track.muted = track in muted or (track not in soloists if solo else track.muted)
        volume = BACKING_VOLUMES.get(track.role, TUNE_VOLUME)
        if track in voices[1:] and track not in soloists and not is_even:
            volume = HARMONY_VOLUMES[min(len(voices), 4)]
        # Set even where it is the default, since a port keeps what the last tune left.
        track.controls[:0] = [Control(0, c, CONTROL, (VOLUME, volume)) for c in _channels(track)]


def _channels(track: Track) -> list[int]:
    return sorted(track.channels() - {DRUMS})


def give_controls_to_owners(tracks: list[Track]) -> None:
    """`%%MIDI program 2 19` may stand in any voice. It overrides the second voice's default."""
    owners: dict[int, Track] = {}
    for track in tracks:
        for control in track.controls:
            if control.kind == PROGRAM:
                owners.setdefault(control.channel, track)
    for track in tracks:
        for control in track.sent:
            owners.get(control.channel, track).controls.append(control)
    for track in tracks:
        if len(track.controls) > 1:
            track.controls = _in_order(track.controls)


def _in_order(controls: list[Control]) -> list[Control]:
    """Controls stay as written. A moment's last program comes first, or after its bank select."""
    programs = {(c.tick, c.channel): c for c in controls if c.kind == PROGRAM}
    others = [control for control in controls if control.kind != PROGRAM]
    banks = {(c.tick, c.channel): index for index, c in enumerate(others) if _is_bank(c)}
    for tick, channel in banks.keys() - programs.keys():  # a bank waits for a program change
        earlier = [c for c in programs.values() if c.channel == channel and c.tick < tick]
        if earlier:
            programs[tick, channel] = max(earlier)._replace(tick=tick)
    placed = [((c.tick, index), c) for index, c in enumerate(others)]
    placed += [((c.tick, banks.get(moment, -1)), c) for moment, c in programs.items()]
    return [control for _, control in sorted(placed, key=lambda entry: entry[0])]


def _is_bank(control: Control) -> bool:
    return control.kind == CONTROL and control.data[0] in (BANK, BANK_FINE)


def find_tracks(tracks: list[Track], name: str, may_be_absent: bool = True) -> list[Track]:
    """A voice by its id, name or position, or else a part of the backing or of a choir."""
    voices = [track for track in tracks if track.role == "voice"]
    wanted = squeeze(name)
    # Two parts that share a voice answer to its names and its position together.
    written = [voice.voice or voice for voice in voices]
    positions = {own: str(number) for number, own in enumerate(dict.fromkeys(written), 1)}
    pairs = list(zip(voices, written, strict=True))
    sung = {voice: [*map(str.lower, sung_by(voice.shown_name))] for voice in voices}
    for found in (
        [voice for voice, own in pairs if name in (voice.id, own.id)],
        [v for v, own in pairs if wanted and wanted in (squeeze(own.id), squeeze(own.name))],
        [voice for voice, own in pairs if wanted == positions[own]],
        [track for track in tracks if track.role == wanted and wanted in BACKING],
        [voice for voice in voices if wanted in sung[voice] and len({*chain(*sung.values())}) > 1],
        [voice for voice in voices if wanted and wanted == squeeze(voice.shown_name)],
        [voices[_CHOIR.index(wanted)]] if wanted in _CHOIR and len(voices) == len(_CHOIR) else [],
    ):
        if found:
            return found
    could_be_voice = wanted in _CHOIR and len(voices) > 1
    if wanted in BACKING and may_be_absent and not could_be_voice:
        return []  # only some tunes of a book have chords
    known = [v.id if v.shown_name == v.id else f"{v.id} ({v.shown_name})" for v in voices]
    known += dict.fromkeys(track.role for track in tracks if track.role in BACKING)
    raise AbcplayError(f"there is no voice `{name}`; this tune has {', '.join(known)}")


def names_a_part(names: list[str], score: Score, has_backing: bool) -> bool:
    """Whether some name, such as `alto`, can only be that of a part within a voice."""
    taken = {squeeze(name) for voice in score.voices for name in (voice.id, voice.name)}
    if has_backing and any(bar.chords for voice in score.voices for bar in voice.bars):
        taken.add("bass")
    is_half = any(name.endswith((".1", ".2")) for name in names)
    return is_half or any(squeeze(name) in {*_CHOIR} - taken for name in names)
