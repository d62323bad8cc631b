"""With no sound device, a WAV file to take elsewhere."""

import os
from contextlib import suppress

from abcplay.cli.messages import Printing
from abcplay.cli.reports import complain
from abcplay.export.file_names import file_names
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import NoSoundDevice


def write_instead(cause: NoSoundDevice, tune: Tune, sequence: Sequence, is_quiet: bool) -> None:
    import tempfile

    from abcplay.export.audio.render import write_audio

    complain(f"{cause}, so the first tune goes to a WAV file; --doctor tells more")
    sequence.loop_start = None
    folder = tempfile.mkdtemp(prefix="abcplay-")
    path = os.path.join(folder, next(file_names([tune], "wav")))
    try:
        with Printing(is_quiet) as messages:
            write_audio(sequence, path, None, None, messages.show)
    finally:
        with suppress(OSError):
            os.rmdir(folder)  # which succeeds only if nothing was written
    print(path, flush=True)
