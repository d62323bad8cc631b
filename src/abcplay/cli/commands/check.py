"""`--check`: every problem in the tunes, without playing them."""

import json
import sys
from collections import Counter
from contextlib import closing
from functools import partial
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.prepare import Preparer
from abcplay.cli.workers import each_result
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.source.book import Tune

_JSON_KEYS = ("file", "line", "column", "severity", "name", "message", "help")


class _Findings(NamedTuple):
    severities: list[str]
    json: str
    report: str


def check_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    counts = Counter[str]()
    with closing(each_result(partial(_check, Preparer(arguments), arguments), tunes)) as results:
        for findings in results:
            counts.update(findings.severities)
            sys.stdout.write(findings.json)
            sys.stderr.write(findings.report)
    if tunes and not arguments.json and not arguments.quiet:
        found = [reports.counted(counts[s], s) for s in ("error", "warning", "note") if counts[s]]
        print(f"Checked {reports.counted(len(tunes), 'tune')}: {', '.join(found) or 'no problems'}")
    return not counts["error"] and not counts["warning"]


def _check(preparer: Preparer, arguments: Arguments, tune: Tune) -> _Findings:
    _, _, found, refusal = preparer.prepare(tune)
    severities = [diagnostic.severity for diagnostic in found] + ["error"] * bool(refusal)
    if arguments.json:
        return _Findings(severities, "".join(_json_line(d, tune) for d in found), refusal)
    shown = (d for d in found if d.severity == "error" or not arguments.quiet)
    return _Findings(severities, "", reports.in_full(shown, preparer.colour) + refusal)


def _json_line(diagnostic: Diagnostic, tune: Tune) -> str:
    record = {key: getattr(diagnostic, key) for key in _JSON_KEYS}
    return json.dumps(record | {"position": tune.position, "number": tune.number}) + "\n"
