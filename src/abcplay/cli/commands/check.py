"""`--check`: every problem in the tunes, without playing them."""

import json
import sys
from collections import Counter
from contextlib import closing
from functools import partial

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic, offset_of
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import prepare
from abcplay.setlist.setlist import Setlist
from abcplay.setlist.settings import Settings
from abcplay.workers.pool import each_result

_JSON_KEYS = ("file", "line", "column", "severity", "name", "message")


def check_tunes(setlist: Setlist, arguments: Arguments) -> bool:
    tunes, findings = setlist.tunes, _Findings(arguments)
    work = partial(_check, setlist.settings.changed(strict=False))
    warned = []
    with closing(each_result(work, tunes)) as results:
        for tune, report in zip(tunes, results, strict=True):
            findings.report(tune, report)
            if names := {found.name for found in report.diagnostics if found.severity == "warning"}:
                warned.append((tune, names))
    counts = findings.counts
    if tunes and not arguments.json and not arguments.quiet:
        found = [reports.counted(counts[s], s) for s in ("error", "warning", "note") if counts[s]]
        print(f"Checked {reports.counted(len(tunes), 'tune')}: {', '.join(found) or 'no problems'}")
        if warned and (mendable := _count_fixes(warned)):
            print(f"--fix -o NEW.abc can mend {reports.counted(mendable, 'slip')}")
    return not counts["error"] and not counts["warning"]


def _count_fixes(warned: list[tuple[Tune, set[str]]]) -> int:
    from abcplay.notation.writing.fixes import MENDABLE, fixes_by_book, fixes_of

    tunes = [tune for tune, names in warned if names & MENDABLE]
    with closing(each_result(fixes_of, tunes)) as found:
        return sum(map(len, fixes_by_book(zip(tunes, found, strict=True)).values()))


def _check(settings: Settings, tune: Tune) -> Report:
    return prepare(tune, settings)[1][0].report


class _Findings(Messages):
    def __init__(self, arguments: Arguments) -> None:
        super().__init__()
        self.counts = Counter[str]()
        self._arguments, self._colour = arguments, reports.wants_colour()
        self._of_headers: set[str] = set()  # which are the same for every tune of a file

    def say(self, tune: Tune | None, report: Report) -> None:
        assert tune, "only tunes are checked"
        for found in report.diagnostics:
            if offset_of(found) < tune.start:
                if str(found) in self._of_headers:
                    continue
                self._of_headers.add(str(found))
            self.counts[found.severity] += 1
            if self._arguments.json:
                print(_json_line(found, tune))
            elif found.severity == "error" or not self._arguments.quiet:
                sys.stderr.write(reports.in_full([found], self._colour))
        if report.refusal:
            self.counts["error"] += 1
            reports.complain(f"{reports.named(tune)}: {report.refusal}")


def _json_line(diagnostic: Diagnostic, tune: Tune) -> str:
    record = {key: getattr(diagnostic, key) for key in _JSON_KEYS}
    record["help"] = reports.with_flags(diagnostic.help)
    if diagnostic.bar is not None:
        record["bar"] = diagnostic.bar
    return json.dumps(record | {"position": tune.position, "number": tune.number})
