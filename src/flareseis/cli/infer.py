"""`flareseis infer`: posteriors, evidence and model averages from measurements with errors."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flareseis.cli.options import (
    add_command,
    add_event_options,
    add_fitting_options,
    add_output_options,
    add_profile_options,
    add_view_options,
    chosen_options,
    chosen_profiles,
    read_rows,
)
from flareseis.errors import InputError
from flareseis.seismology.inference.priors import DEFAULT_PRIORS, checked_priors

_EXAMPLES = """\
  flareseis infer events.csv --relative-error 0.1
  flareseis infer events.csv --format json --samples samples.csv --plot figures
  flareseis infer --kink-period "256 +- 10 s" --kink-damping-time "870 +- 162 s" \\
      --length "130 +- 6 Mm" --profile sine --prior contrast=2:10:uniform"""
_TEXT_SUFFIXES = ("", ".csv", ".txt", ".dat")


def add_parser(subparsers: Any) -> None:
    summary = "infer loop parameters with error bars, and compare the density profiles"
    parser = add_command(subparsers, "infer", summary, _EXAMPLES)
    add_event_options(parser)
    add_profile_options(parser, several=True)
    add_fitting_options(parser)
    defaults = ", ".join(f"{name}={x.low:g}:{x.high:g}" for name, x in DEFAULT_PRIORS.items())
    inference = parser.add_argument_group("inference")
    inference.add_argument(
        "--relative-error",
        metavar="FRACTION",
        help="assume this error, such as 0.1 or 10%%, for each period or damping time without one",
    )
    inference.add_argument(
        "--model-error",
        metavar="FRACTION",
        help="add this relative error of the loop model, such as 0.05, to that of each time",
    )
    inference.add_argument(
        "--prior",
        action="append",
        default=[],
        metavar="NAME=LOW:HIGH[:uniform]",
        help=f"replace a prior; it is log-uniform unless you say otherwise. Defaults: {defaults}, "
        "and for a formula steepness, over its range",
    )
    inference.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same result"
    )
    inference.add_argument(
        "--samples", type=Path, metavar="FILE", help="write equally weighted samples as CSV"
    )
    add_output_options(parser, plot="a corner plot")
    add_view_options(parser, curves=False)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.cli.batch import Command, run_events
    from flareseis.seismology.inference.infer import Inferrer, in_groups
    from flareseis.seismology.inference.result import Inference, inference_display
    from flareseis.seismology.problem import chosen_families

    inferrer = Inferrer(
        chosen_families(chosen_profiles(arguments)),
        chosen_options(arguments),
        checked_priors(_priors(arguments.prior)),
        arguments.seed,
        _fraction("--relative-error", arguments.relative_error),
        _fraction("--model-error", arguments.model_error, or_zero=True),
    )
    samples = arguments.samples
    if samples and samples.suffix.lower() not in _TEXT_SUFFIXES:
        raise InputError(f"--samples writes CSV, which does not suit {samples}")
    inputs = [arguments.table, *arguments.tabulated]
    command = Command(Inference, inference_display, in_groups, inferrer.outcomes, inputs, samples)
    return run_events(arguments, read_rows(arguments), command)


def _fraction(flag: str, text: str | None, *, or_zero: bool = False) -> float | None:
    from flareseis.seismology.inference.infer import check_fraction

    if text is None:
        return None
    try:
        fraction = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"{flag} takes a number like 0.1 or 10%, not {text!r}") from None
    check_fraction(flag, fraction, or_zero=or_zero)
    return fraction


def _priors(texts: Sequence[str]) -> Mapping[str, Any]:
    priors = {}
    for text in texts:
        name, _, limits = (part.strip() for part in text.partition("="))
        if name in priors:
            raise InputError(f"--prior {name} is given twice")
        try:
            low, high, *shape = limits.split(":", 2)
            priors[name] = (float(low), float(high), *shape)
        except ValueError:
            raise InputError(
                f"--prior takes NAME=LOW:HIGH, such as contrast=5:100, not {text!r}"
            ) from None
    return priors
