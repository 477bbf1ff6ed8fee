"""No number changes unnoticed, for any family, scheme or method.

This says that the numbers are the same, and not that they are right. After a change that is meant
to move them, `make record` writes them anew, and the diff shows which moved.
"""

import json
import re
import runpy

import pytest
import yaml

from stressrel import methods
from stressrel.distributions import families
from stressrel.schemes.progressive import STOP_RULES
from stressrel.spec.removals import PLACES, Pattern
from stressrel.spec.scheme import SchemeSpec
from tests.support import REFERENCE

FOLDER = REFERENCE / "recorded"
RECORDED = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))
SPEC = yaml.safe_load((FOLDER / "study.yaml").read_text(encoding="utf-8"))

# The names of the numbers that rest on a numerical derivative, and on a posterior.
DERIVED = re.compile(r"/(wald\w*|logit|errors|lindley|tierney_kadane|boot_t\w*|boot_bca)\b")
POSTERIOR = re.compile(
    r"/(matching\w*|averaged\w*|bayes\w*|\w*credible|hpd|gibbs|midhinge|posterior_sd)\b"
    r"|^[^/]*/(reliability|target|basis|parameter_intervals|models|needed|schemes|pilot)/"
)


def tolerance(part, name):
    """Over ten times what another processor, or the lowest NumPy and SciPy, was seen to change."""
    if part != "calcs" and POSTERIOR.search(name):
        return 1e-5
    return 1e-6 if DERIVED.search(name) else 1e-7


def change(old, new):
    """Relative to the number, or to its Monte Carlo error if that is larger."""
    if old == new:
        return 0
    if not isinstance(old, list):
        old, new = [old], [new]
    if None in (*old, *new):
        return float("inf")
    size = max(map(abs, old[:2])) or 1
    return max(abs(a - b) for a, b in zip(old, new, strict=True)) / size


@pytest.mark.usefixtures("registries")
@pytest.mark.parametrize("part", RECORDED)
def test_the_numbers_are_those_recorded(part):
    recorded, found = RECORDED[part], runpy.run_path(FOLDER / "record.py")["record"](part)
    assert found.keys() == recorded.keys()
    changes = {name: change(old, found[name]) for name, old in recorded.items()}
    moved = [name for name in changes if changes[name] > tolerance(part, name)]
    # The general engine picks its draws by their weights, and the last bit of a weight can pick
    # another draw. That is rare, so only one study or fit may differ so, and by at most 2%.
    excusable = all(tolerance(part, name) == 1e-5 and changes[name] < 0.02 for name in moved)
    sources = {name.partition("/")[0] for name in moved}
    report = "\n".join(f"{name}: {found[name]}, was {recorded[name]}" for name in moved)
    assert len(sources) <= (1 if excusable else 0), report


REMEDY = "add these to tests/reference/recorded/study.yaml, and run `make record`"


def values_of(key):
    """What the studies give for a key of the spec, with lists spread out."""
    written = [study.get(key, SPEC[key]) for study in SPEC["studies"].values()]
    return [each for value in written for each in (value if isinstance(value, list) else [value])]


def test_every_family_is_recorded():
    named = {name for name in values_of("distribution") if isinstance(name, str)}
    assert {*families.BUILT_IN, "phr"} - named == set(), REMEDY


@pytest.mark.usefixtures("registries")
def test_the_recorded_plugin_hides_no_built_in_family():
    runpy.run_path(str(FOLDER / "plugin.py"))
    assert families.BUILT_IN.items() <= families.FAMILIES.items(), "rename the plugin's family"


def test_every_kind_of_scheme_is_recorded():
    schemes = [scheme for each in values_of("schemes") for scheme in each.values()]
    words = set(re.findall(r"\w+", str(schemes))) | {"label", "earlier"}  # the default stop rule
    kinds = {*SchemeSpec.model_fields, *STOP_RULES, *PLACES, *Pattern.model_fields}
    assert kinds - words == set(), REMEDY


def test_every_method_has_recorded_numbers():
    figures = {name: each for name, each in RECORDED["studies"].items() if isinstance(each, list)}
    answered = {name.split("/")[-3] for name, (value, *_) in figures.items() if value is not None}
    assert methods.BUILT_IN.keys() - answered == set(), REMEDY
