"""VOTable, read by astropy once it is clear that the file refers to nothing outside itself."""

import io
import math
import re
from xml.parsers import expat

from flareseis.errors import InputError
from flareseis.reader.astropy_formats import reading
from flareseis.reader.grid import MAX_FILE_BYTES, Grid, check_size
from flareseis.reader.typed import table_grid

_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_MOST_ARRAY_ITEMS = 5 * MAX_FILE_BYTES  # astropy allocates whatever sizes a file declares
_ROWS_ALLOCATED = 512  # at the least, before astropy knows how many there are


def is_votable(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"<(\w+:)?VOTABLE\b", text) is not None


def declared_encoding(data: bytes) -> str | None:
    """The code page that an XML file names. UTF-8 and UTF-16 show by themselves."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE)
    return declared[1].decode() if declared else None


def read_votable(text: str) -> list[Grid]:
    from astropy.io import votable
    from astropy.io.votable.exceptions import W30

    declaration = _DECLARATION.match(text)
    body = text[declaration.end() :] if declaration else text
    data = f'<?xml version="1.0" encoding="utf-8"?>{body}'.encode("utf-8", "replace")
    with reading("VOTable") as caught:
        _screen(data)
        tables = votable.parse(io.BytesIO(data), verify="warn").iter_tables()
        for warning in caught:
            if warning.category is W30:  # astropy would mask the number that it could not read
                raise ValueError(warning.message)
        return [
            table_grid(table.to_table(use_names_over_ids=True), table.name or str(number))
            for number, table in enumerate(tables, 1)
        ]


def _screen(data: bytes) -> None:
    """Refuse entities, data that lie elsewhere, and sizes past the limits."""
    declared_rows = rows = row_items = 0

    def refuse_entity(*_: object) -> None:
        raise InputError("the VOTable declares XML entities, which are not read")

    def check_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal declared_rows, rows, row_items
        tag = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if "href" in attributes and tag != "LINK":
            raise InputError(
                "the VOTable's data lie in another file or at an address, and only the file "
                "itself is read; save it with its data inside"
            )
        if tag == "TABLE":
            declared_rows, rows, row_items = int(attributes.get("nrows", 0)), 0, 0
        elif tag == "TR":
            rows += 1
        elif tag in ("FIELD", "PARAM"):
            row_items += math.prod(map(int, re.findall(r"\d+", attributes.get("arraysize", ""))))
        check_size(rows=max(rows, declared_rows))
        if row_items * max(rows, declared_rows, _ROWS_ALLOCATED) > _MOST_ARRAY_ITEMS:
            raise InputError("the VOTable declares arrays past the limit of its size")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = check_element
    parser.Parse(data, True)
