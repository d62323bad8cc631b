"""The shape of the package: which way imports point, and how large its files and folders are."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import abcplay

PACKAGE = Path(abcplay.__file__).parent
FILES = sorted(PACKAGE.rglob("*.py"))
LAYERS = ["errors", "notation", "performance", "engraving", "collection", "playback"]
LAYERS += ["api", "", "cli", "__main__"]


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


MODULES = {name_of(path): path for path in FILES}


def imports_of(path):
    """The package's own modules that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for alias in node.names if node.module in MODULES else ():
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


IMPORTS = {name: set(imports_of(path)) for name, path in MODULES.items()}


def layer_of(module):
    return LAYERS.index([*module.split("."), ""][1])


def test_imports_point_only_upward():
    pairs = [(module, imported) for module in IMPORTS for imported in IMPORTS[module]]
    assert ("abcplay.cli.main", "abcplay.cli.commands.play") in pairs  # one inside a function
    assert [pair for pair in pairs if layer_of(pair[1]) > layer_of(pair[0])] == []


def test_imports_form_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_files_and_folders_stay_small():
    assert [path for path in FILES if len(path.read_text("utf-8").splitlines()) > 350] == []
    folders = [path.parent for path in FILES if path.name != "__init__.py"]
    assert [folder for folder in set(folders) if folders.count(folder) > 12] == []


def test_every_folder_says_its_job():
    for folder in {path.parent for path in FILES}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))), folder
