"""Rows of statistics are skipped with a note, and specimens never are."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from scripts.summary_rows import COLUMNS, outcome
from stressrel.errors import InputError
from stressrel.reading import read, read_alone_or_both, read_one
from tests.reading.support import workbook, write

# The mean is 409.83, the median 410.5, the sum 4918 and the standard deviation 12.93.
VALUES = [412, 398, 431, 405, 420, 389, 426, 415, 401, 409, 418, 394]
BARE = "strength\n" + "".join(f"{value}\n" for value in VALUES)
NUMBERED = "id,strength\n" + "".join(f"{n},{value}\n" for n, value in enumerate(VALUES, 1))
NAMED = "id,strength\n" + "".join(f"S-{n},{value}\n" for n, value in enumerate(VALUES, 1))
BATCHES = "batch,strength\n" + "".join(f"{'AB'[n // 6]},{v}\n" for n, v in enumerate(VALUES))


def strength(content, **options):
    return read_one(write(content), "strength", **options)


@pytest.mark.parametrize(
    "content",
    [
        NUMBERED + "Mean value,410",
        NUMBERED + "SD,12.9\nMin,389\nMax,431",
        NUMBERED + "Max,431",
        NUMBERED + "平均,409.8\n標準偏差,12.9\n変動係数,3.2%\nB値,381.4",
        NUMBERED + "Statistics,\nn,12\nx̄,409.8\n,±12.9",
        NUMBERED + ",410",
        "\n".join(",".join(row.split(",")[::-1]) for row in (NUMBERED + "átlag,410").split()),
        NUMBERED + "Mean ± SD,409.8 ± 12.9",
        NUMBERED + "\nSerie,Rm\nn = 12,MPa\nx,409.8\ns,12.9",
        NUMBERED.replace("\n", "\nMittelwert,409.8\n", 1),
        NUMBERED.replace("7,", "átlag,409.2\n7,") + "átlag,410.5",
        NAMED + "Total,4918",
        (NAMED + "Ø,409.8").replace(",", ";").replace(".", ","),
        BATCHES + "keskiarvo,410",
        BATCHES + "Mean A,409.2\nMean B,410.5",
        BATCHES + "B,410.5\nB,11.67",
        BARE + "\n410",
        BARE + "409.8",
        BARE + "389\n431\n410\n13",
        BARE.replace("\n", " MPa\n").replace("h MPa", "h") + "409.8 MPa\n3.2 %",
        BARE.replace("strength", "strength,remark") + "410,mean\n389,min",
    ],
)
def test_a_summary_is_skipped_with_a_note(content):
    for sample in (strength(content), read_alone_or_both("data.csv")):
        assert sample.records.time.tolist() == VALUES
        assert "a summary of the other rows is skipped on line" in " ".join(sample.notes)


@pytest.mark.parametrize(
    ("content", "last"),
    [
        (NUMBERED + "13,409.8333333333333", 409.8333333333333),
        (NAMED + "\nS-13,409.8", 409.8),
        (NUMBERED + "spare,431", 431),
        (NUMBERED + "spare,444", 444),
        (BATCHES + "C,410", 410),
        (BATCHES + "RT,410\nRT,444", 444),
        (BARE + "410", 410),
        (BARE + BARE.removeprefix("strength\n") * 4 + "410.5\n409.8", 410.5),
        (BATCHES + "ref,410\nB,400\nref,444", 444),
        (BARE + "\n431", 431),
        (BARE.replace("strength", "strength,operator") + "431,Max", 431),
        (BARE + "431\n\n411.5", 431),
    ],
)
def test_a_specimen_that_equals_a_statistic_stays(content, last):
    times = strength(content, ignore_others=True).records.time.tolist()
    assert (times[:12], times[-1]) == (VALUES, last)


def test_a_grade_is_not_a_summary():
    rows = "".join(f"strength,{['good', 'average'][n % 2]},{v}\n" for n, v in enumerate(VALUES))
    sample = strength(f"sample,finish,time\n{rows}strength,average,410", ignore_others=True)
    assert len(sample.records.time) == 13
    rows = "".join(f"strength,good,{value}\n" for value in VALUES)
    sample = strength(f"sample,finish,time\n{rows}strength,average,410", ignore_others=True)
    assert len(sample.records.time) == 13


def test_statistics_beside_the_table_leave_its_rows():
    content = BARE.replace("strength\n412", "strength,,\n412,Mean,409.8")
    assert strength(content, ignore_others=True).records.time.tolist() == VALUES


def test_two_samples_have_their_summaries_in_any_layout():
    stresses = [value - 100.5 for value in VALUES[:5]]
    cells = [*stresses, 312.7, 12.9, *[""] * 7]
    ragged = "".join(f"{a},{b}\n" for a, b in zip(cells, [*VALUES, 409.8, 12.9], strict=True))
    long = "sample,time\n" + "".join(f"stress,{value}\n" for value in stresses)
    long += "Mean,312.7\n" + "".join(f"strength,{value}\n" for value in VALUES) + "Mean,409.8"
    for content in (f"stress,strength\n{ragged}", long):
        data = read(write(content))
        assert (data.stress.time.tolist(), data.strength.time.tolist()) == (stresses, VALUES)


def test_the_end_of_a_shorter_sample_does_not_set_a_row_apart():
    rows = "".join(f"{value - 100},{value}\n" for value in VALUES)
    assert read(write(f"stress,strength\n{rows},410")).strength.time[-1] == 410


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (NUMBERED + "Avg.,444", "line 14: 'Avg.' in column 'id' marks a summary"),
        (BARE + "409.8\n12.9\n371.1", "lines 14, 15, 16 look like a summary, with the mean and"),
    ],
)
def test_a_summary_that_cannot_be_explained_is_refused(content, complaint):
    with pytest.raises(InputError, match=complaint):
        strength(content)


def test_formulas_of_a_column_are_skipped_without_their_results():
    rows = [["id", "strength"], *map(list, enumerate(VALUES, 1))]
    rows += [["a", "=AVERAGE(B2:B13)"], [None, "=_xlfn.STDEV.S($B$2:$B$13)"], ["c", "=B14-3*B15"]]
    sample = read_one(workbook(data=rows), "strength")
    assert sample.records.time.tolist() == VALUES
    assert "skipped on lines 14, 15, 16" in sample.notes[0]
    for formula in ("=B13+10", "=A14/AVERAGE(B2:B13)", "=AVERAGE(other!B2:B13)"):
        with pytest.raises(InputError, match="B14 has no saved result"):
            read_one(workbook(data=[*rows[:13], [13, formula]]), "strength")


@pytest.mark.parametrize("columns", COLUMNS)
def test_clean_files_lose_no_row(columns):
    rng = np.random.default_rng(5)
    found = Counter(outcome(rng, Path("data.csv"), columns, "nothing") for _ in range(60))
    assert found == {"right": 60}
