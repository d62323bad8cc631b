"""What MuseScore 3 makes of MusicXML: its complaints, and the notes that it plays."""

import json
import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import mido
from lxml import etree

PROGRAM = shutil.which("musescore3") or shutil.which("mscore3")

_PROGRESS = re.compile(r"convert <|\s+to <|\.\.\. success|$")


def opened(scores):
    """For each score, the lines of complaint, and the onset and pitch of each note as played."""
    results = []
    while len(results) < len(scores):  # it gives up at a score that it finds corrupt
        with TemporaryDirectory() as folder:
            results += _convert(scores[len(results) :], Path(folder))
    return results


def _convert(scores, folder):
    jobs = []
    for index, musicxml in enumerate(scores):
        (folder / f"{index}-plain.musicxml").write_bytes(_without_ornaments(musicxml))
        (folder / f"{index}.musicxml").write_bytes(musicxml)
        jobs.append({"in": f"{index}-plain.musicxml", "out": f"{index}.mid"})
        jobs.append({"in": f"{index}.musicxml", "out": f"{index}.mlog"})
    (folder / "jobs.json").write_text(json.dumps(jobs))
    places = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR"), str(folder))
    log = subprocess.run(
        [PROGRAM, "-j", "jobs.json"],
        cwd=folder,
        env={"PATH": os.environ["PATH"], "QT_QPA_PLATFORM": "offscreen", **places},
        capture_output=True,
        text=True,
        check=False,
    ).stderr
    reports = re.split(r"(?m)^(?=convert <)", log)[2::2]
    assert reports, log
    complaints = ([n for n in report.splitlines() if not _PROGRESS.match(n)] for report in reports)
    return [(own, _notes(folder / f"{index}.mid")) for index, own in enumerate(complaints)]


def _without_ornaments(musicxml):
    root = etree.fromstring(musicxml)
    for element in root.xpath("//note[grace] | //notations/*[not(self::tied or self::tuplet)]"):
        element.getparent().remove(element)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _notes(path):
    file = mido.MidiFile(path)
    notes, tick = set(), 0
    for message in mido.merge_tracks(file.tracks):
        tick += message.time
        if message.type == "note_on" and message.velocity:
            notes.add((Fraction(tick, file.ticks_per_beat), message.note))
    return sorted(notes)
