"""`--due --list` over 5,000 tunes, beside one tune's conversion. Usage: repertoire.py FOLDER"""

import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from processes import ABCPLAY, SAMPLES, side_by_side
from speed import tunes_in, write_book

from abcplay.collection.books import read_file
from abcplay.repertoire.reviews import Review, record
from abcplay.repertoire.store import Store, now, store_path

TUNES, REVIEWS_EACH = 5000, 20
MORE_REVIEWS = """INSERT INTO reviews (tune, time, answer, speed, marks)
    SELECT tune, time, answer, speed, marks FROM reviews WHERE id <= ?"""


def main(folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = scratch
        texts = tunes_in(Path(folder)) * TUNES
        named = [f"T:Number {number}\n{text}" for number, text in enumerate(texts[:TUNES])]
        book = write_book(Path(scratch, "book.abc"), named, TUNES)
        review = Review(now() - timedelta(days=30), "good", 80, 0.9)
        record(Store(store_path(), print), read_file(str(book)).tunes, review)
        with closing(sqlite3.connect(store_path(), isolation_level=None)) as database:
            database.executemany(MORE_REVIEWS, [[TUNES]] * (REVIEWS_EACH - 1))
            counts = "SELECT (SELECT count(*) FROM tunes), count(*) FROM reviews"
            print("{:,} tunes and {:,} reviews".format(*database.execute(counts).fetchone()))
            for due in TUNES, 500, 50:
                database.execute("UPDATE tunes SET due = '9999-01-01' WHERE id > ?", [due])
                reel = SAMPLES / "reel.abc"
                jobs = {
                    "due": ([ABCPLAY, "--due", "--list"], reel),
                    "one": ([ABCPLAY, "book.abc", "-o", "a.mid"], reel),
                }
                listing, one = (cost.seconds for cost in side_by_side(jobs, 15).values())
                print(f"{due:5,} due: {listing:.3f} s, {listing / one:.1f} times one tune's")


if __name__ == "__main__":
    main(*sys.argv[1:])
