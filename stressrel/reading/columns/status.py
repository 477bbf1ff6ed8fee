"""Status codes: which rows are failures.

Words such as `failed` and `runout` mean the same under any header. The meaning of 1 and 0, or of
yes and no, depends on whether the column's role is `status` or `censored`.
"""

import re
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError, option
from stressrel.reading import names
from stressrel.reading.columns import vocabulary
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import MAX_DISTINCT, DataColumn
from stressrel.reading.numerals import is_number
from stressrel.reading.options import column_option

LETTERS = {"f": True, "s": False, "c": False, "+": False}  # whether each means failed
YES = {"1", "true", "t", "yes", "y"}
NO = {"0", "false", "no", "n"}


def looks_like_status(column: DataColumn) -> bool:
    """Tell whether most of the different cells are known status codes."""
    codes = set(map(_code, column.values))
    known = [code for code in codes if code in YES | NO or means_failed(code) is not None]
    return 2 * len(known) > len(codes)


def means_failed(cell: str) -> bool | None:
    """Return whether a word means failed under any header, or None if it does not say."""
    if is_number(cell):
        return None
    if names.plain(cell) in vocabulary.FAILED:
        return True
    return False if vocabulary.is_survival(cell) else LETTERS.get(names.fold(cell))


def read_status(column: DataColumn, role: str) -> NDArray[np.bool_]:
    """Return whether each row failed, from a `status`, its reverse `censored`, or a `remark`."""
    cells = column.distinct if len(column.distinct) < MAX_DISTINCT else column.cells.tolist()
    codes = {cell: _code(cell) for cell in dict.fromkeys(cells)}
    options = column.source.options
    if role == "remark":
        meanings = {code: means_failed(code) is not False for code in codes.values()}
    elif options.lists_codes and _takes_codes(column):
        meanings = _given_meanings(column, set(codes.values()))
    else:
        meanings = _usual_meanings(column, role, set(codes.values()))
    for cell, code in codes.items():
        if code not in meanings:
            raise _unknown(column, cell, role)
    failing = [cell for cell, code in codes.items() if meanings[code]]
    surviving = [cell for cell, code in codes.items() if not meanings[code]]
    if len(failing) > len(surviving):
        return ~np.isin(column.cells, surviving)
    return np.isin(column.cells, failing)


def _code(cell: str) -> str:
    """Reduce a cell to its code, so that `1.0` is `1` and `Failed` is `failed`."""
    return "" if cell in names.MISSING else re.sub(r"(?<=\d)[.,]0*(e\+0+)?$", "", names.fold(cell))


def _takes_codes(column: DataColumn) -> bool:
    """Tell whether the codes that the user listed apply to this column.

    If the user also named a status column, they are for that one, and not for another file's.
    """
    named = {role for role, _ in column.source.options.named_columns}
    if column.given or not named & {"status", "censored"}:
        return True
    column.source.note(f"column {quote(column.name)} is read by the usual codes, not those given")
    return False


def _usual_meanings(column: DataColumn, role: str, codes: set[str]) -> dict[str, bool]:
    """Return, for each code that is known, whether it means failed."""
    legend = names.in_brackets(column.name) or ""
    if role == "status" and re.search(r"0\W*(fail|event|dea)|1\W*(cens|susp)", legend.lower()):
        raise column.source.error(
            f"the header {quote(column.name)} reverses the usual codes; "
            f"confirm with {option('failed', '0')}"
        )
    no = NO | {"f"} if "t" in codes else NO  # beside T, F is false and not failed
    return (
        {code: meaning for code in codes if (meaning := means_failed(code)) is not None}
        | dict.fromkeys(YES, role == "status")
        | dict.fromkeys(no, role != "status")
    )


def _given_meanings(column: DataColumn, codes: set[str]) -> dict[str, bool]:
    """Give the codes listed their meaning, and the rest the other one where that is safe."""
    options = column.source.options
    meanings: dict[str, bool] = {}
    for text, meaning in ((options.failed, True), (options.censored, False)):
        if text is not None:
            whole = _code(str(text))
            for code in [whole] if whole in codes else map(_code, str(text).split(",")):
                if meanings.setdefault(code, meaning) != meaning:
                    raise column.source.error(f"{quote(code)} is given both meanings; keep one")
    rest = codes - meanings.keys()
    listed = options.failed is not None  # what the one list means: True for failed
    if (options.failed is not None and options.censored is not None) or not rest:
        return meanings
    if len(rest) == 1 and "" not in rest:
        return meanings | dict.fromkeys(rest, not listed)
    # A column that marks only the survivors is empty if --where has left none of them.
    none_marked = codes == {""} and not listed
    if not (codes & meanings.keys() or none_marked):  # The code listed is probably mistyped.
        return meanings
    # Beside a code for the other outcome, an empty cell is a gap.
    if any(
        is_number(code) or code in YES | NO or means_failed(code) is (not listed) for code in rest
    ):
        rest.discard("")
    # A code that contradicts the list, or looks like a misspelling of it, stays unknown.
    rest -= {
        code
        for code in rest
        if means_failed(code) is listed
        or vocabulary.mentions_limit(code)
        or (not is_number(code) and get_close_matches(code, meanings, cutoff=0.8))
    }
    state = "censored" if listed else "failed"
    cells = "the empty cells" if rest == {""} else quote(*sorted(rest))
    column.source.note(f"{cells} in column {quote(column.name)} are read as {state}")
    return meanings | dict.fromkeys(rest, not listed)


def _unknown(column: DataColumn, cell: str, role: str) -> InputError:
    options = column.source.options
    failed, censored = option("failed", "CODE,CODE"), option("censored", "CODE,CODE")
    if cell in names.MISSING:
        return column.error(
            cell,
            "gives no status; say whether the unit failed, or if that is what an empty cell says, "
            f"list every code with {failed} and {censored}, writing NA for the empty one",
        )
    if vocabulary.mentions_limit(cell):
        remedy = "write such a value as <3, or give the columns lower and upper"
    elif options.lists_codes:
        remedy = f"correct it, or list every code with {failed} and {censored}"
    else:
        remedy = f"list those that mean failed with {failed}, or the others with {censored}"
    if column.is_whole and not column.given:
        counts = column_option("failures" if role == "status" else "removed", column.name)
        remedy += f", or pass {counts} if it counts units"
    return column.error(
        cell, f"is not a known status (the codes are {quote(*column.values)}); {remedy}"
    )
