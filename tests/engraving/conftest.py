import pytest
from lxml import etree
from support.drawings import musicxml

from abcplay.engraving.svg import Engraver


@pytest.fixture(scope="session")
def engraver():
    with Engraver() as engraver:
        yield engraver


@pytest.fixture
def draw(engraver):
    def draw(*tune, width=None, **more):
        return etree.fromstring(engraver.svg(musicxml(*tune, **more), width))

    return draw
