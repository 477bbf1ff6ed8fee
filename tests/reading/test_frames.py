"""A data frame is laid out as a file is, and keeps every digit."""

import numpy as np
import pytest

import stressrel
from stressrel.errors import InputError
from stressrel.reading import read
from stressrel.reading.arrays import data_set
from tests.reading.support import entries, refusal

pd = pytest.importorskip("pandas")

A, B, C = 0.1 + 0.2, 1e22 / 3, 1.234
EXPECTED = [(A, 1, 0), (B, 0, 1)], [(C, 1, 0)]
LONG = {"sample": ["stress", "stress", "strength"], "time": [A, B, C], "status": [1, 0, 1]}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(LONG),
        pd.DataFrame(LONG).astype({"time": "Float64"}).set_index("sample"),
        pd.DataFrame(LONG | {"status": [True, False, True], "x": pd.date_range("2024", periods=3)}),
        pd.DataFrame(
            {"stress": [A, B], "stress_status": [1, 0], "strength": [C, None], "id": [7, 9]}
        ),
        pd.DataFrame(
            {
                ("stress", "time"): [A, B],
                ("stress", "status"): [1, 0],
                ("strength", "time"): [C, np.nan],
                ("strength", "status"): pd.array([1, None], "Int64"),
            }
        ),
    ],
)
def test_one_frame_holds_both_samples(frame):
    assert entries(data_set(frame, None)) == EXPECTED


def test_a_frame_takes_the_keywords_of_a_file():
    frame = pd.DataFrame(LONG | {"sample": [80.0, 80.0, 100.0], "status": [2, 1, 2]})
    assert entries(read(frame, stress=80, failed=2)) == EXPECTED


def test_a_frame_for_each_sample():
    frame = pd.DataFrame(LONG | {"operator": list("aba")})
    data = data_set(*(part for _, part in frame.groupby("sample", sort=False)))
    assert entries(data) == EXPECTED
    assert data.notes[0] == "In the stress data frame, these columns are ignored: 'operator'."
    with pytest.raises(InputError, match="'stress' is in h and 'strength' in d"):
        data_set(pd.DataFrame({"time (h)": [1]}), pd.DataFrame({"time (d)": [1]}))


def test_a_fault_names_its_row():
    assert "the data frame, row 2: " in refusal(pd.DataFrame(LONG | {"time": [1, None, 2]}))
    with pytest.raises(InputError, match=r"stress=LABEL \(in stressrel.read"):
        stressrel.fit(pd.DataFrame({"a": [1.5], "b": [2.5]}))
    assert "no values" in refusal(pd.DataFrame())
    assert "give a path or a data frame" in refusal([1, 2])


def test_fit_takes_a_frame(rng):
    stress, strength = rng.weibull(2, 9), 2 * rng.weibull(2, 6)
    frame = pd.DataFrame({"stress": pd.Series(stress), "strength": pd.Series(strength)})
    first, second = (
        stressrel.fit(*data, family="exponential", methods=["mle"]).estimates
        for data in ([frame], [stress, strength])
    )
    assert first == second
