"""`-o`: writing tunes to a file, a folder or standard output."""

import sys

from abcplay.cli.arguments import Arguments
from abcplay.cli.messages import Printing
from abcplay.cli.reports import counted
from abcplay.export.export import export
from abcplay.export.formats import format_of
from abcplay.notation.source.escapes import printable
from abcplay.setlist.preparing import score_of, transposition_of
from abcplay.setlist.setlist import Setlist


def export_tunes(setlist: Setlist, arguments: Arguments) -> bool:
    target = arguments.target
    if target.path == "-":
        target = target._replace(stream=sys.stdout.buffer)
    with Printing(arguments.quiet, setlist.settings.proofreading.strict) as messages:
        written = export(setlist, target, messages)
    is_abc = written and (target.format or format_of(target.path)) == "abc"
    keys = [key for key in ("transpose", "auto-chords") if is_abc and key in arguments.configured]
    if named := [f"`{key}`" for key in keys if _changes_a_tune(key, setlist)]:
        changed = f"the ABC is changed by {' and '.join(named)} in config.toml"
        messages.advise(f"{changed}; --no-config writes it as it was")
    if written and not target.stream and not arguments.quiet:
        amount = f"{counted(written, 'file')} to " if target.is_folder else ""
        print(f"Wrote {amount}{printable(target.path)}")
    return messages.is_complete


def _changes_a_tune(key: str, setlist: Setlist) -> bool:
    from abcplay.score.harmony.suggest import with_chords

    settings = setlist.settings.changed(auto_chords=False)
    scores = (score_of(tune, settings) for tune in setlist.tunes)
    if key == "transpose":
        return any(transposition_of(score, settings).semitones for score in scores)
    return any(with_chords(score) is not score for score in scores)
