"""Where the command starts."""

import gc
import os
import sys


def launch() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy needs no threads here
    gc.disable()  # `main` turns it on again, once the modules are loaded
    try:
        from abcplay.cli.main import main

        return main()
    except KeyboardInterrupt:  # before `main` has set its own handlers
        return 130
    finally:
        gc.freeze()  # nothing needs collecting at exit


if __name__ == "__main__":
    sys.exit(launch())
