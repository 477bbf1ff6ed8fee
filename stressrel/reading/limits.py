"""How much is read before a file is refused."""

BYTES = 200_000_000  # in a file, on standard input, or in a workbook once unpacked
ROWS = 2_000_000  # below the header
HEAD = 100  # the rows that are searched for the header
CELLS = 20_000_000
LINE_LENGTH = 100_000
FAILURES = 2_000_000  # in a sample
UNITS = 10**12  # in a sample
GROUPS = 100  # into which a column may split the rows
SUMMARISED = 10_000  # A table with more rows is read, but is not searched for summaries.


def exceeded(limit: int, things: str) -> str:
    return f"more than {limit:,} {things}, the limit; use a smaller data set"
