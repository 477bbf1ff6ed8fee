"""Rows from delimited text: its encoding, its delimiter and its quotes."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, compress, islice

from stressrel.errors import InputError, option
from stressrel.reading import limits, names
from stressrel.reading.files.header import find_header, rows_with_values
from stressrel.reading.files.source import Row, Source
from stressrel.reading.units import split_quantity
from stressrel.text import marked_encoding

# Commas and spaces come last because they also occur inside numbers and names.
DELIMITERS = "\t;|, "
CONTROL_CHARACTER = re.compile("[\0-\x08\x0e-\x1f]")
DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"\n])"?\n')  # Excel's convention
# A cell between spaces: quoted text, or a word with any unit in brackets, as in `time (h)`.
WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)')


def read_delimited(source: Source, data: bytes) -> tuple[Iterator[Row], str]:
    """Return the rows and the delimiter."""
    text = _decode(source, data)
    if text.count("\n") > limits.ROWS + limits.HEAD:
        raise source.too_large(limits.ROWS, "rows")
    delimiter = source.options.delimiter
    if declared := DECLARED_DELIMITER.match(text):
        delimiter = delimiter or declared[1]
        text = "\n" + text[declared.end() :]
    lines = _lines(source, text.encode(errors="replace"))
    head = list(islice(lines, 2 * limits.HEAD))
    delimiter = delimiter or _detect_delimiter(source, head)
    return _split(source, chain(head, lines), delimiter), delimiter


def _decode(source: Source, data: bytes) -> str:
    encoding = source.options.encoding or _detect_encoding(source, data)
    remedy = (
        f"save the table as CSV or xlsx, or name its encoding with {option('encoding', 'NAME')}"
    )
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise source.error(f"this is not {encoding} text; {remedy}", line) from None
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise source.error(f"{control[0]!r} is binary data, not text; {remedy}", line)
    return text


def _detect_encoding(source: Source, data: bytes) -> str:
    encoding = marked_encoding(data)
    if encoding is None and data[:4].count(0) == 2:  # two Latin letters in UTF-16, without a mark
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding is None:
        try:
            encoding = "utf-8"
            data.decode(encoding)
        except UnicodeError:
            encoding = "cp1252"  # a wrong code page garbles labels, but no number
    if encoding != "utf-8":
        source.note(f"the text is read as {encoding}")
    return encoding


def _lines(source: Source, utf8: bytes) -> Iterator[str]:
    """Yield every line, with comments emptied so that line numbers hold."""
    comments = []
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(utf8), "utf-8"), 1):
        if len(line) > limits.LINE_LENGTH:
            raise source.too_large(limits.LINE_LENGTH, "characters on a line", number)
        if line.startswith(("# ", "#\n")):
            comments.append(number)
            line = "\n"
        yield line
    if comments:
        source.note(f"comments are skipped on {source.lines(comments)}")


def _detect_delimiter(source: Source, head: list[str]) -> str:
    """Take the first of DELIMITERS that splits at least half as many rows as the best one."""
    scores = {delimiter: _rows_split(source, head, delimiter) for delimiter in DELIMITERS}
    best = max(scores.values())
    # If nothing splits the rows this gives a tab, which leaves a single column whole.
    return next(delimiter for delimiter, score in scores.items() if 2 * score >= best)


def _rows_split(source: Source, head: list[str], delimiter: str) -> int:
    """Count the data rows that a delimiter splits, provided it splits the header too."""
    rows = []
    trial = Source(source.path, source.options, ())  # The notes of a trial are thrown away.
    with suppress(InputError):
        for _, cells in _split(trial, head, delimiter):
            if any(cells):
                rows.append([cell.strip() for cell in cells])
    if all(len(cells) == 1 for cells in rows):  # This spares the search for a header.
        return 0
    header = find_header(rows[: limits.HEAD])
    if header is None and delimiter == source.options.decimal:
        return 0
    if header is not None and len(rows[header]) < 2:
        return 0
    body = list(compress(rows[header:], rows_with_values(rows[header:])))
    # `412 MPa` is one cell, unless the header gives the units a column.
    if delimiter == " " and body and names.fold(rows[header or 0][-1]) not in names.UNIT_WORDS:
        body = [cells for cells in body if not split_quantity(" ".join(cells))[1]]
    return sum(len(cells) > 1 for cells in body)


def _split(source: Source, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            plain = not ('"' in line or "(" in line or "[" in line)
            yield number, line.split() if plain else [a or b for a, b in WORD.findall(line)]
        return
    # The added empty line comes out as an empty row unless an open quote swallows it.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=delimiter, skipinitialspace=True)
    start, end, cells, multiline = 0, 0, [], []
    try:
        for cells in reader:
            start, end = end + 1, reader.line_num
            if end > start:
                multiline.append(start)
            yield start, cells
    except csv.Error:
        start, cells = end + 1, ['"']
    if cells:
        raise source.error('a quote (") is never closed; close it or delete it', start)
    if multiline:
        source.note(f"quoted text runs over several lines from {source.lines(multiline)}")
