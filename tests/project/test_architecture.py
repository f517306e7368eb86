import ast
from pathlib import Path

import symfif

PACKAGE = Path(symfif.__file__).parent
LAYERS = (
    "errors limits numbers typeset table document theory numeric functions signal audit files cli"
)
MODULES = {
    path: ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or not path.name.startswith("__")
}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    order = ["__version__", *LAYERS.split()]
    for path, tree in MODULES.items():
        own = order.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        used = {name.split(".")[1] for name in imported(tree) if name.startswith("symfif.")}
        assert all(order.index(layer) <= own for layer in used), path


def test_text_is_never_run_as_code():
    for path, tree in MODULES.items():
        calls = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
        names = {call.id for call in calls if isinstance(call, ast.Name)}
        assert not names & {"eval", "exec"}, path
        names |= {call.attr for call in calls if isinstance(call, ast.Attribute)}
        assert not names & {"sympify", "parse_expr", "parse_latex"}, path


def test_every_public_name_is_there_and_documented():
    for module in (symfif, symfif.signal):
        assert all(getattr(module, name).__doc__ for name in module.__all__)
    reference = (PACKAGE.parent / "docs/python.md").read_text("utf-8")
    assert [n for n in (*symfif.__all__, *symfif.signal.__all__) if n not in reference] == []
