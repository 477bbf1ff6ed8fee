"""A comparison with a paper, as tables: by printed table, by column, and cell by cell."""

from collections.abc import Sequence

from stressrel.published.comparison import CLOSE, FAR, TYPICAL, Difference, TableComparison
from stressrel.report.table import Cell, Number, Table, measured, plain_number

RULE = (
    "z is our value less the printed one, in the Monte Carlo errors of both studies. A table "
    f"agrees if every |z| is under {FAR} and their root mean square under {TYPICAL}. It mostly "
    f"agrees if 90% of its values hold, with |z| under {CLOSE:g}."
)
SCORES = [("", name) for name in ("Values", "Hold", "RMS z", "Largest |z|")]


def scores(comparison: TableComparison) -> list[Cell]:
    """The cells under the headings `SCORES`."""
    counts = (len(comparison.differences), comparison.close)
    return [
        *(plain_number(n, "d") for n in counts),
        *(plain_number(z, ".1f") for z in (comparison.rms, comparison.largest)),
    ]


def verdicts(comparisons: Sequence[TableComparison]) -> Table:
    rows = [
        [c.table, *scores(c), plain_number(len(c.unmatched), "d"), c.verdict] for c in comparisons
    ]
    return Table(
        "Comparison with print", ["Table"], [*SCORES, ("", "Not run"), ("", "Verdict")], rows, RULE
    )


def by_method(comparisons: Sequence[TableComparison]) -> Table:
    rows = [
        [column.table, ", ".join(column.analysis), column.measure, *scores(part)]
        for comparison in comparisons
        for column, part in comparison.columns.items()
    ]
    return Table("By method and measure", ["Table", "Method", "Measure"], SCORES, rows)


def cell_by_cell(comparisons: Sequence[TableComparison]) -> Table:
    rows: list[list[Cell]] = []
    for comparison in comparisons:
        matched = {difference.printed: difference for difference in comparison.differences}
        for printed in (*matched, *comparison.unmatched):
            names = [
                printed.table,
                printed.parameters,
                printed.stress_scheme,
                printed.strength_scheme,
                ", ".join(printed.column.analysis),
                printed.measure,
            ]
            rows.append([*names, plain_number(printed.value, "g"), *_ours(matched.get(printed))])
    stubs = ["Table", "Set", "Stress", "Strength", "Method", "Measure"]
    return Table(
        "Cell by cell", stubs, [("", name) for name in ("Printed", "Ours", "z", "Holds")], rows
    )


def _ours(difference: Difference | None) -> list[Cell]:
    """The cells under Ours, z and Holds."""
    if difference is None:
        return ["", "", "not run"]
    ours = Number(difference.value, measured(difference.value, difference.mcse, 4))
    return [ours, plain_number(difference.z, "z.1f"), "yes" if abs(difference.z) < CLOSE else "no"]
