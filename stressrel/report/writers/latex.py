"""Tables in LaTeX, which need only the booktabs package.

LaTeX does not break a table that is too large for the page. So we estimate its size from the widths
of its characters, set it in a smaller font if need be, and cut it into panels across and pages
down. Every part is a float, and all have the same number.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from stressrel.report.table import Table
from stressrel.text import printable

# An A4 page with margins of 2.5 cm holds this much in \scriptsize.
PAGE_POINTS, PAGE_CHARACTERS, PAGE_ROWS = 455, 128, 66
NOTE_LINES = 2  # the lines of a note that fit below a full page of rows
FLOATS = 6  # LaTeX stops if too many floats wait for a page, so we clear the page after this many.
# The widths of characters in points. Other small letters take 4.5, and anything else 6.3.
WIDTHS = {
    2.3: ".,:;!'[]il",
    2.7: " -fj",
    3.2: "()rstI",
    4.0: "0123456789acegoz/*_–",
    6.6: "mw",
    8.0: "MW—",
}

SYMBOLS = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # After \\, LaTeX would read [ or * as its option.
    "*": "{*}",
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "{'}",
    "“": "{``}",
    "”": "{''}",
    "…": r"\dots{}",
    "\xa0": "~",
    "−": "$-$",
    "≠": r"$\neq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "Λ": r"$\Lambda$",
    "λ": r"$\lambda$",
}
GREEK = "ΓΔΘΞΠΣΦΨΩαβγδεζηθικμνξπρστυφχψω"
SYMBOLS |= {
    c: f"$\\{getattr(unicodedata.name(c).split()[-1], 'title' if c.isupper() else 'lower')()}$"
    for c in GREEK
}
# pdfLaTeX prints these as they are.
NATIVE = "ßØøÆæŒœŁłıĲĳ¡¿§¶©®£€‰°±×÷·µ¹²³¼½¾"
ONLY_IN_T1 = "ĄąĘęĮįŲųÐðĐđÞþŊŋ«»‹›„‚"  # The default font encoding lacks these.
# The command for each combining accent. Under an accent above them, i and j lose their dots.
ABOVE = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
ABOVE |= dict(zip("\u0308\u030a\u030b\u030c", '"rHv', strict=True))
ACCENTS = ABOVE | {"\u0323": "d", "\u0327": "c"}


def _character(c: str) -> str:
    """One character, as LaTeX that any engine accepts."""
    if c in SYMBOLS:
        return SYMBOLS[c]
    if c.isascii() or c in NATIVE:
        return c
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        base = rf"\{letter}" if letter in "ij" and marks[0] in ABOVE else letter
        return rf"\{ACCENTS[marks[0]]}{{{base}}}"
    fallback = rf"\fontencoding{{T1}}\selectfont {c}" if c in ONLY_IN_T1 else f"[U+{ord(c):04X}]"
    # XeLaTeX and LuaLaTeX print the character; pdfLaTeX would stop at it, and gets the fallback.
    return rf"\ifdefined\Umathcode {c}\else{{{fallback}}}\fi{{}}"


def escape(text: str) -> str:
    return "".join(map(_character, printable(unicodedata.normalize("NFC", text))))


def _points(text: str) -> float:
    """The width of the text in \\scriptsize, as a slight overestimate."""
    return sum(
        next((width for width, some in WIDTHS.items() if c in some), 4.5 if c.islower() else 6.3)
        for c in text
    )


def _rows(table: Table) -> Iterator[tuple[bool, list[str]]]:
    """As `shown_rows`, but a number has a true minus sign."""
    numeric = table.numeric
    for opens, row in table.shown_rows():
        cells = zip(row, numeric, strict=True)
        yield opens, [text.replace("-", "−") if number else text for text, number in cells]


def _width(table: Table, gap: float) -> float:
    """The table's width in \\scriptsize, with `gap` points between its columns."""
    headings = [*table.stubs, *(name for _, name in table.columns)]
    columns = zip(headings, *(row for _, row in _rows(table)), strict=True)
    widths = (max(map(_points, set(column))) + gap for column in columns)
    stubs = sum(islice(widths, len(table.stubs)))
    return stubs + sum(
        max(sum(islice(widths, span)), _points(group) + gap) for group, span in table.groups()
    )


def _panels(table: Table) -> list[Table]:
    """Cut the table into panels that fit the page.

    `Table.panels` counts characters, but they differ in width. So we allow fewer and fewer of them,
    until every panel either fits or cannot be cut.
    """
    for width in range(PAGE_CHARACTERS, 0, -4):
        panels = list(table.panels(width))
        if all(len(panel.groups()) < 2 or _width(panel, 6) <= PAGE_POINTS for panel in panels):
            break
    return panels


def to_latex(table: Table) -> str:
    parts: list[str] = []
    lines = math.ceil(_points(table.note) / PAGE_POINTS)
    if lines > PAGE_ROWS / 2:  # A float cannot break across pages, but a paragraph can.
        note = rf"{{\scriptsize\raggedright {escape(table.note)}\par}}"
        return f"{to_latex(replace(table, note=''))}\\clearpage\n{note}\n"
    height = PAGE_ROWS - max(lines - NOTE_LINES, 0)
    for panel in _panels(table):
        for first in range(0, len(panel.rows), height):
            note = panel.note if first + height >= len(panel.rows) else ""
            page = replace(panel, rows=panel.rows[first : first + height], note=note)
            parts.append(_float(page, None if parts else table.title))
    if len(parts) <= FLOATS:
        return "\n".join(parts)
    batches = (parts[first : first + FLOATS] for first in range(0, len(parts), FLOATS))
    return "".join("\n".join([*batch, "\\clearpage\n"]) for batch in batches)


def _float(table: Table, caption: str | None) -> str:
    """One part of a table. A part without a caption continues the previous one."""

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    numeric = table.numeric
    # LaTeX numbers its tables itself.
    title = "(continued)" if caption is None else re.sub(r"^Table \S+[.:] ", "", caption)
    lines = [r"\begin{table}", r"\centering"]
    if caption is None:
        lines.append(r"\addtocounter{table}{-1}")
    lines.append(rf"\caption{{{escape(title)}}}")
    # At the normal size, text is up to 1.3 times as wide and columns are 12 points apart.
    tall = len(table.rows) + _points(table.note) / PAGE_POINTS > 40 + NOTE_LINES
    if tall or sum(table.widths()) > 55 or 1.3 * _width(table, 12 / 1.3) > PAGE_POINTS:
        lines.append(r"\scriptsize\setlength{\tabcolsep}{3pt}")
    lines += [rf"\begin{{tabular}}{{{''.join('lr'[right] for right in numeric)}}}", r"\toprule"]
    if table.grouped:
        spans, rules, position = [""] * len(table.stubs), "", len(table.stubs) + 1
        for group, span in table.groups():
            spans.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(group)}}}")
            if group:
                rules += rf"\cmidrule(lr){{{position}-{position + span - 1}}}"
            position += span
        lines += [line(spans), rules]
    lines += [
        line([escape(text) for text in (*table.stubs, *(name for _, name in table.columns))]),
        r"\midrule",
    ]
    for opens, row in _rows(table):
        if opens:
            lines.append(r"\addlinespace[2pt]")
        lines.append(line([escape(text) for text in row]))
    lines += [r"\bottomrule", r"\end{tabular}"]
    if table.note:
        lines.append(rf"\par\smallskip\scriptsize {escape(table.note)}")
    return "\n".join([*lines, r"\end{table}"]) + "\n"
