"""The shape of the package: which way imports point, and how large its files and folders are."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import abcplay

PACKAGE = Path(abcplay.__file__).parent
FILES = sorted(PACKAGE.rglob("*.py"))
SCRIPTS = sorted(PACKAGE.rglob("*.js"))
LAYERS = ["errors", "records", "user_folders", "workers", "notation", "importing", "score"]
LAYERS += ["performance", "engraving", "collection", "playback", "listening", "setlist", "export"]
LAYERS += ["repertoire", "transport", "page", "api", "", "cli", "__main__"]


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
PAIRS = [(module, imported) for module in IMPORTS for imported in IMPORTS[module]]


def package_of(module):
    return [*module.split("."), ""][1]


def layer_of(module):
    return LAYERS.index(package_of(module))


def circle_of_folders(pairs):
    """Among the files and folders that share a parent, with each folder taken as a whole."""
    graph = {}
    for module, imported in pairs:
        ours, theirs = module.split("."), imported.split(".")
        depth = [*map(str.__eq__, ours, theirs), False].index(False) + 1
        graph.setdefault(".".join(ours[:depth]), set()).add(".".join(theirs[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_imports_point_only_upward():
    assert ("abcplay.cli.main", "abcplay.cli.commands.play") in PAIRS  # one inside a function
    assert [pair for pair in PAIRS if layer_of(pair[1]) > layer_of(pair[0])] == []


def test_the_staff_and_the_search_need_no_performance():
    users = [module for module, imported in PAIRS if package_of(imported) == "performance"]
    assert [user for user in users if package_of(user) in ("engraving", "collection")] == []


def test_imports_form_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)


def test_folders_form_no_circle():
    assert set(circle_of_folders([("p.a.x", "p.b.x"), ("p.b.y", "p.a.y")])) == {"p.a", "p.b"}
    assert circle_of_folders(PAIRS) == []


def test_files_and_folders_stay_small():
    sources = [*FILES, *SCRIPTS]
    assert [path for path in sources if len(path.read_text("utf-8").splitlines()) > 350] == []
    folders = [path.parent for path in sources if path.name != "__init__.py"]
    assert [folder for folder in set(folders) if folders.count(folder) > 12] == []


def test_every_folder_says_its_job():
    for folder in {path.parent for path in FILES}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))), folder


def test_only_the_terminal_prints_or_names_a_flag():
    found = []
    for name, path in MODULES.items():
        nodes = [*ast.walk(ast.parse(path.read_text("utf-8")))] if package_of(name) != "cli" else []
        remarks = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in remarks]
        found += [(name, t) for t in texts if re.search(r"(?<![\w-])(--[a-z]{2}|-o )", str(t))]
        found += [name for node in nodes if isinstance(node, ast.Name) and node.id == "print"]
    assert found == []
