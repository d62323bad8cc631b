"""Where the command starts."""

import sys


def launch() -> int:
    try:
        from abcplay.cli.main import main

        return main()
    except KeyboardInterrupt:  # before `main` has set its own handlers
        return 130


if __name__ == "__main__":
    sys.exit(launch())
