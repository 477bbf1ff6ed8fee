"""Writing files for the reader, and looking at what it returns."""

import zipfile
from math import inf
from pathlib import Path

import pytest
from openpyxl import Workbook

from stressrel.errors import InputError
from stressrel.reading import read

CASES = Path(__file__).parents[1] / "reference" / "cases"


def write(content, name="data.csv"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).unlink(missing_ok=True)  # Overwriting makes some file systems wait for the disk.
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("data.xlsx")
    return "data.xlsx"


def saved(path, result):
    """Copy a workbook, with this as the result of each formula."""
    with zipfile.ZipFile(path) as bare, zipfile.ZipFile("saved.xlsx", "w") as copy:
        for name in bare.namelist():
            xml = bare.read(name).replace(b"<v />", b"<v></v>")
            copy.writestr(name, xml.replace(b"<v></v>", b"<v>%s</v>" % result))
    return "saved.xlsx"


def entries(data):
    return tuple(
        list(zip(each.time, each.failed, each.censored, strict=True))
        for each in (data.stress, data.strength)
    )


def refusal(*paths, **options):
    with pytest.raises(InputError) as caught:
        read(*paths, **options)
    assert "\n" not in str(caught.value)
    assert "--" not in str(caught.value)
    return str(caught.value)


def units(records):
    """List each unit as the interval in which it fails, which no layout changes."""
    lower = records.time if records.lower is None else records.lower
    failed = zip(lower.repeat(records.failed), records.time.repeat(records.failed), strict=True)
    return sorted([*failed, *((time, inf) for time in records.time.repeat(records.censored))])
