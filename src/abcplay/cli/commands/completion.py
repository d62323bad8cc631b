"""Shell completion."""

import shtab

from abcplay.cli.arguments import build_parser


def completion_script(shell: str) -> str:
    parser = build_parser()
    for action in parser._actions:
        if action.dest in ("files", "output", "soundfont", "input"):
            action.complete = shtab.FILE  # type: ignore[attr-defined]
    return shtab.complete(parser, shell)
