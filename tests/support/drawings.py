"""Small tunes as MusicXML, and what is where in their SVG."""

import re
from typing import NamedTuple

import abcplay
from abcplay.engraving.tablature.line import musicxml_with_tab
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition
from support.music import tune


class Place(NamedTuple):
    text: str
    x: float
    y: float  # of the baseline
    size: float


def scored(body, header="M:4/4\nL:1/4", key="C"):
    return make_score(abcplay.parse(tune(body, header, key))[0])


def musicxml(*words, tab=None, transpose=0, **more):
    score = scored(*words, **more)
    return musicxml_with_tab(score, transposition(score, transpose), tab)[0]


def groups(root, name):
    return root.xpath(f".//*[contains(concat(' ', @class, ' '), ' {name} ')]")


def text_of(element):
    return " ".join(text.strip() for text in element.itertext() if text.strip())


def bars_on_each_line(page):
    return [len(groups(system, "measure")) for system in groups(page, "system")]


def on_page(element, x=0.0, y=0.0):
    """A point in an element, after every transform; and the scale there."""
    scale = 1.0
    for each in [element, *element.iterancestors()]:
        for name, numbers in reversed(re.findall(r"(\w+)\((.*?)\)", each.get("transform", ""))):
            a, b = [*map(float, numbers.replace(",", " ").split()), 0][:2]
            x, y, scale = (x * a, y * a, scale * a) if name == "scale" else (x + a, y + b, scale)
    return x, y, scale


def places(root):
    found = []
    for text in root.iter("{*}text"):
        x, y, scale = on_page(text, float(text.get("x")), float(text.get("y")))
        size = float(text.xpath("descendant-or-self::*/@font-size")[0])
        found.append(Place("".join(text.itertext()), x, y, size * scale))
    return found


def place(root, words):
    (found,) = (each for each in places(root) if each.text == words)
    return found
