"""Events against direct simulation, and against normal theory."""

import numpy as np
import pytest
from scipy import special, stats

import stressrel
from stressrel.distributions.families import find_family
from stressrel.distributions.family import Parametric
from stressrel.spec.events import parse_event, read_event
from tests.support import assert_rate

LET = {
    "wind": "gumbel(location=30, scale=4)",
    "snow": "lognormal(meanlog=3.2, sdlog=0.3)",
    "dead": "normal(mean=20, sd=2)",
    "beam": "weibull(scale=55, shape=8)",
    "yield": "normal(mean=42, sd=6)",
}
DRAWN = {
    "wind": stats.gumbel_r(30, 4),
    "snow": stats.lognorm(0.3, scale=np.exp(3.2)),
    "dead": stats.norm(20, 2),
    "beam": stats.weibull_min(8, scale=55),
    "yield": stats.norm(42, 6),
}
COUNT = 200_000


def calc(event, **keywords):
    let = {name: LET[name] for name in parse_event(event).names}
    return stressrel.calc(event=event, let=let, **keywords)


def second_largest(*values):
    return np.sort(values, axis=0)[-2]


# Each function gets a way to draw new units of a variable.
EVENTS = {
    "max(wind, snow) < beam": lambda new: np.maximum(new("wind"), new("snow")) < new("beam"),
    "dead + wind < beam": lambda new: new("dead") + new("wind") < new("beam"),
    "beam < snow + snow": lambda new: new("beam") < new("snow") + new("snow"),
    "wind + 5 < min(beam, yield)": lambda new: (
        new("wind") + 5 < np.minimum(new("beam"), new("yield"))
    ),
    "wind < atleast(2, beam, beam, yield)": lambda new: (
        new("wind") < second_largest(new("beam"), new("beam"), new("yield"))
    ),
    "wind < yield < beam": lambda new: (new("wind") < (y := new("yield"))) & (y < new("beam")),
    "beam < wind < yield": lambda new: (new("beam") < (w := new("wind"))) & (w < new("yield")),
    "wind < yield < 50": lambda new: (new("wind") < (y := new("yield"))) & (y < 50),
    "35 < yield < beam": lambda new: ((y := new("yield")) > 35) & (y < new("beam")),
    "35 < yield < 35.1": lambda new: np.abs(new("yield") - 35.05) < 0.05,
    "wind < 40 < beam": lambda new: (new("wind") < 40) & (new("beam") > 40),
    "max(wind, 33) < yield": lambda new: np.maximum(new("wind"), 33) < new("yield"),
    "dead + max(wind, snow) < beam": lambda new: (
        new("dead") + np.maximum(new("wind"), new("snow")) < new("beam")
    ),
    "dead + snow < dead + wind": lambda new: new("dead") + new("snow") < new("dead") + new("wind"),
    "wind < dead + snow < beam": lambda new: (
        (new("wind") < (total := new("dead") + new("snow"))) & (total < new("beam"))
    ),
}


@pytest.mark.parametrize("event", EVENTS)
def test_an_event_agrees_with_direct_simulation(event, rng):
    holds = EVENTS[event](lambda name: DRAWN[name].rvs(COUNT, random_state=rng))
    assert_rate(holds, calc(event).reliability.estimate)


def test_conditions_agree_with_direct_simulation(rng):
    wind, strength = (DRAWN[name].rvs(COUNT, random_state=rng) for name in ("wind", "yield"))
    kept = (strength > 35) & (strength < 50) & (wind < 45)
    result = calc("wind < yield", given=["yield > 35", "wind <= 45", "20 < yield < 50"])
    assert_rate((wind < strength)[kept], result.reliability.estimate)
    assert result.given == ("35 < yield < 50", "wind < 45")


@pytest.mark.parametrize("index", [2, 11])
def test_a_sum_of_normals_keeps_its_digits_far_into_the_tail(index):
    let = {"a": "normal(mean=1, sd=1)", "b": "normal(mean=2, sd=2)"}
    let["c"] = f"normal(mean={3 + 3 * index}, sd=2)"
    result = stressrel.calc(event="a + b < c", let=let)
    assert result.reliability.index == pytest.approx(index, abs=1e-7)
    assert result.safety_factor == pytest.approx(1 + index)


def test_three_exponentials_in_order():
    """The first to fail is a, with the chance 1/7, and then b before c, with the chance 2/6."""
    let = {name: f"exponential(rate={rate})" for name, rate in zip("abc", (1, 2, 4), strict=True)}
    result = stressrel.calc(event="a < b < c", let=let, target=0.5)
    assert result.reliability.estimate == pytest.approx(1 / 21, rel=1e-7)
    assert not result.target.met
    assert (result.to_dict()["safety_factor"], result.to_dict()["target"]["strength_factor"]) == (
        None,
        None,
    )
    assert "multipl" not in repr(result)


def test_a_system_under_loads_is_the_event_that_it_stands_for():
    """With three names for the same strength, the event takes another way to its number."""
    options = stressrel.calc(LET["wind"], LET["beam"], system="2/3", loads=2, target=0.999)
    let = dict.fromkeys("ab", LET["wind"]) | dict.fromkeys("xyz", LET["beam"])
    for event in ("max(a, a) < atleast(2, x, x, x)", "max(a, b) < atleast(2, x, y, z)"):
        own = {name: let[name] for name in parse_event(event).names}
        result = stressrel.calc(event=event, let=own, target=0.999)
        assert result.reliability.index == pytest.approx(options.reliability.index, abs=1e-7)
        assert result.target.strength_factor == pytest.approx(options.target.strength_factor)


@pytest.mark.usefixtures("quietly")
@pytest.mark.parametrize(
    ("event", "given"),
    [("a + b < c", []), ("a < b < c", []), ("max(a, b) < c", ["c > 2"]), ("a < b < c", ["b < 3"])],
)
def test_a_batch_gives_what_each_member_gives_alone_also_roughly(event, given, rng):
    weibull, event = find_family("weibull"), read_event(event, given)
    values = {
        name: {"scale": rng.normal(log_scale, 0.3, 40), "shape": rng.normal(0.8, 0.3, 40)}
        for name, log_scale in zip("abc", (0, 0.5, 1.3), strict=True)
    }
    variables = {name: Parametric.of(weibull, own) for name, own in values.items()}
    whole = event.logit(variables)
    last = event.logit({name: each.take(np.array([39])) for name, each in variables.items()})
    assert whole[39] == pytest.approx(last[0], abs=1e-7)
    rough = event.logit(variables, rough=True)
    np.testing.assert_allclose(special.expit(-rough), special.expit(-whole), rtol=3e-3)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"event": "wind < bean"}, "beam: is no variable of the event; did you mean 'bean'"),
        ({"event": "wind < beam < top"}, "the variable top is not stated"),
        ({"event": "beam > wind"}, "write the smaller term first"),
        ({"event": "wind < beam - 3"}, "move that term to the other side"),
        ({"event": "wind < beam -3"}, "cannot be read at '-3'"),
        ({"event": "wind + beam"}, "needs one < or two"),
        ({"event": "1 < wind < beam < 99"}, "needs one < or two"),
        ({"event": "wind < max(beam"}, "cannot be read at its end"),
        ({"event": "wind < mx(beam)"}, "did you mean 'max'"),
        ({"event": "wind < atleast(3, beam, beam)"}, "from 1 to the number of terms"),
        ({"event": "wind < max"}, "cannot be the name of a variable"),
        ({"event": "__import__('os') < beam"}, "is no function"),
        ({"event": "wind + wind + wind + wind < beam"}, "limited to sums of 3"),
        ({"event": "wind < " + "(" * 200 + "beam" + ")" * 200}, "levels of brackets"),
        ({"event": "wind < max(" + "wind, beam, " * 21 + "1)"}, "40 mentions"),
        ({"event": "wind < beam" + " " * 1000}, "1,000 characters"),
        ({"loads": 3}, "does not go with"),
        ({"given": "beam"}, "write it like 'strength > 45'"),
        ({"given": "bean > 3"}, "did you mean 'beam'"),
        ({"given": ["beam > 50", "beam < 40"]}, "leaves beam no values"),
        ({"given": "beam > 1e6"}, "never holds"),
        ({"stress": 3}, "stress: is no variable of the event"),
    ],
)
def test_a_bad_event_gets_one_message(keywords, cause):
    good = {"event": "wind < beam", "let": {name: LET[name] for name in ("wind", "beam")}}
    with pytest.raises(stressrel.InputError, match=cause):
        stressrel.calc(**good | keywords)


def test_the_command_shows_the_event_and_draws_it(cli, tmp_path):
    lets = [part for name in ("wind", "yield", "beam") for part in ("--let", f"{name}={LET[name]}")]
    shown = cli("calc", "--event", "wind<yield<beam", *lets, "--report", "page.html").stdout
    assert "Event      wind < yield < beam" in shown
    assert "The three densities" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("quietly")
@pytest.mark.parametrize("event", ["a + b + 1 < c", "a + b < c + b", "c < a + b + a"])
def test_a_rough_sum_of_normals_has_four_digits_whichever_is_widest(event, rng):
    normal = find_family("normal")
    means = {"a": rng.normal(1, 1, 60), "b": rng.normal(2, 1, 60), "c": rng.normal(8, 1, 60)}
    sds = {name: rng.lognormal(0.5, 0.7, 60) for name in "abc"}
    encode = normal.parameter("sd").axis.encode
    variables = {n: Parametric.of(normal, {"mean": means[n], "sd": encode(sds[n])}) for n in "abc"}
    left, right = (side.split(" + ") for side in event.split(" < "))
    margin = sum(means[n] for n in right) - sum(means.get(n, 1) for n in left)
    index = margin / np.sqrt(sum(sds.get(n, 0) ** 2 for n in left + right))
    expected = special.log_ndtr(index) - special.log_ndtr(-index)
    rough = read_event(event, []).logit(variables, rough=True)
    np.testing.assert_allclose(rough, expected, atol=1e-3)
