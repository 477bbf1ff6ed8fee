"""The reader uses private names of openpyxl and SciPy. These tests say so if a release changes one.

Other tests would fail too, but only with a message such as "this is not a readable xlsx workbook".
"""

from contextlib import closing, contextmanager
from datetime import datetime

import openpyxl
import pytest
import scipy
from scipy.stats import CensoredData

from stressrel.reading.arrays import _censored_values
from stressrel.reading.files.workbook import _saved_rows
from tests.reading.support import saved, workbook


@contextmanager
def relying_on(library, function):
    try:
        yield
    except Exception as error:
        pytest.fail(
            f"{library.__name__} {library.__version__} has changed the private names that "
            f"{function.__module__}.{function.__name__} uses; adapt that function ({error!r})"
        )


def test_openpyxls_parser_gives_values_formulas_and_hidden_rows():
    day = datetime(2024, 5, 1)
    book = openpyxl.load_workbook(path := workbook(data=[["time", day], [], [2.5, "=A3*2"]]))
    book.active.row_dimensions[3].hidden = True
    book.active["Z3"].number_format = "0.00"
    book.save(path)
    with (
        closing(openpyxl.load_workbook(saved(path, b"5"), read_only=True)) as book,
        relying_on(openpyxl, _saved_rows),
    ):
        assert list(_saved_rows(book.active)) == [
            (1, [(1, "time", "", "s"), (2, day, "", "d")], False),
            (3, [(1, 2.5, "", "n"), (2, 5, "=A3*2", "n")], True),
        ]


def test_scipys_censored_data_keeps_each_kind_of_value():
    data = CensoredData([5], left=[3], right=[6], interval=[[2, 4]])
    with relying_on(scipy, _censored_values):
        assert [kind.tolist() for kind in _censored_values(data)] == [[5], [3], [6], [[2, 4]]]
