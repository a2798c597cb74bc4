"""Users' text in a figure: never read as mathematics, and legible in any script."""

import textwrap
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import TextToPath

from flareseis.events.text import terminal_text

_TITLE_SIZE = 11
_TITLE_SHARE = 0.85  # of the figure's width, for a line of average letters
_TITLE_LINES = 3
_ELLIPSIS = " ... "
_REGULAR_WEIGHT = 400


def plain(text: str) -> tuple[str, dict[str, Any]]:
    """The text as it can be drawn, and the properties to draw it with.

    Any installed font may supply a letter. One that none has is spelled in Latin letters.
    """
    from anyascii import anyascii

    families, letters = _families(), []
    for letter in terminal_text(text):
        family = next((f for f in families if _has(f, letter)), None) or _installed_with(letter)
        if family and family not in families:
            families.append(family)
        letters.append(letter if family else anyascii(letter) or ascii(letter)[1:-1])
    return "".join(letters), {"parse_math": False, "fontfamily": families}


def legend_above(axes: Axes, title: str | None = None) -> None:
    """Each label once, over the axes, where it hides no data."""
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    placing: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
    legend = axes.legend(
        entries.values(), [" "] * len(entries), ncols=3, frameon=False, title=title, **placing
    )
    for text, label in zip(legend.get_texts(), entries, strict=True):
        shown, properties = plain(label)
        text.set(text=shown, **properties)


def set_title(figure: Figure, title: str, **position: float) -> int:
    """Wrapped to the figure's width; a very long one loses its middle. Returns the lines used."""
    text, properties = plain(title)
    font = font_manager.FontProperties(family=properties["fontfamily"], size=_TITLE_SIZE)
    points = TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]
    width = int(_TITLE_SHARE * len(text) * 72 * figure.get_figwidth() / max(points, 1)) or 1
    room = (_TITLE_LINES * width - len(_ELLIPSIS)) * 2 // 5
    if len(text) > 2 * room + len(_ELLIPSIS):
        text = text[:room] + _ELLIPSIS + text[-room:]
    lines = textwrap.wrap(text, width)
    figure.suptitle("\n".join(lines), fontsize=_TITLE_SIZE, **properties, **position)
    return len(lines)


def _families() -> list[str]:
    return list(rcParams["font.family"])


@cache
def _has(family: str, letter: str) -> bool:
    file = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return bool(font_manager.get_font(file).get_char_index(ord(letter)))


@cache
def _installed_with(letter: str) -> str | None:
    fonts = font_manager.fontManager.ttflist
    names = sorted({x.name for x in fonts if x.style == "normal" and x.weight == _REGULAR_WEIGHT})
    # The font of last resort has a placeholder for every letter.
    return next((name for name in names if "Last Resort" not in name and _has(name, letter)), None)
