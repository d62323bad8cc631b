"""The user's own balance: `--volume`, and one voice in front for a rehearsal track."""

from abcplay.performance.midi.mix import TUNE_VOLUME, find_tracks
from abcplay.performance.sequence import Control, Track
from abcplay.score.midi.controllers import CONTROL, DRUMS, VOLUME

# Shares of the channel volume, whose gain is its square: they are 14 dB apart.
FRONT, BEHIND = 1.15, 0.52


def set_volumes(
    tracks: list[Track], volumes: tuple[tuple[str, float], ...], front: int | None
) -> None:
    shares = dict.fromkeys(tracks, 1.0)
    if front is not None:
        shares = dict.fromkeys(tracks, BEHIND) | {tracks[front]: FRONT}
        tracks[front].muted = False
        for track in tracks:  # the file's own balance would undo this one
            if track.role == "voice":
                track.controls = [
                    c._replace(data=(VOLUME, TUNE_VOLUME)) if _is_volume(c) else c
                    for c in track.controls
                ]
    chosen = {track: percent for name, percent in volumes for track in find_tracks(tracks, name)}
    for track, percent in chosen.items():
        shares[track] *= percent / 100
        track.muted |= not percent
    # MIDI has no volume above 127, so past that the rest are turned down instead.
    levels = [
        shares[t] * control.data[1] for t in tracks for control in t.controls if _is_volume(control)
    ]
    room = 127 / max([127, *levels])
    channels = [channel for track in tracks for channel in track.channels()]
    for track, share in shares.items():
        shared = {c for c in track.channels() if c == DRUMS or channels.count(c) > 1}
        _scale(track, share * room, shared)


def _scale(track: Track, share: float, shared: set[int]) -> None:
    """On a channel that others use too, only the velocities are the track's own."""
    track.controls = [
        control._replace(data=(VOLUME, round(control.data[1] * share)))
        if _is_volume(control) and control.channel not in shared
        else control
        for control in track.controls
    ]
    if shared and share:
        track.notes = [
            (on, off, c, pitch, min(max(round(v * share), 1), 127) if c in shared else v, bend)
            for on, off, c, pitch, v, bend in track.notes
        ]


def _is_volume(control: Control) -> bool:
    return control.kind == CONTROL and control.data[0] == VOLUME
