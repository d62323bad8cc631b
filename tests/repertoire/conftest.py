from datetime import datetime, timedelta, timezone

import pytest

from abcplay.cli.repertoire import due, review
from abcplay.repertoire.store import Store, store_path


@pytest.fixture
def store():
    return Store(store_path(), pytest.fail)


@pytest.fixture
def clock(monkeypatch):
    """Call it to move so many days on, from an evening far from UTC."""
    moment = [datetime(2030, 1, 1, 22, tzinfo=timezone(timedelta(hours=-8)))]
    for module in due, review:
        monkeypatch.setattr(module, "now", lambda: moment[0])

    def go_on(days, hours=0):
        moment[0] += timedelta(days, hours=hours)

    return go_on
