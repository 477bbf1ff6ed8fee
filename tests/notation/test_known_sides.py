"""What a known side's min and max mean, and which of SciPy's objects may stand for one."""

import pytest
from scipy import stats

import stressrel
from stressrel import InputError
from stressrel.notation.known import known_side


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("scipy.uniform(min=0, max=50)", "write loc=0, scale=50 in place of min and max"),
        ("scipy.uniform(min=10, max=50)", "write loc=10, scale=40 in"),
        ("scipy.semicircular(min=10, max=50)", "write loc=30, scale=20 in"),
        ("scipy.beta(a=2, b=3, min=-1, max=1)", "the min cuts off nothing.*loc=-1, scale=2 in"),
        ("scipy.uniform(loc=10, max=50)", "default scale=1 the max cuts off nothing"),
        ("scipy.norm(min=0, max=50)", "the max cuts off nothing; give its loc and scale"),
        ("kumaraswamy(rate=2, shape=3, max=50)", "ends at 1, and a max only truncates"),
    ],
)
def test_limits_that_are_meant_as_the_range_are_refused(text, remedy):
    with pytest.raises(InputError, match=remedy):
        known_side(text)


@pytest.mark.parametrize(
    ("text", "below"),
    [
        ("scipy.uniform(min=0, max=1)", 0.5),
        ("scipy.uniform(min=0.4, max=0.8)", 0.25),
        ("scipy.uniform(loc=0, scale=2, max=50)", 0.25),
        ("scipy.uniform(threshold=0.25, max=1.25)", 0.25),
        ("scipy.expon(scale=2, min=0, max=1e6)", stats.expon.cdf(0.25)),
        ("scipy.norm(min=0)", stats.halfnorm.cdf(0.5)),
    ],
)
def test_limits_that_truncate_or_do_no_harm_are_taken(text, below):
    assert stressrel.calc(text, 0.5).reliability.estimate == pytest.approx(below)


@pytest.mark.parametrize(
    "side", [stats.Normal(mu=40, sigma=5), stats.Normal(), stats.Uniform(a=-1, b=50)], ids=str
)
def test_scipys_normal_and_uniform_variables_are_sides(side):
    assert stressrel.calc(side, 2).reliability.estimate == pytest.approx(side.cdf(2), rel=1e-6)


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        (stats.poisson(3), "poisson is discrete"),
        (stats.exp(stats.Normal()), "only Normal and Uniform are supported"),
    ],
    ids=["discrete", "transformed"],
)
def test_scipys_other_objects_are_named_as_unsupported(side, cause):
    with pytest.raises(InputError, match=cause):
        known_side(side)


@pytest.mark.parametrize("sides", [("scipy.uniform()", 1.0), (0.0, "scipy.expon()")])
def test_a_constant_at_the_very_end_of_the_other_side_is_certain(sides):
    assert stressrel.calc(*sides).reliability.estimate == 1
