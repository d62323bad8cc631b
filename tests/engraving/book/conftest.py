from contextlib import nullcontext

import pytest

from abcplay.engraving.book.pdf import Typesetter
from abcplay.engraving.svg import draw_each
from abcplay.export import pdf


@pytest.fixture(scope="session")
def typesetter():
    with Typesetter() as typesetter:
        yield typesetter


@pytest.fixture
def kept_workers(monkeypatch, engraver, typesetter):
    """Starting them is most of the time that a small book takes."""

    def draw_with_ours(draw, documents, count, only):
        return draw_each(draw, documents, only=engraver)

    monkeypatch.setattr(pdf, "Typesetter", lambda: nullcontext(typesetter))
    monkeypatch.setattr(pdf, "draw_each", draw_with_ours)
