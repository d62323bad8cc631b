"""Rendering to WAV and MP3 beside `fluidsynth` and `lame`, on the same MIDI file and font."""

import argparse
import random
import subprocess
import tempfile
from pathlib import Path

from processes import ABCPLAY, SAMPLES, run_once, side_by_side

import abcplay
from abcplay.playback.synth.soundfont.bank import bank_path

JIG = """X:1
T:The Stopwatch
R:jig
M:6/8
L:1/8
Q:3/8=116
K:G
|:"G"GAB dBG|"C"c2e "G"dBG|"Am"ABc "Em"BAG|"D"FAd ~A3|
"G"GAB dBG|"C"ceg "G"dBG|"Am"Ace "D7"dcA|"G"BGF G3:|
|:"Em"g2e Bef|"C"gag "G"fed|"Am"e2c Ace|"D"faf d2f|
"G"gdB "C"ecA|"G"dBG "Em"EGB|"Am"cBA "D7"DFA|"G"BGF G3:|
"""


def wandering(programs: int) -> str:
    """Three voices with keys and lengths by chance, and an instrument for every two bars."""
    choose = random.Random(1).choice
    lines = ["X:1", "T:Wandering", "M:4/4", "L:1/16", "Q:1/4=100", "K:C"]
    for voice, octaves in enumerate([(",,", ","), (",", ""), ("'", "''")], 1):
        lines.append(f"V:{voice}")
        for _ in range(63):
            lines.append(f"%%MIDI program {choose(range(programs))}")
            bars = [choose(["4 4 4 4", "6 2 3 5", "2 2 7 1 4", "9 3 2 2"]) for _ in range(2)]
            notes = (
                "".join(choose("^=") + choose("CDEFGAB") + choose(octaves) + n for n in bar.split())
                for bar in bars
            )
            lines.append("|".join(notes) + "|")
    return "\n".join(lines) + "\n"


def lasting(minutes: float, text: str, folder: str) -> tuple[Path, list]:
    """The tune in a file, and the command that plays it for about so long."""
    path = Path(folder, "tune.abc")
    path.write_text(text)
    times = round(60 * minutes / abcplay.perform(abcplay.parse(text)[0]).seconds)
    return path, [ABCPLAY, "book.abc", "--times", times]


def speed(pieces: dict[str, str], font: str, runs: int, folder: str) -> None:
    print("five minutes of      built-in  fluidsynth  ratio  --synth fluidsynth")
    for name, text in pieces.items():
        path, command = lasting(5, text, folder)
        midi = Path(folder, "tune.mid")
        subprocess.run([ABCPLAY, path, *map(str, command[2:]), "-q", "-o", midi], check=True)
        ours = [*command, "--soundfont", font, "-o", "a.wav", "--synth"]
        theirs = ["fluidsynth", "-niq", "-r44100", "-F", "a.wav", font, midi]
        commands = [*ours, "builtin"], theirs, [*ours, "fluidsynth"]
        costs = side_by_side({str(each): (each, path) for each in commands}, runs).values()
        assert all(cost.files for cost in costs), "a program wrote nothing"
        built_in, program, embedded = (cost.seconds for cost in costs)
        ratio = built_in / program
        print(f"{name:19} {built_in:7.2f} s {program:9.2f} s {ratio:6.2f} {embedded:17.2f} s")


def mp3(pieces: dict[str, str], font: str, runs: int, folder: str) -> None:
    print("three minutes of      abcplay  kbit/s  fluidsynth, lame -V4  kbit/s  ratio")
    midi, ours, theirs = (Path(folder, name) for name in ("tune.mid", "ours.mp3", "theirs.mp3"))
    both = 'fluidsynth -niq -r44100 -F a.wav "$0" "$1" && lame --quiet -V4 "$2" "$3"'
    for name, text in pieces.items():
        path, command = lasting(3, text, folder)
        wav = Path(folder, "tune.wav")
        for made in midi, wav:
            options = [*map(str, command[2:]), "--soundfont", font, "-q", "-o", made]
            subprocess.run([ABCPLAY, path, *options], check=True)
        commands = {  # lame is given abcplay's sound, so that the bit rates can be compared
            "ours": ([*command, "--soundfont", font, "-o", ours], path),
            "theirs": (["sh", "-c", both, font, midi, wav, theirs], path),
        }
        mine, other = (cost.seconds for cost in side_by_side(commands, runs).values())
        rates = [mp3.stat().st_size / wav.stat().st_size * 1411.2 for mp3 in (ours, theirs)]
        figures = f"{mine:7.2f} s {rates[0]:7.0f} {other:19.2f} s {rates[1]:7.0f}"
        print(f"{name:19} {figures} {mine / other:6.2f}")


def memory(pieces: dict[str, str], font: str, folder: str) -> None:
    for name, text in pieces.items():
        path, command = lasting(30, text, folder)
        cost = run_once([*command, "--synth", "builtin", "--soundfont", font, "-o", "a.wav"], path)
        assert cost.files, "nothing was written"
        print(f"30 minutes of {name}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["speed", "mp3", "memory"])
    parser.add_argument("--font", type=Path, default=Path(bank_path()))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    pieces = {"a jig with chords": JIG, "a four-part hymn": (SAMPLES / "hymn.abc").read_text()}
    pieces |= {"random, on a piano": wandering(1), "random, 80 programs": wandering(80)}
    font = str(arguments.font.resolve())
    with tempfile.TemporaryDirectory() as folder:
        if arguments.part == "speed":
            speed(pieces, font, arguments.runs, folder)
        elif arguments.part == "mp3":
            mp3(dict(list(pieces.items())[:2]), font, arguments.runs, folder)
        else:
            memory(pieces, font, folder)


if __name__ == "__main__":
    main()
