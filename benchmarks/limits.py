"""What it costs to refuse, or to play, a tune that is built to exhaust the program."""

import tempfile
from pathlib import Path

from processes import ABCPLAY, run_once

HEAD = "X:1\nT:t\nM:4/4\nL:1/8\n"
TUNES = {
    "part order": "P:((((A99)99)99)99)99\nK:C\nP:A\nC|",
    "parts of many bars": "P:(A99)99\nK:C\nP:A\n" + "CDEF GABc|" * 100,
    "bars of rest": "K:C\nZ999999999",
    "many rests": "K:C\n" + "Z9999|" * 50_000,
    "ending range": "K:C\n|:C[1-999999999D:|",
    "nested tuplets": "K:C\n" + "(3" * 50_000 + "CDE",
    "macro in itself": "m:~G=~G~G\nK:C\n~G",
    "repeats": "K:C\n|:" + "CDEF GABc|" * 900 + "[1-99C:|",
    "trills": "Q:1/4=4\nK:C\n" + "TC8|" * 20_000,
    "trills in one bar": "Q:1/4=4\nK:C\n" + "TC" * 100_000,
    "the most trills": "K:C\n" + "TC" * 249_000,
    "one long trill": "K:C\n!trill(!" + "C" * 499_000,
    "trills just too many": "Q:1/4=4\nK:C\n" + "TC" * 49_999,
    "many bars": "K:C\n" + "C|" * 249_000,
    "many endings": "K:C\n" + "|1 D:|2 E" * 50_000,
    "many macros": "".join(f"m:C{n}=D\n" for n in range(199)) + "K:C\n" + "C" * 490_000,
    "many lines": "K:C\n" + "\n" * 45_000_000,
    "many tunes": "X:\n" * 1_900_000,
    "long chords": 'K:C\n"C"' + "z9999|" * 100,
    "long tune": "K:C\n" + "CDEF GABc|" * 4_000_000,
    "large file": "K:C\n" + "%" * 60_000_000,
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "tune.abc")
        for name, text in TUNES.items():
            book.write_text(HEAD + text)
            cost = run_once([ABCPLAY, "book.abc", "-o", "a.mid"], book)
            fate = "played" if cost.files else "refused"
            print(f"{name:22}{fate:8}{cost.seconds:6.2f} s{cost.megabytes:5.0f} MB")


if __name__ == "__main__":
    main()
