"""Tables in LaTeX, which need only the booktabs package.

LaTeX does not break a table that is too large for the page. So we estimate its size from the widths
of its characters, set it in a smaller font if need be, and cut it into panels across and pages
down. Every part is a float, and all have the same number. The first has the label.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from stressrel.report.table import Table
from stressrel.study import math_titles
from stressrel.text import file_name, printable, spelled

# An A4 page with margins of 2.5 cm: its text's size in points, and a line's \scriptsize characters.
PAGE_WIDTH, PAGE_HEIGHT, PAGE_CHARACTERS = 455, 700, 128
NARROW_WIDTH, NARROW_HEIGHT = 345, 550  # the text of LaTeX's own article class
FRAME = 75  # the height of a table's headings and rules, with the space around its caption
FLOATS = 6  # LaTeX stops if too many floats wait for a page, so we clear the page after this many.
CONTINUED = "\\addtocounter{table}{-1}\n\\caption{(continued)}"


class Font(NamedTuple):
    command: str
    scale: float  # the width of its text, against \scriptsize
    line: float  # the height of a row
    gap: int  # between columns


NORMAL = Font("", 1.3, 12, 12)
FOOTNOTE = Font(r"\footnotesize", 1.1, 9.5, 8)
SCRIPT = Font(r"\scriptsize", 1, 8, 6)
TINY = Font(r"\fontsize{6}{8}\selectfont", 0.93, 8, 4)  # only to keep a table in one piece

# The widths of characters in \scriptsize. Other small letters take 4.5 points, and the rest 6.3.
WIDTHS = {
    2.3: ".,:;!'[]il",
    2.7: " -fj",
    3.2: "()rstI",
    3.9: "₀₁₂₃₄₅₆₇₈₉",
    4.0: "0123456789acegoz/*_–",
    6.6: "mw",
    8.0: "MW—",
}
WIDTH_OF = {c: width for width, characters in WIDTHS.items() for c in characters}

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
    "×": r"$\times$",
    "±": r"$\pm$",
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
NATIVE = "ßØøÆæŒœŁłıĲĳ¡¿§¶©®£€‰°÷·µ¼½¾"
ONLY_IN_T1 = "ĄąĘęĮįŲųÐðĐđÞþŊŋ«»‹›„‚"  # The default font encoding lacks these.
# The command for each combining accent. Under an accent above them, i and j lose their dots.
ABOVE = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
ABOVE |= dict(zip("\u0308\u030a\u030b\u030c", '"rHv', strict=True))
ACCENTS = ABOVE | {"\u0323": "d", "\u0327": "c"}

SCRIPTED = re.compile(
    rf"(?P<letter>(?<![^\W\d_])[A-Za-z{GREEK}Λλ])?"
    "(?:(?P<below>[₀-₎ₐₑₒₓₕ-ₜᵢ-ᵥⱼ]+)|(?P<above>[⁰¹²³⁴-ⁿⁱ]+))"
)
# A capital with digits, such as A4 or S35, is more often a name than a symbol.
SYMBOL = rf"[a-z{GREEK}Λλ][0-9]{{1,2}}"
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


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


def _in_formula(text: str) -> str:
    """The text within $…$. Only its characters beyond ASCII are translated."""

    def translated(c: str) -> str:
        latex = _character(c)
        return f"{{{latex.strip('$')}}}" if latex.startswith("$") else rf"\mbox{{{latex}}}"

    return "".join(c if c.isascii() else translated(c) for c in text)


def _scripted(match: re.Match[str]) -> str:
    """Θ₁ or F⁻¹ as a formula. After a word, as in CO₂, the script stands alone."""
    sign, script = ("_", match["below"]) if match["below"] else ("^", match["above"])
    letter = _character(match["letter"]).strip("$") if match["letter"] else ""
    plain = unicodedata.normalize("NFKC", script).replace("−", "-")
    return f"${letter}{sign}{{{_in_formula(plain)}}}$"


def escape(text: str) -> str:
    text, parts, end = printable(unicodedata.normalize("NFC", text)), list[str](), 0
    for match in SCRIPTED.finditer(text):
        parts += [*map(_character, text[end : match.start()]), _scripted(match)]
        end = match.end()
    return "".join([*parts, *map(_character, text[end:])])


def _with_mathematics(title: str) -> str:
    return "".join(
        f"${_in_formula(text)}$" if is_mathematics else escape(text)
        for text, is_mathematics in math_titles.parts(title)
    )


def _stretches(text: str, headings: Mapping[str, str]) -> Iterator[tuple[str, bool]]:
    """Split a heading like `Bayes, Prior 1` into parts, and say which may hold mathematics.

    Those are the parts that are keys of `headings`, and they are replaced with their values.
    """
    if not headings:
        yield text, False
        return
    titles = "|".join(map(re.escape, sorted(headings, key=len, reverse=True)))
    for index, part in enumerate(re.split(f"(?:^|(?<=, ))({titles})(?=, |$)", text)):
        yield (headings[part], True) if index % 2 else (part, False)


def _typeset(text: str, table: Table, stub: int | None = None) -> str:
    """The LaTeX of a column's heading, or with `stub` of the cell at that place in a row."""
    headings = table.typesetting.headings if stub == table.typesetting.stub else {}
    stretches = _stretches(text, headings)
    return "".join((_with_mathematics if marked else escape)(part) for part, marked in stretches)


def _with_subscripts(table: Table) -> Table:
    """Lower the digits of names like Θ1 and r1, but not in the title, which stays as typed."""
    symbols = {name for name in table.typesetting.names if re.fullmatch(SYMBOL, name)}

    def lowered(word: re.Match[str]) -> str:
        return word[0].translate(SUBSCRIPTS) if word[0] in symbols else word[0]

    def changed(text: str) -> str:
        return re.sub(r"\w+(?:\.\d+)?", lowered, text)

    headings = {changed(plain): marked for plain, marked in table.typesetting.headings.items()}
    typesetting = replace(table.typesetting, headings=headings)
    return replace(table.with_text(changed), title=table.title, typesetting=typesetting)


def _points(text: str) -> float:
    """The width of the text in \\scriptsize, as a slight overestimate."""
    return sum(WIDTH_OF.get(c, 4.5 if c.islower() else 6.3) for c in text)


def _rows(table: Table) -> Iterator[tuple[bool, list[str]]]:
    """As `shown_rows`, but a number has a true minus sign."""
    numeric = table.numeric
    for opens, row in table.shown_rows():
        cells = zip(row, numeric, strict=True)
        yield opens, [text.replace("-", "−") if number else text for text, number in cells]


def _width(table: Table, font: Font) -> float:
    """The table's width in points."""

    def needed(text: str) -> float:
        stretches = _stretches(text, table.typesetting.headings)
        # A command is taken for one character.
        seen = (re.sub(r"\\[a-zA-Z]+", "x", part) if marked else part for part, marked in stretches)
        return font.scale * _points("".join(seen)) + font.gap

    headings = [*table.stubs, *(name for _, name in table.columns)]
    columns = zip(headings, *(row for _, row in _rows(table)), strict=True)
    widths = (max(map(needed, set(column))) for column in columns)
    stubs = sum(islice(widths, len(table.stubs)))
    groups = (max(sum(islice(widths, span)), needed(group)) for group, span in table.groups())
    return stubs + sum(groups) - font.gap  # There is no gap at the edges.


def _rows_height(table: Table, font: Font) -> float:
    return sum(font.line + 2 * opens for opens, _ in table.shown_rows())


def _text_height(table: Table, width: float) -> float:
    """The height of the caption and the note. Their lines are not quite full."""
    caption = math.ceil(NORMAL.scale * _points(f"Table 10: {table.title}") / (0.95 * width))
    note = math.ceil(_points(table.note) / (0.95 * width))
    return caption * NORMAL.line + note * SCRIPT.line


def _font(table: Table) -> Font:
    """The largest font in which the table fits even a narrow page, or else a small one for A4."""
    room = NARROW_HEIGHT - FRAME - _text_height(table, NARROW_WIDTH)
    for font in (NORMAL, FOOTNOTE):
        if _width(table, font) <= NARROW_WIDTH and _rows_height(table, font) <= room:
            return font
    return SCRIPT if _width(table, SCRIPT) <= PAGE_WIDTH else TINY


def _panels(table: Table) -> list[Table]:
    """Cut the table into panels that fit the page.

    `Table.panels` counts characters, but they differ in width. So we allow fewer and fewer of them,
    until every panel either fits or cannot be cut.
    """
    if _width(table, TINY) <= PAGE_WIDTH:
        return [table]
    for width in range(PAGE_CHARACTERS, 0, -4):
        panels = list(table.panels(width))
        if all(len(p.groups()) < 2 or _width(p, SCRIPT) <= PAGE_WIDTH for p in panels):
            break
    return panels


def _pages(panel: Table) -> Iterator[Table]:
    """Cut a panel into equal parts that fit the page. The last has the note."""
    room = max(PAGE_HEIGHT - FRAME - _text_height(panel, PAGE_WIDTH), PAGE_HEIGHT / 4)
    count = max(math.ceil(_rows_height(panel, SCRIPT) / (room - SCRIPT.line)), 1)
    size = max(math.ceil(len(panel.rows) / count), 1)
    for first in range(0, len(panel.rows), size):
        note = panel.note if first + size >= len(panel.rows) else ""
        yield replace(panel, rows=panel.rows[first : first + size], note=note)


def to_latex(table: Table) -> str:
    """The table as one float, or as several if it does not fit a page."""
    table, after = _with_subscripts(table), ""
    # A float cannot break across pages, but a paragraph can.
    if _text_height(table, PAGE_WIDTH) > PAGE_HEIGHT / 2:
        after = f"\\clearpage\n{{\\scriptsize\\raggedright {escape(table.note)}\\par}}\n"
        table = replace(table, note="")
    pages = [page for panel in _panels(table) for page in _pages(panel)]
    font = min(map(_font, pages), key=lambda font: font.gap, default=NORMAL)
    parts = [
        _float(page, CONTINUED if index else _caption(table), font)
        for index, page in enumerate(pages)
    ]
    if len(parts) <= FLOATS:
        return "\n".join(parts) + after
    batches = (parts[first : first + FLOATS] for first in range(0, len(parts), FLOATS))
    return "".join("\n".join([*batch, "\\clearpage\n"]) for batch in batches) + after


def _caption(table: Table) -> str:
    marked = table.typesetting.title
    title = re.sub(r"^Table \S+[.:] ", "", marked or table.title)  # LaTeX numbers its tables.
    name = file_name(spelled(table.typesetting.label or title.lower(), "ascii"))
    return f"\\caption{{{(_with_mathematics if marked else escape)(title)}}}\n\\label{{tab:{name}}}"


def _float(table: Table, caption: str, font: Font) -> str:
    """One part of a table, as a `table` environment."""

    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    lines = [r"\begin{table}", r"\centering", caption, r"\smallskip"]
    if font.command:
        lines.append(rf"{font.command}\setlength{{\tabcolsep}}{{{font.gap // 2}pt}}")
    alignment = "".join("lr"[right] for right in table.numeric)
    lines += [rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}", r"\toprule"]
    if table.grouped:
        spans, rules, position = [""] * len(table.stubs), "", len(table.stubs) + 1
        for group, span in table.groups():
            spans.append(rf"\multicolumn{{{span}}}{{c}}{{{_typeset(group, table)}}}")
            if group:
                rules += rf"\cmidrule(lr){{{position}-{position + span - 1}}}"
            position += span
        lines += [line(spans), rules]
    headings = (_typeset(name, table) for _, name in table.columns)
    lines += [line([*map(escape, table.stubs), *headings]), r"\midrule"]
    for opens, row in _rows(table):
        if opens:
            lines.append(r"\addlinespace[2pt]")
        lines.append(line(_typeset(text, table, index) for index, text in enumerate(row)))
    lines += [r"\bottomrule", r"\end{tabular}"]
    if table.note:
        lines.append(rf"\par\smallskip\scriptsize\raggedright {escape(table.note)}")
    return "\n".join([*lines, r"\end{table}"]) + "\n"
