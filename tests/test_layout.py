"""The package's shape: imports go one way, and no folder grows past what a reader can take in."""

import ast
from collections import Counter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "ebmt_cat"
MOST_MODULES = 20

# A part may import those on later lines. Parts on one line may not import each other. "" is the package's own files.
LAYERS = [
    ["__init__", "__main__"],
    ["cli"],
    ["browser"],
    ["api", "server", "omegat"],
    ["reports"],
    ["workflow", "concordance"],
    ["translate"],
    ["translate.stored"],
    ["translate.finish"],
    ["translate.search"],
    ["translate.lattice"],
    ["translate.match"],
    ["learn"],
    ["learn.reading"],
    ["learn.index"],
    ["align.documents"],
    ["align", "align.words"],
    ["store"],
    ["formats"],
    ["formats.jobs"],
    ["formats.terms"],
    ["formats.memories"],
    ["formats.files"],
    ["text"],
    [""],
]
DEPTHS = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def part_of(module):
    names = module.split(".")
    return next(part for size in (2, 1, 0) if (part := ".".join(names[:size])) in DEPTHS)


def imports_of(source):
    """What a module imports from the package, at its top or inside a function, without the package's name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name.removeprefix("ebmt_cat.") for name in names if name.startswith("ebmt_cat."))


def upward(module, source):
    own = part_of(module)
    return [name for name in imports_of(source) if part_of(name) != own and DEPTHS[part_of(name)] <= DEPTHS[own]]


def modules():
    for path in sorted(PACKAGE.rglob("*.py")):
        yield ".".join(path.relative_to(PACKAGE).with_suffix("").parts), path.read_text("utf-8")


@pytest.mark.parametrize(
    ("module", "source", "expected"),
    [
        ("text.tokens", "def f():\n from ebmt_cat.store import store", ["store.store"]),
        ("learn.index.table", "import ebmt_cat.learn.order", ["learn.order"]),
        ("server.app", "from ebmt_cat.omegat import pipe", ["omegat.pipe"]),
        ("learn.order", "from ebmt_cat.learn.index import table\nfrom ebmt_cat.model import Code", []),
    ],
)
def test_an_upward_import_is_recognised(module, source, expected):
    assert upward(module, source) == expected


def test_imports_go_one_way():
    assert {module: found for module, source in modules() if (found := upward(module, source))} == {}


def test_the_engine_knows_no_file_format():
    engine = [source for module, source in modules() if module.startswith(("translate.", "learn.", "align.words."))]
    assert engine
    assert [name for source in engine for name in imports_of(source) if name.startswith(("formats", "store"))] == []


def test_no_folder_has_too_many_modules():
    sizes = Counter(path.parent for path in PACKAGE.rglob("*.py"))
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}
