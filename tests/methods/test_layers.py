"""Methods see no engine, and no code tells the kinds of posterior apart."""

import ast
import re

from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.group import GroupPosterior
from tests.support import ROOT

PACKAGE = ROOT / "stressrel"
ENGINE = re.compile(r"stressrel\.inference\.(general|profiled|fixed|groups)\b")


def nodes(file):
    return ast.walk(ast.parse(file.read_text(encoding="utf-8")))


def imported(file):
    """The full name of everything that a file imports."""
    for node in nodes(file):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names)


def test_methods_import_nothing_of_an_engine():
    for file in (PACKAGE / "methods").glob("*.py"):
        assert not [name for name in imported(file) if ENGINE.match(name)], file


def test_no_code_asks_which_kind_of_posterior_it_has():
    kinds = {
        kind.__name__ for base in (Posterior, GroupPosterior) for kind in base.__subclasses__()
    }
    assert {"Draws", "Fixed", "JointPosterior", "ProfiledPosterior", "Unfailed"} <= kinds
    for file in PACKAGE.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        for node in nodes(file) if any(kind in text for kind in kinds) else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
                assert not kinds & set(re.findall(r"\w+", ast.unparse(node.args[1]))), file
