"""The average over models: its weights, its mixture and its coverage."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

import stressrel
from stressrel import InputError
from stressrel.inference import averaging
from tests.support import DATA, ERRORS, STRENGTH, STRESS, figures


def test_each_side_takes_its_own_family(rng):
    result = stressrel.fit(rng.gumbel(30, 4, 600), 70 * rng.weibull(4, 600))
    assert result.family == result.models[0].family == "gumbel/weibull"
    assert result.models[0].weight > 0.5
    again = stressrel.fit(*(r.time for r in result._observations.records), family=result.family)
    assert again.log_likelihood == pytest.approx(result.log_likelihood)


def test_a_pairs_likelihood_and_weight_by_scipy():
    models = {each.model: each for each in stressrel.fit(STRESS, STRENGTH).models}
    pair, common = models["normal/gumbel, separate sd and scale"], models["normal, common sd"]
    own = stats.norm(*stats.norm.fit(STRESS)).logpdf(STRESS).sum()
    own += stats.gumbel_r(*stats.gumbel_r.fit(STRENGTH)).logpdf(STRENGTH).sum()
    assert pair.aicc == pytest.approx(-2 * own + 2 * 4 * 10 / (10 - 5), abs=1e-6)
    assert common.weight / pair.weight == pytest.approx(3 * np.exp((pair.aicc - common.aicc) / 4))
    assert sum(each.weight for each in models.values()) == pytest.approx(1)


@pytest.mark.usefixtures("quietly")
def test_the_mixture_of_two_families_is_that_of_their_own_posteriors(monkeypatch):
    monkeypatch.setattr(averaging, "FAMILIES", ("exponential", "weibull"))
    stress, strength = STRESS**2, STRENGTH**2
    result = stressrel.fit(stress, strength)
    below = 0
    for each in result.models:
        named = stressrel.fit(
            stress, strength, family=each.family, separate=each.sharing != "common"
        )
        inference = named._inference
        if each.sharing == "separate":  # without the correction that depends on the pair
            monkeypatch.setattr(
                "stressrel.inference.engines.spread_powers", lambda *_: np.zeros((2, 1))
            )
        inference.memory.clear()
        draws = expit(
            inference.draws_of(inference.estimand.quantity(inference.model), averaging.MATCHING)[0]
        )
        r = result.reliability
        below += each.weight * (
            draws[:, None] < [r.lower, r.lower_bound, r.estimate, r.upper]
        ).mean(0)
    wanted = np.array([0.0125, 0.025, 0.5, 0.9875])
    assert (np.abs(below - wanted) < ERRORS * np.sqrt(wanted * (1 - wanted) / 16_000)).all()


def test_run_measures_what_fit_reports(cli):
    spec = {
        "distribution": {"stress": "normal", "strength": "weibull"},
        "parameters": {
            "p": {"stress": {"mean": 9, "sd": 1}, "strength": {"scale": 12, "shape": 9}}
        },
        "schemes": {"s": {"units": 15, "failures": 12}},
        "methods": ["averaged", "averaged_median"],
        "replications": 2,
        "draws": 10_000,
    }
    Path("s.yaml").write_text(str(spec))
    cli("run", "s.yaml", "--out", "out", "--jobs", 1, "--save-replicates")
    rows = {
        (r["replication"], r["method"]): r
        for r in csv.DictReader(Path("out/replicates.csv").read_text().splitlines())
    }
    Path("one.csv").write_text(cli("replicate", "s.yaml", "--replication", 2).stdout)
    r = stressrel.fit("one.csv").reliability
    ran = [
        float(rows["2", m][k])
        for m, k in (("averaged", "lower"), ("averaged", "upper"), ("averaged_median", "estimate"))
    ]
    # R's posterior sd is under 0.1, and the 1.25% point of n draws is off by 3.5 sd/√n.
    assert ran == pytest.approx([r.lower, r.upper, r.estimate], abs=ERRORS * 0.35 / 80)


def test_the_bound_holds_where_one_chosen_model_fails():
    study = {
        "distribution": {"stress": "normal", "strength": "weibull"},
        "parameters": {
            "p": {"stress": {"mean": 50, "sd": 5}, "strength": {"shape": 10}, "reliability": 0.9993}
        },
        "schemes": {"s": {"units": 20}},
        "methods": ["averaged", "matching_aicc"],
        "level": 0.9,  # its lower limit is the one-sided 95% bound
        "replications": 400,
        "draws": 256,
        "tails": True,
    }
    found = figures(stressrel.run(study, jobs=1))
    allowed = 0.05 + ERRORS * np.sqrt(0.05 * 0.95 / 400)
    assert found["averaged", "too_high"].value < allowed < found["matching_aicc", "too_high"].value


def test_the_answer_is_the_same_in_any_unit_and_with_the_sides_swapped():
    plain = stressrel.fit(STRESS, STRENGTH).reliability
    scaled = stressrel.fit(1e9 * STRESS, 1e9 * STRENGTH).reliability
    swapped = stressrel.fit(STRENGTH, STRESS).reliability
    assert (scaled.estimate, scaled.lower) == pytest.approx((plain.estimate, plain.lower), abs=1e-4)
    assert swapped.failure_probability == pytest.approx(plain.estimate, abs=ERRORS * 0.0015)


def test_it_warns_only_where_the_tails_decide(rng):
    def warned(*data):
        return any("choice of tails" in each for each in stressrel.fit(*data).warnings)

    assert warned(rng.normal(50, 5, 20), 130 * rng.weibull(10, 20))
    assert not warned(stressrel.read(DATA / "carbon.csv", stress="20mm"))


def test_a_leading_models_bound_is_the_one_that_it_gives_alone():
    data = stressrel.read(DATA / "jute.csv", stress="20mm")
    first = max(stressrel.fit(data).models, key=lambda each: each.weight)
    alone = stressrel.fit(data, family=first.family, separate=first.sharing != "common").reliability
    assert first.estimate == pytest.approx(alone.estimate)
    assert first.lower_bound == pytest.approx(alone.lower_bound, abs=ERRORS * 0.0005 * 3)


def test_an_unbounded_likelihood_gives_no_estimate():
    # One stress lies below every strength, so a common location can rise to it without limit.
    for stress in ([4.0], [4.0] * 5):
        with pytest.raises(InputError, match=r"location .* is unbounded"):
            stressrel.fit(stress, STRENGTH, family="rayleigh")


def test_against_a_known_stress_a_seed_gives_the_bound_of_release_1_1():
    result = stressrel.fit([*STRENGTH, 9, 7.7], known_stress=3, methods=["mle"])
    assert result.reliability.lower_bound == pytest.approx(0.77818777, abs=1e-7)
