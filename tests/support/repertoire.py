"""Small books, for the repertoire."""

from pathlib import Path

from abcplay.collection.books import read_file

KESH = "T:The Kesh\nR:jig\nM:6/8\nK:G\nGAG GAB|ABA ABd|edd gdd|edB dBA|"
SCALE = "T:Scale\nM:4/4\nK:D\nDEFG ABcd|dcBA GFED|"
WALTZ = "T:Waltz\nM:3/4\nK:C\nC2 E2 G2|c4 B2|A2 F2 D2|C6|"


def book(name, *tunes, first=1):
    Path(name).parent.mkdir(exist_ok=True)
    texts = (f"X:{number}\n{tune}\n\n" for number, tune in enumerate(tunes, first))
    Path(name).write_text("L:1/8\n\n" + "".join(texts), "utf-8")
    return read_file(str(name)).tunes
