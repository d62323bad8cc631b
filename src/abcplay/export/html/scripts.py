"""Joining ES modules into one script, since a page that is opened from a disk can import none."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

_IMPORT = re.compile(r'(?m)^import \{[^}]*\} from "([^"]+)";\n')
_EXPORT = re.compile(r"(?m)^export ((?:async )?(?:class|const|function) (\w+))")


def joined(entry: Path) -> str:
    """Each module keeps a scope of its own, and what it exports is known to those after it."""
    texts: dict[Path, str] = {}
    imports: dict[Path, list[Path]] = {}
    waiting = [entry.resolve()]
    while waiting:
        if (path := waiting.pop()) not in texts:
            texts[path] = path.read_text("utf-8")
            imports[path] = [(path.parent / n).resolve() for n in _IMPORT.findall(texts[path])]
            waiting += imports[path]
    return "".join(_scoped(texts[path]) for path in TopologicalSorter(imports).static_order())


def _scoped(module: str) -> str:
    names = ", ".join(name for _, name in _EXPORT.findall(module))
    body = _EXPORT.sub(r"\1", _IMPORT.sub("", module))
    return f"const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();\n"
