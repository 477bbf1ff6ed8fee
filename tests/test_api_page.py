"""docs/api.md is current, and the docstrings behind it describe exactly what the code has."""

import inspect
import re
from typing import get_type_hints

import pytest

import stressrel
from scripts import api_page
from scripts.api_page import documented, methods, parameters, properties, sections

ITEMS = [item for items in api_page.contents().values() for item in items]
CLASSES = [item for item in ITEMS if isinstance(item, type)]
FUNCTIONS = [item for item in ITEMS if item not in CLASSES]
METHODS = [method for cls in CLASSES for method in methods(cls)]


def name_of(item):
    return item.__qualname__


def public_attributes(cls):
    """The fields, the properties, and whatever a written `__init__` assigns."""
    names = {*get_type_hints(cls), *properties(cls)}
    init = cls.__init__
    if inspect.isfunction(init) and init.__code__.co_filename.endswith(".py"):
        for targets in re.findall(r"^ +(self\.[^=(\n]*)=", inspect.getsource(init), re.M):
            names.update(re.findall(r"self\.(\w+)", targets))
    return {name for name in names if not name.startswith("_")}


def test_the_page_is_current():
    is_current = api_page.PAGE.read_text(encoding="utf-8") == api_page.page()
    assert is_current, "docs/api.md is stale; run scripts/api_page.py"


def test_every_public_name_is_on_the_page_once():
    names = [item.__name__ for item in ITEMS]
    assert set(stressrel.__all__) <= set(names)
    assert len(set(names)) == len(names)


def test_every_link_within_the_page_leads_to_one_heading():
    text = api_page.page()
    headings = re.findall(r"^#+ (.*)", text, re.M)
    anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    links = set(re.findall(r"\]\(#([^)]*)\)", text))
    assert links
    assert [link for link in links if anchors.count(link) != 1] == []


@pytest.mark.parametrize("function", [*FUNCTIONS, *METHODS], ids=name_of)
def test_exactly_the_parameters_are_described(function):
    assert function.__doc__
    described = documented(function, "parameters")
    names = {parameter.name for parameter in parameters(function)}
    if function in METHODS and not described:  # A sentence may do, if it names them all.
        assert names <= set(re.findall(r"\w+", function.__doc__))
    else:
        assert described.keys() == names
    assert [name for name, entry in described.items() if not entry.description] == []


@pytest.mark.parametrize("cls", CLASSES, ids=name_of)
def test_exactly_the_attributes_are_described(cls):
    described, attributes = documented(cls, "attributes"), public_attributes(cls)
    if inspect.isabstract(cls):  # A user sets a few of them, and the rest are private.
        assert described.keys() <= attributes | set(dir(cls))
    else:
        assert described.keys() == attributes
    assert [name for name, entry in described.items() if not entry.description] == []


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_public_function_has_an_example(function):
    examples = [section for section in sections(function) if section.kind.value == "examples"]
    assert any(">>>" in text for section in examples for _, text in section.value)
