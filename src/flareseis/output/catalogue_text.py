"""Many events in a terminal: in full with each note once, or in one line an event."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flareseis.events.text import terminal_text
from flareseis.output.display import LINE_WIDTH, Display, aligned, bulleted
from flareseis.output.wording import listed, number, span
from flareseis.quantities import WRITTEN
from flareseis.remarks import Remark

_MOST_NAMES = 3  # of the events that share a note
_SHOWN = (
    *("edge_width", "contrast", "alfven_speed_km_s", "field_gauss", "temperature_MK"),
    *("scale_height_km", "transverse_alfven_time_s", "longitudinal_alfven_time_s"),
)
_MOST_COLUMNS, _MOST_REMARK_LINES = 5, 24


def in_full(displays: Sequence[Display], names: Sequence[str]) -> str:
    """A note that several events have stands once, after the last, with their number."""
    sharing = defaultdict(list)
    for display, name in zip(displays, names, strict=True):
        for note in display.notes:
            sharing[note].append(name)
    parts = [
        display._replace(notes=[x for x in display.notes if len(sharing[x]) == 1]).text()
        for display in displays
    ]
    shared = [f"{x} ({_whose(whose, len(names))})" for x, whose in sharing.items() if whose[1:]]
    if shared:
        parts.append(Display("Notes on several events", notes=shared).text())
    return "\n\n".join(parts)


def in_brief(events: Sequence[dict[str, Any]]) -> str:
    """`events` are those of `with_ranges`, with their notes. Each range spans the profiles."""
    keys = [key for key in _SHOWN if any(key in event["ranges"] for event in events)]
    keys = keys[:_MOST_COLUMNS]
    rows = [
        ["event", "status", *(WRITTEN[key].plain for key in keys)],
        ["", "", *(WRITTEN[key].unit for key in keys)],
        *([x["name"], x["status"], *(_cell(x, key) for key in keys)] for x in events),
    ]
    codes = [" ".join(_by_code(event["warnings"])) for event in events]
    table = zip(aligned(rows), ["warnings", "", *codes], strict=True)
    width = max(map(len, aligned(rows)))
    lines = [f"{line:{width}}  {marks}".rstrip() for line, marks in table]
    remarks = [*_kinds(events, "warnings", "  ! "), *_kinds(events, "notes", "  - ")]
    hint = "Each kind of remark is shown once, shortened. Without --summary they are given in full."
    return "\n".join([*lines, *remarks[:_MOST_REMARK_LINES], hint])


def _whose(names: Sequence[str], total: int) -> str:
    count = f"{len(names)} events"
    return f"{count}: {listed(names)}" if len(names) < min(total, _MOST_NAMES + 1) else count


def _cell(event: dict[str, Any], key: str) -> str:
    least, middle, most = event["ranges"].get(key, [math.nan] * 3)
    if event["status"] in ("ok", "no fit", "inconclusive") and least < most:
        return f"{number(middle)} ({number(least)}-{number(most)})"
    if math.isnan(least) and math.isnan(most):
        return "-"
    if math.isnan(least) or math.isnan(most):
        return f"<{number(most)}" if math.isnan(least) else f">{number(least)}"
    return span([least, most]).replace(" to ", "-")


def _by_code(remarks: Iterable[str]) -> dict[str, str]:
    return {Remark.of(remark).code: remark for remark in remarks}


def _kinds(events: Sequence[dict[str, Any]], key: str, bullet: str) -> Iterator[str]:
    """The commonest text of each kind of remark, with the number of events that have that kind."""
    texts: dict[str, Counter[str]] = defaultdict(Counter)
    for event in events:
        for code, text in _by_code(event[key]).items():
            texts[code][text] += 1
    for code, counts in sorted(texts.items(), key=lambda item: -item[1].total()):
        start = f"{code} ({counts.total()}): " + "e.g. " * (len(counts) > 1)
        text = start + terminal_text(counts.most_common(1)[0][0])
        # Wrapping wastes a word or two of each line.
        room = 2 * LINE_WIDTH - 24 if key == "warnings" else LINE_WIDTH - len(bullet)
        yield from bulleted([textwrap.shorten(text, room, placeholder=" ...")], bullet)
