"""Tables in LaTeX. They need only booktabs, and are cut to fit the page."""

import re
import unicodedata
from dataclasses import replace

from stressrel.report.table import Table
from stressrel.text import printable

WIDTH, HEIGHT = 128, 66  # characters and rows that fit a page with 2.5 cm margins in \scriptsize

SYMBOLS = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # after \\ these two would be read as its options
    "*": "{*}",
    "–": "--",
    "−": "$-$",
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
NATIVE = "ßØøÆæŒœŁł°±×·µ²³"


def _character(c: str) -> str:
    if c in SYMBOLS:
        return SYMBOLS[c]
    accented = re.fullmatch(
        "[A-Za-z][\u0300-\u0303\u0308\u030a\u030c\u0327]", unicodedata.normalize("NFD", c)
    )
    if c.isascii() or c in NATIVE or (accented and c < "\u0180"):
        return c
    # XeLaTeX and LuaLaTeX print the character; pdfLaTeX would stop at it, so it prints its number.
    return rf"\ifdefined\Umathcode {c}\else{{[U+{ord(c):04X}]}}\fi{{}}"


def escape(text: str) -> str:
    return "".join(map(_character, printable(text)))


def to_latex(table: Table) -> str:
    parts: list[str] = []
    for panel in table.panels(WIDTH):
        for first in range(0, len(panel.rows), HEIGHT):
            last = first + HEIGHT >= len(panel.rows)
            page = replace(panel, rows=panel.rows[first : first + HEIGHT], note=panel.note * last)
            parts.append(_float(page, None if parts else table.title))
    return "\n".join(parts)


def _float(table: Table, caption: str | None) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    numeric = table.numeric
    small = len(table.rows) > 40 or sum(table.widths()) > 55
    # LaTeX numbers its tables itself.
    title = "(continued)" if caption is None else re.sub(r"^Table \S+[.:] ", "", caption)
    lines = [r"\begin{table}", r"\centering"]
    lines += [r"\addtocounter{table}{-1}"] * (caption is None) + [rf"\caption{{{escape(title)}}}"]
    lines += [r"\scriptsize\setlength{\tabcolsep}{3pt}"] * small
    lines += [rf"\begin{{tabular}}{{{''.join('lr'[each] for each in numeric)}}}", r"\toprule"]
    if table.grouped:
        spans, rules, position = [""] * len(table.stubs), "", len(table.stubs) + 1
        for group, span in table.groups():
            spans.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(group)}}}")
            rules += rf"\cmidrule(lr){{{position}-{position + span - 1}}}" * bool(group)
            position += span
        lines += [line(spans), rules]
    lines += [
        line([escape(each) for each in (*table.stubs, *(name for _, name in table.columns))]),
        r"\midrule",
    ]
    for opens, row in table.shown_rows():
        cells = [
            escape(text.replace("-", "−") if number else text)
            for text, number in zip(row, numeric, strict=True)
        ]
        lines += [r"\addlinespace[2pt]"] * opens + [line(cells)]
    lines += [r"\bottomrule", r"\end{tabular}"]
    lines += [rf"\par\smallskip\scriptsize {escape(table.note)}"] * bool(table.note)
    return "\n".join([*lines, r"\end{table}"]) + "\n"
