"""Methods measured on parameters, and on a user's own estimands."""

import csv

import numpy as np
import pytest
from scipy import integrate, stats

import stressrel
from stressrel import InputError
from stressrel.study.design import load
from tests.support import ERRORS, spec

D, RATE = 6, 2  # the failures of `spec`'s scheme, and its stress's rate
EXPONENTIAL = {
    "distribution": "exponential",
    "parameters": {"p": {"stress": {"rate": RATE}, "strength": {"rate": 1}}},
}


def run(**changes):
    result = stressrel.run(spec(**changes), jobs=1)
    return {(f.estimand, f.method, f.measure): f for f in result.figures}, result.warnings


def assert_near(figure, expected, slack=0.0):
    assert abs(figure.value - expected) < ERRORS * figure.mcse + slack, figure


def test_an_exponentials_parameters_agree_with_exact_theory():
    """The fitted rate is the true one times d/G, where G is Gamma(d)."""
    methods = ["mle", "wald", "logit", "profile"]
    estimands = ["stress.rate", "strength.mean", "stress.log_rate"]
    found, _ = run(**EXPONENTIAL, replications=10_000, estimands=estimands, methods=methods)
    gamma, q = stats.gamma(D), stats.norm.ppf(0.975) / np.sqrt(D)
    inside = stats.chi2(1).ppf(0.95) / 2
    expected = {
        ("stress.rate", "mle", "bias"): RATE / (D - 1),
        ("stress.rate", "mle", "mse"): RATE**2 * (D + 2) / ((D - 1) * (D - 2)),
        ("strength.mean", "mle", "bias"): 0,
        ("strength.mean", "mle", "mse"): 1 / D,
        ("stress.log_rate", "mle", "bias"): gamma.expect(lambda g: np.log(D / g)),
        ("stress.rate", "wald", "length"): 2 * q * RATE * D / (D - 1),
        ("stress.rate", "wald", "coverage"): gamma.cdf(D * (1 + q)) - gamma.cdf(D * (1 - q)),
        ("strength.mean", "wald", "coverage"): gamma.cdf(D / (1 - q)) - gamma.cdf(D / (1 + q)),
        ("strength.mean", "logit", "length"): 2 * np.sinh(q),
        ("stress.rate", "logit", "coverage"): gamma.cdf(D * np.exp(q)) - gamma.cdf(D * np.exp(-q)),
        ("stress.rate", "profile", "coverage"): np.mean(
            (g := gamma.ppf(np.linspace(0, 1, 20_001)[1:-1])) - D - D * np.log(g / D) < inside
        ),
    }
    for key, value in expected.items():
        assert_near(found[key], value)
    assert found["stress.rate", "mle", "bias"].truth == pytest.approx(RATE)
    assert found["stress.rate", "mle", "bias"].exact is None  # that column is R's


def test_matching_is_exact_for_each_weibull_parameter():
    study = {"replications": 1500, "level": 0.8, "tails": True, "draws": 256, "fit": "separate"}
    found, _ = run(**study, estimands=["stress.shape", "strength.scale"], methods=["matching"])
    for estimand in ("stress.shape", "strength.scale"):
        for tail in ("too_low", "too_high"):
            assert_near(found[estimand, "matching", tail], 0.1)


def test_a_shapes_credible_limits_are_those_of_its_marginal_posterior():
    """Under the flat prior it is ∝ Π shape^d · Π t^shape / (Σ units · t^shape)^d, in log shape."""
    (cell,) = load(spec(estimands="shape", methods=["credible"], level=0.8)).cells
    (analysis,), inference = cell.analyses, cell.experiment.simulate(0, 20)
    z = np.linspace(-3, 3, 3001)[:, None, None]
    log_density = sum(
        D * z[:, 0]
        + (np.exp(z) * s.x).sum(axis=1)
        - D * np.log((s.units * np.exp(np.exp(z) * s.x)).sum(axis=1))
        for s in inference.samples
    )
    shares = np.cumsum(np.exp(log_density - log_density.max(axis=0)), axis=0)
    expected = np.array([z.ravel()[(shares / shares[-1] < p).sum(axis=0)] for p in (0.1, 0.9)])
    limits = analysis.method(inference.about(analysis.estimand), analysis.prior)
    assert np.abs(limits - expected).max() < 0.03 * (expected[1] - expected[0]).min()


def test_a_bounded_parameter_of_a_printed_formula_has_a_posterior():
    """t² is exponential with the rate q, so with a uniform prior q is a truncated gamma."""
    family = {"sf": "exp(−q·t²)", "parameters": {"q": [0, 1]}}
    study = spec(
        families={"bounded": family},
        distribution="bounded",
        known_strength=1,
        parameters={"p": {"q": 0.6}},
        priors={"uniform": [1, 1]},
        estimands="q",
        methods=["bayes"],
    )
    (cell,) = load(study).cells
    (analysis,), inference = cell.analyses, cell.experiment.simulate(0, 1)
    (sample,) = inference.in_user_units
    gamma = stats.gamma(D + 1, scale=1 / (sample.units * sample.x**2).sum())
    z = analysis.method(inference.about(analysis.estimand), analysis.prior)
    expected = gamma.expect(ub=1, conditional=True)
    assert analysis.estimand.scale.decode(z) == pytest.approx([expected], abs=0.005)


def test_a_bare_name_is_the_common_parameter_or_each_sides():
    def names(**changes):
        (cell,) = load(spec(estimands=["rate", "shape"], methods=["mle"], **changes)).cells
        return [each.estimand.name for each in cell.analyses]

    assert names() == ["stress.rate", "strength.rate", "shape"]
    assert names(fit="separate")[2:] == ["stress.shape", "strength.shape"]


def test_what_has_no_figures_is_told_once():
    found, warnings = run(
        replications=5,
        estimands=["reliability", "rate", "shape"],
        methods=["mle", "umvue"],
        schemes={"s": {"units": [4, 5]}},
        fit="known",
    )
    assert {key[0] for key in found if key[1] == "umvue"} == {"reliability"}
    assert warnings == (
        "Where shape is known, it has no figures.",
        "umvue is only for R, so it has no figures for stress.rate, strength.rate.",
    )


def test_a_figure_does_not_depend_on_the_other_estimands():
    study = {"replications": 10, "methods": ["boot_t", "hpd"], "fit": "separate", "draws": 100}
    together, _ = run(**study, estimands=["reliability", "rate", "stress.shape"])
    for estimand in ("reliability", "stress.shape"):
        alone, _ = run(**study, estimands=estimand)
        assert alone.items() <= together.items()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"estimands": "stres.rate"}, "did you mean 'stress.rate'"),
        ({"estimands": ["shape", "shape"]}, "listed twice"),
        ({"estimands": "shape", "fit": "known"}, "all of them are known"),
        ({"estimands": "rate", "methods": ["nonparametric"]}, "is only for R"),
        ({"estimands": ["reliability", "rate"], "methods": ["nonparametric"]}, "none of the meth"),
        ({"estimands": "log_rate", "methods": ["bayes_entropy"]}, "only for what is positive"),
        ({"estimands": "shape", "fit": {"distribution": "gamma"}}, "no true value"),
        (
            {
                "estimands": "shape",
                "parameters": {"p": {"rate": 1, "stress": {"shape": 1}, "strength": {"shape": 2}}},
            },
            "write stress.shape",
        ),
    ],
)
def test_a_faulty_estimand_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        load(spec(**changes))


def test_the_files_name_each_estimand(tmp_path):
    study = spec(replications=20, estimands=["reliability", "shape"], methods=["mle", "wald"])
    result = stressrel.run(study, out=tmp_path, jobs=1, save_replicates=True)
    assert stressrel.load_run(tmp_path) == result
    with (tmp_path / "replicates.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["estimand"] == "shape"]
    estimate, se, upper = (
        np.array([float(row[key]) for row in rows if row["method"] == "wald"])
        for key in ("estimate", "se", "upper")
    )
    assert {row["truth"] for row in rows} == {"1.5"}
    assert upper == pytest.approx(estimate + stats.norm.ppf(0.975) * se)
    (mean,) = (f for f in result.figures if (f.estimand, f.measure) == ("shape", "mean"))
    assert estimate.mean() == pytest.approx(mean.value)


@pytest.mark.usefixtures("registries")
class TestOwnEstimands:
    def test_a_standby_system_and_a_time_have_their_closed_forms(self):
        @stressrel.register_estimand("logit")
        def standby(stress, strength):
            return strength.expect(lambda a: strength.expect(lambda b: stress.cdf(a + b)))

        @stressrel.register_estimand("logit")
        def survival(stress, strength, time):
            return strength.sf(time)

        study = {"estimands": ["standby", "survival"], "options": {"survival": {"time": [0.5, 2]}}}
        found, _ = run(**EXPONENTIAL, **study, replications=2000, methods=["mle"])
        assert found["standby", "mle", "mean"].truth == pytest.approx(1 - 1 / 3**2, abs=1e-7)
        for time in (0.5, 2):
            figure = found[f"survival(time={time})", "mle", "mean"]
            assert figure.truth == pytest.approx(np.exp(-time))
            assert_near(figure, stats.gamma(D).expect(lambda g, t=time: np.exp(-t * D / g)))

    def test_r_written_by_hand_gets_the_figures_of_r(self):
        @stressrel.register_estimand("logit")
        def by_hand(stress, strength):
            return stress["rate"] / (stress["rate"] + strength["rate"])

        direct = ["mle", "amle", "mps", "wald", "wald_amle", "wald_expected", "logit", "profile"]
        direct += ["lindley", "tierney_kadane", "boot_p", "boot_t", "boot_t_logit", "boot_bca"]
        direct += ["generalized_pivot", "gibbs"]
        drawn = ["bayes", "bayes_median", "bayes_weighted", "bayes_linex", "bayes_entropy"]
        drawn += ["bayes_sd", "credible", "hpd", "matching"]
        found, _ = run(
            replications=6,
            draws=4000,
            bootstrap={"resamples": 40},
            estimands=["reliability", "by_hand"],
            methods=[*direct, *drawn],
        )
        for (estimand, method, measure), figure in found.items():
            if estimand == "by_hand" and measure != "coverage":
                own = found["reliability", method, measure].value
                assert figure.value == pytest.approx(own, abs=1e-4 if method in direct else 0.01)

    def test_the_distributions_are_scipys(self):
        seen = []

        @stressrel.register_estimand("none")
        def look(stress, strength):
            seen.append([stress.pdf(0.7), stress.cdf(0.7), stress.sf(-1), stress.quantile(0.3)])
            return stress.expect(lambda t: t)

        experiment = (cell := load(spec(estimands="look")).cells[0]).experiment
        true = stats.weibull_min(1.5, scale=RATE ** (-1 / 1.5))
        assert np.ravel(seen[0]) == pytest.approx([true.pdf(0.7), true.cdf(0.7), 1, true.ppf(0.3)])
        mean = integrate.quad(true.sf, 0, np.inf)[0]
        assert experiment.true_value(cell.analyses[0].estimand) == pytest.approx(mean)

    @pytest.mark.parametrize(
        ("function", "cause"),
        [
            (lambda stress, strength: stress["rate"], "not between 0 and 1"),
            (lambda stress, strength: 0.5, "must return an array"),
            (lambda stress, strength: stress["rat"], "did you mean 'rate'"),
            (lambda stress, strength, time: stress.sf(time), "needs a value for its option 'time'"),
        ],
    )
    def test_a_faulty_one_is_refused_before_any_work(self, function, cause):
        function.__name__ = "mine"
        stressrel.register_estimand("logit")(function)
        with pytest.raises(InputError, match=cause):
            load(spec(estimands="mine"))
