"""Results as a file of plain JSON, from which they can be tabulated, sampled and drawn again."""

import json
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flareseis.errors import InputError
from flareseis.io.files import FORMAT, FORMAT_VERSION
from flareseis.seismology.inference.result import Inference
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.results import Results

if TYPE_CHECKING:
    from flareseis.timeseries.result import SeriesFit


def load(
    path: str | PathLike[str],
) -> "Inversion | Inference | SeriesFit | Results[Any] | list[SeriesFit]":
    """Read what `save` wrote of one result or of several, with no solving.

    It also reads the JSON that the commands `invert`, `infer` and `fit` write, of any release, as
    a list. That has no samples, so a posterior from it can be tabulated but not drawn. A stored fit
    gives its table and its `event`, but has no series to draw.

    Parameters
    ----------
    path : str or path

    Raises
    ------
    InputError
        If the file cannot be read, holds no results, or comes from a later release.

    Examples
    --------
    >>> from flareseis import Event, invert, load
    >>> event = Event(kink_period="240 s", length="26 Mm", contrast=3)
    >>> invert(event, "step").save("loop.json")
    >>> print(f"{load('loop.json').solutions[0]['alfven_speed_km_s']:.0f} km/s")
    177 km/s
    """
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    if isinstance(document, list):
        document = {"format": FORMAT, "results": document}
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} does not hold results of flareseis")
    try:
        if document.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
            version = document.get("flareseis_version")
            raise InputError(f"{path} was written by flareseis {version}; upgrade to read it")
        stored = document["results"]
        is_fit = any("oscillations" in each for each in stored)
        results = list(map(_fit, stored)) if is_fit else Results(map(_result, stored))
        return results[0] if document.get("is_single") else results
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is damaged, or holds no results of invert, infer or fit: {cause}"
        ) from None


def _fit(stored: dict[str, Any]) -> "SeriesFit":
    from flareseis.timeseries.result import SeriesFit

    return SeriesFit.from_stored(stored)


def _result(stored: dict[str, Any]) -> Inversion | Inference:
    if "fit_status" in stored:
        raise TypeError("it is a table of events, which read_events reads")
    result = (Inference if "models" in stored else Inversion).from_stored(stored)
    # Any damage should show now, and not at some later use.
    result.summary_rows()
    result.display()
    return result
