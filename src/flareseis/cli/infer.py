"""`flareseis infer`: posteriors, evidence and model averages from measurements with errors."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flareseis.cli.event_options import add_event_options
from flareseis.cli.options import add_command, add_output_options, add_profile_option
from flareseis.errors import InputError
from flareseis.inference.priors import DEFAULT_PRIORS, complete_priors

_EXAMPLES = """\
  flareseis infer events.csv --relative-error 0.1
  flareseis infer events.csv --format json --samples samples.csv --plot figures
  flareseis infer --kink-period "256 +- 10 s" --kink-damping-time "870 +- 162 s" \\
      --length "130 +- 6 Mm" --profile sine --prior contrast=2:10:uniform"""


def add_parser(subparsers: Any) -> None:
    summary = "infer loop parameters with error bars, and compare the density profiles"
    parser = add_command(subparsers, "infer", summary, _EXAMPLES)
    add_event_options(parser)
    add_profile_option(parser)
    defaults = ", ".join(f"{name}={x.low:g}:{x.high:g}" for name, x in DEFAULT_PRIORS.items())
    inference = parser.add_argument_group("inference")
    inference.add_argument(
        "--relative-error",
        metavar="FRACTION",
        help="assume this error, such as 0.1 or 10%%, for each period or damping time without one",
    )
    inference.add_argument(
        "--prior",
        action="append",
        default=[],
        metavar="NAME=LOW:HIGH[:uniform]",
        help=f"replace a prior; it is log-uniform unless you say otherwise. Defaults: {defaults}",
    )
    inference.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same result"
    )
    inference.add_argument(
        "--samples", type=Path, metavar="FILE", help="write equally weighted samples as CSV"
    )
    add_output_options(parser, plot="a corner plot")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.cli.batch import run_events
    from flareseis.cli.output import check_writable, report
    from flareseis.events.event import Event
    from flareseis.inference.display import estimates_csv, readable_text, write_samples
    from flareseis.inference.infer import check_seed, infer
    from flareseis.inference.result import Inference

    check_seed(arguments.seed)
    settings = {
        "seed": arguments.seed,
        "priors": _priors(arguments.prior),
        "relative_error": _relative_error(arguments.relative_error),
    }
    if arguments.samples:
        check_writable(arguments.samples, arguments.table, arguments.output, arguments.plot)
    samples: dict[str, Mapping[str, Any]] = {}

    def compute(event: Event) -> dict[str, Any]:
        inference = infer(event, arguments.profile, **settings)
        if (arguments.samples or arguments.plot) and (columns := inference.samples()):
            samples[event.name] = columns
        return inference.to_dict()

    def figure(result: dict[str, Any]) -> Any:
        from flareseis.plotting.posterior import corner_figure

        name = result["name"]
        if name not in samples:
            report(f"note: {name} has no posterior to draw")
            return None
        return corner_figure(samples[name], name if result["status"] == "ok" else f"no fit: {name}")

    status = run_events(
        arguments,
        compute=compute,
        failed=lambda name, message: Inference(name, "error", [message]).to_dict(),
        table=readable_text,
        csv=estimates_csv,
        figure=figure,
    )
    if arguments.samples and samples:
        write_samples(samples, arguments.samples)
    elif arguments.samples:
        report(f"note: there are no samples, so {arguments.samples} was not written")
    return status


def _relative_error(text: str | None) -> float | None:
    from flareseis.inference.problem import check_fraction

    if text is None:
        return None
    try:
        fraction = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"--relative-error takes a number like 0.1 or 10%, not {text!r}") from None
    check_fraction("--relative-error", fraction)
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
    return complete_priors(priors)
