"""Rows from an xlsx workbook, with every cell as text.

A formula is read as the result that was saved with it. A formula that summarises its own column,
such as =AVERAGE(B2:B13), is skipped.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from stressrel.errors import InputError, option
from stressrel.reading import limits
from stressrel.reading.files.header import has_number
from stressrel.reading.files.source import Row, Source, quote
from stressrel.reading.names import fold

ZIP_SIGNATURE = b"PK\x03\x04"
OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
# A program that cannot calculate saves 0 for each formula, and sets this flag.
RECALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')
# A cell or a range on the same sheet, such as B2 or $B$2:$B$13.
REFERENCE = re.compile(r"(?<![\w!:$])\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?(?![\w(!])")


class SavedCell(NamedTuple):
    column: int  # from 1
    value: object  # for a formula, its saved result
    formula: str  # "" if it has none
    data_type: str  # "n" for a number or for no value; an empty text has another type


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE))


def read_workbook(source: Source, data: bytes) -> Iterator[Row]:
    from openpyxl import load_workbook

    remedy = "save it again as xlsx or CSV"
    if data.startswith(OLD_EXCEL_SIGNATURE):
        raise source.error(f"this is an old .xls workbook or has a password; {remedy}")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.BYTES:
                raise source.too_large(limits.BYTES, "bytes once unpacked")
            parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            stale = any(RECALCULATE.search(archive.read(name)) for name in parts)
        book = load_workbook(io.BytesIO(data), read_only=True)
        sheet = _choose_sheet(source, {sheet.title: sheet for sheet in book.worksheets})
        yield from _rows(source, sheet, stale)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise source.error(f"this is not a readable xlsx workbook; {remedy}") from error


def _saved_rows(sheet: Any) -> Iterator[tuple[int, list[SavedCell], bool]]:
    """Yield each row's number, its cells that hold something, and whether it is hidden.

    This is the only use of openpyxl's private names. Its public reader of large workbooks does not
    say which rows are hidden, and pads each row out to the last cell that has a style. It also
    gives either a formula or its result, so every sheet would have to be parsed twice.
    """
    reader: Any = import_module("openpyxl.worksheet._reader")

    def parse_cell(element: Any) -> SavedCell:
        has_formula = element.find(reader.FORMULA_TAG) is not None
        formula = parser.parse_formula(element) if has_formula else ""
        cell = reader.WorkSheetParser.parse_cell(parser, element)
        # An array formula is an object with a text, and a data table is one without.
        text = formula if isinstance(formula, str) else getattr(formula, "text", None) or "="
        return SavedCell(cell["column"], cell["value"], text, cell["data_type"])

    book = sheet.parent
    with sheet._get_source() as xml:
        parser = reader.WorkSheetParser(
            xml,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
        )
        parser.parse_cell = parse_cell
        for number, cells in parser.parse():
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            yield number, [c for c in cells if c.formula or c.value is not None], hidden


def _choose_sheet(source: Source, sheets: dict[str, Any]) -> Any:
    choice = option("sheet", "NAME")
    if (wanted := source.options.sheet) is not None:
        titles = [title for title in sheets if fold(title) == fold(wanted)]
        if not titles:
            raise source.error(
                f"no sheet is named {quote(wanted)}; {choice} takes {quote(*sheets)}"
            )
        return sheets[titles[0]]
    titles = [title for title, sheet in sheets.items() if _holds_data(sheet)] or list(sheets)[:1]
    if len(titles) > 1:
        raise source.error(f"the sheets {quote(*titles)} hold data; choose one with {choice}")
    if len(sheets) > 1:
        source.note(f"only the sheet {quote(*titles)} holds data and is read")
    return sheets[titles[0]]


def _holds_data(sheet: Any) -> bool:
    return any(
        cell.formula or has_number([_text(cell.value, ".")])
        for _, cells, _ in islice(_saved_rows(sheet), 2 * limits.HEAD)
        for cell in cells
    )


def _rows(source: Source, sheet: Any, stale: bool) -> Iterator[Row]:
    """Yield the rows as text. A `stale` workbook is one that asks to be recalculated."""
    mark = source.options.decimal or "."
    hidden_rows = []
    zeros: dict[int, int] = {}  # by column, a row whose formula is saved as 0
    calculated = False  # whether any formula has a result other than 0
    summaries: set[tuple[int, int]] = set()  # the column and row of each
    for number, cells, hidden in _saved_rows(sheet):
        if number > limits.ROWS + limits.HEAD:
            raise source.too_large(limits.ROWS, "rows")
        texts = [""] * max((cell.column for cell in cells), default=0)
        summarises = False
        for cell in cells:
            if cell.formula and _is_summary(cell.formula, cell.column, number, summaries):
                summaries.add((cell.column, number))
                summarises = True
                continue
            texts[cell.column - 1] = _text(cell.value, mark)
            if not cell.formula:
                continue
            if cell.value is None and cell.data_type == "n":
                raise unsaved_formula(source, cell.column, number)
            if cell.value == 0:
                zeros[cell.column] = number
            else:
                calculated = True
        if hidden and cells:
            hidden_rows.append(number)
        if has_number(texts) or not summarises:  # Otherwise only the summary's label is left.
            yield number, texts
    if summaries:
        rows = source.lines(sorted({row for _, row in summaries}))
        source.note(f"formulas that summarise their column are skipped on {rows}")
    if hidden_rows:
        source.note(f"hidden rows are read like the others, on {source.lines(hidden_rows)}")
    if stale and zeros:
        rows = source.lines(sorted(set(zeros.values())))
        source.note(f"formulas saved as 0 may never have been calculated, as on {rows}")
        if not calculated:
            source.uncalculated = zeros


def _is_summary(formula: str, column: int, row: int, summaries: set[tuple[int, int]]) -> bool:
    """Tell whether a formula refers to a range of its own column, or to one of its `summaries`.

    A specimen's formula, such as a force over an area, refers to its own row or to a single cell.
    """
    from openpyxl.utils import range_boundaries

    summarises = False
    for reference in REFERENCE.findall(formula):
        left, top, right, bottom = (end or 0 for end in range_boundaries(reference))
        if top <= row <= bottom:
            return False
        summarises |= left <= column <= right and (top < bottom or (column, top) in summaries)
    return summarises


def unsaved_formula(source: Source, column: int, row: int) -> InputError:
    from openpyxl.utils import get_column_letter

    return source.error(
        f"the formula in {get_column_letter(column)}{row} has no saved result; "
        "open the workbook in a spreadsheet program, recalculate it and save it",
        row,
    )


def _text(value: object, mark: str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", mark)
    return "" if value is None else str(value)
