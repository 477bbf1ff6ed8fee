"""Fonts for the characters that matplotlib's own font lacks, such as Chinese and Japanese."""

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_FONT = "DejaVu Sans"
REGULAR = 400  # a font's weight


def add_fallbacks(figure: "Figure") -> str:
    """Give the figure's text the fonts that it needs. Return the characters that no font has."""
    from matplotlib.font_manager import findfont
    from matplotlib.text import Text

    texts = figure.findobj(Text)
    characters = {c for text in texts for c in text.get_text() if not c.isascii()}
    families, lacking = _fallbacks(frozenset(characters - _characters(findfont(DEFAULT_FONT))))
    for text in texts if families else ():
        text.set_fontfamily(["sans-serif", *families])
    return "".join(sorted(lacking))


def lacking_warning(lacking: str, forms: str) -> str:
    """The warning about the characters in `lacking`. `forms` names the files, such as "PNG"."""
    shown = "".join(sorted(set(lacking)))
    return (
        f"No installed font has the characters {shown[:12]}{'…' if shown[12:] else ''}, so the "
        f"{forms} figures show boxes for them. Install one that does, such as a Noto font."
    )


@cache
def _fallbacks(wanted: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """The font families to add, and the characters that are still missing.

    It repeatedly takes the font that has most of the missing characters.
    """
    from matplotlib.font_manager import fontManager

    offers = {font: _characters(font[1]) & wanted for font in _installed()} if wanted else {}
    families = []
    while any(offer & wanted for offer in offers.values()):
        family, path = best = max(offers, key=lambda font: len(offers[font] & wanted))
        fontManager.addfont(path)  # The font may be newer than matplotlib's cached list.
        families.append(family)
        wanted -= offers[best]
    return families, wanted


@cache
def _installed() -> list[tuple[str, str]]:
    """The family and file of each upright font, those of regular weight first."""
    from matplotlib.font_manager import findSystemFonts, ttfFontProperty
    from matplotlib.ft2font import FT2Font

    fonts = []
    for path in findSystemFonts():
        with suppress(OSError, RuntimeError, ValueError):  # It is broken, or a bitmap font.
            font = ttfFontProperty(FT2Font(path))
            # The font of last resort has a box for every character.
            if font.style == "normal" and "lastresort" not in font.name.lower().replace(" ", ""):
                fonts.append((abs(int(font.weight) - REGULAR), font.name, path))
    return [(family, path) for _, family, path in sorted(fonts)]


def _characters(path: str) -> set[str]:
    from matplotlib.ft2font import FT2Font

    return set(map(chr, FT2Font(path).get_charmap()))
