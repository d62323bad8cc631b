"""With no sound device, a WAV file to take elsewhere."""

import os
from contextlib import closing, suppress

from abcplay.cli.export.file_names import file_names
from abcplay.cli.progress import Progress
from abcplay.cli.reports import complain
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import NoSoundDevice


def write_instead(cause: NoSoundDevice, tune: Tune, sequence: Sequence, is_quiet: bool) -> None:
    import tempfile

    from abcplay.playback.files.audio import write_audio

    complain(f"{cause}, so the first tune goes to a WAV file; --doctor tells more")
    sequence.loop_start = None
    folder = tempfile.mkdtemp(prefix="abcplay-")
    path = os.path.join(folder, next(file_names([tune], "wav")))
    try:
        with closing(Progress(1, not is_quiet)) as progress:
            write_audio(sequence, path, None, None, progress.show)
    finally:
        with suppress(OSError):
            os.rmdir(folder)  # which succeeds only if nothing was written
    print(path, flush=True)
