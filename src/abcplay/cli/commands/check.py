"""`--check`: every problem in the tunes, without playing them."""

import json
import sys
from collections import Counter
from contextlib import closing
from functools import partial
from itertools import chain
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.prepare import Preparer
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic, offset_of
from abcplay.workers.pool import each_result

_JSON_KEYS = ("file", "line", "column", "severity", "name", "message", "help")


class _Finding(NamedTuple):
    severity: str
    json: str
    report: str
    shared: str | None  # the same for every tune, where it is about the file's header


def check_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    counts = Counter[str]()
    said: set[str | None] = set()
    with closing(each_result(partial(_check, Preparer(arguments), arguments), tunes)) as results:
        for finding in chain.from_iterable(results):
            if finding.shared is None or finding.shared not in said:
                said.add(finding.shared)
                counts[finding.severity] += 1
                sys.stdout.write(finding.json)
                sys.stderr.write(finding.report)
    if tunes and not arguments.json and not arguments.quiet:
        found = [reports.counted(counts[s], s) for s in ("error", "warning", "note") if counts[s]]
        print(f"Checked {reports.counted(len(tunes), 'tune')}: {', '.join(found) or 'no problems'}")
    return not counts["error"] and not counts["warning"]


def _check(preparer: Preparer, arguments: Arguments, tune: Tune) -> list[_Finding]:
    _, _, diagnostics, refusal = preparer.prepare(tune)
    findings = []
    for found in diagnostics:
        is_shown = not arguments.json and (found.severity == "error" or not arguments.quiet)
        findings.append(
            _Finding(
                found.severity,
                _json_line(found, tune) if arguments.json else "",
                reports.in_full([found], preparer.colour) if is_shown else "",
                str(found) if offset_of(found) < tune.start else None,
            )
        )
    return (
        [*findings, _Finding("error", "", reports.complaint(refusal), None)]
        if refusal
        else findings
    )


def _json_line(diagnostic: Diagnostic, tune: Tune) -> str:
    record = {key: getattr(diagnostic, key) for key in _JSON_KEYS}
    return json.dumps(record | {"position": tune.position, "number": tune.number}) + "\n"
