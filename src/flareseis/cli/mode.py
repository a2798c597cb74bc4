"""`flareseis mode`: the forward answer, from a loop's parameters to its modes."""

import argparse
import math
from typing import Any

from flareseis.cli.options import add_command, add_output_options
from flareseis.cli.output import (
    aligned,
    check_writable,
    chosen_format,
    csv_text,
    json_text,
    write_text,
)
from flareseis.errors import InputError
from flareseis.events.quantities import Observable
from flareseis.loop.plasma import Geometry
from flareseis.profiles import PROFILES, Profile, make_profile

_EXAMPLES = """\
  flareseis mode sausage --profile power --steepness 3 --contrast 10 --kR 0.1
  flareseis mode kink --profile sine --steepness 0.3 --contrast 20 --kR 0.314 --reynolds 1e5
  flareseis mode --profile power --steepness 11.8 --contrast 28.8 \\
      --length 40Mm --radius 4Mm --alfven-speed 653km/s"""

_ALFVEN_SPEED = Observable("alfven_speed", "km/s", 1, 3e5, "650 km/s")
_HEADINGS = {
    "kR": "kR",
    "omega_real": "Re omega R/v_Ai",
    "omega_imag": "Im omega R/v_Ai",
    "damping_time_over_period": "tau/P",
    "period_s": "P (s)",
    "damping_time_s": "tau (s)",
}


def add_parser(subparsers: Any) -> None:
    summary = "compute a loop's fundamental sausage and kink modes"
    parser = add_command(subparsers, "mode", summary, _EXAMPLES)
    add = parser.add_argument
    add("mode", nargs="?", choices=("sausage", "kink"), help="by default both")
    add(
        "--profile",
        choices=PROFILES,
        default="power",
        metavar="NAME",
        help=f"{', '.join(PROFILES)} (default: power)",
    )
    add("--steepness", type=float, help="mu of the power profile, or l/R of a layer")
    add("--contrast", type=float, required=True, help="rho_i/rho_e")
    add("--kR", "--kr", type=float, help="pi R/L, in place of --length; 0 for a thin loop")
    add("--length", metavar="VALUE", help='such as "40 Mm"')
    add("--radius", metavar="VALUE", help='the outer edge, such as "4 Mm"')
    add("--alfven-speed", metavar="VALUE", help='v_Ai, such as "650 km/s", for times in seconds')
    add("--reynolds", type=float, help="v_Ai R/eta, for a resistive kink mode")
    add_output_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output:
        check_writable(arguments.output)
    if (arguments.steepness is None) != (arguments.profile == "step"):
        raise InputError("every profile but the step needs --steepness, and the step takes none")
    if arguments.reynolds is not None and arguments.mode == "sausage":
        raise InputError("--reynolds applies to the kink mode only")
    try:
        profile = make_profile(arguments.profile, arguments.steepness)
        kR, alfven_time_s = _scales(arguments, profile)
        # A kink mode has no frequency at kR = 0, so it is computed there only if asked for.
        wants_kink = kR != 0 or arguments.reynolds is not None
        modes = [arguments.mode] if arguments.mode else ["sausage", "kink"][: 1 + wants_kink]
        rows = [_row(mode, arguments, profile, kR, alfven_time_s) for mode in modes]
    except ValueError as error:  # the solvers' checks of their arguments
        raise InputError(str(error)) from None
    writers = {"table": _table, "json": json_text, "csv": lambda rows: csv_text([*rows[0]], rows)}
    write_text(writers[chosen_format(arguments)](rows), arguments.output)
    return 0


def _scales(arguments: argparse.Namespace, profile: Profile) -> tuple[float, float | None]:
    """kR, and R/v_Ai in seconds if the flags give it."""
    from flareseis.cli.event_options import event_from_flags

    if (arguments.kR is None) == (arguments.length is None):
        raise InputError("give either --kR, or --length and --radius")
    if arguments.radius is None:
        if arguments.length is not None or arguments.alfven_speed is not None:
            raise InputError("--length and --alfven-speed need --radius")
        return arguments.kR, None
    if arguments.length is None and arguments.alfven_speed is None:
        raise InputError("--radius needs --length or --alfven-speed")
    given = {
        key: text for key in ("length", "radius") if (text := getattr(arguments, key)) is not None
    }
    sizes = event_from_flags("loop", given).to_record()
    geometry = Geometry(sizes.get("length_km", math.inf), sizes["radius_km"])
    kR = float(geometry.kR(profile)) if arguments.kR is None else arguments.kR
    if arguments.alfven_speed is None:
        return kR, None
    return kR, float(geometry.unit_km(profile)) / _speed_km_s(arguments.alfven_speed)


def _speed_km_s(text: str) -> float:
    from flareseis.events.event import as_measurement

    try:
        return as_measurement(text, _ALFVEN_SPEED).value
    except InputError as error:
        raise InputError(f"--alfven-speed: {error}") from None


def _row(
    mode: str,
    arguments: argparse.Namespace,
    profile: Profile,
    kR: float,
    alfven_time_s: float | None,
) -> dict[str, Any]:
    """An undamped mode has None for its damping time."""
    from flareseis.frequencies import kink_frequency, sausage_frequency

    if mode == "sausage":
        omega = complex(sausage_frequency(profile, arguments.contrast, kR))
    else:
        omega = complex(kink_frequency(profile, arguments.contrast, kR, arguments.reynolds))
    period, damping_time = 2 * math.pi / omega.real, -1 / omega.imag if omega.imag else None
    row = {
        "mode": mode,
        "profile": profile.name,
        "steepness": arguments.steepness,
        "contrast": arguments.contrast,
        "kR": kR,
        "omega_real": omega.real,
        "omega_imag": omega.imag,
        "damping_time_over_period": damping_time and damping_time / period,
    }
    if alfven_time_s is not None:
        row["period_s"] = period * alfven_time_s
        row["damping_time_s"] = damping_time and damping_time * alfven_time_s
    return row


def _table(rows: list[dict[str, Any]]) -> str:
    keys = [key for key in _HEADINGS if key in rows[0]]
    lines = [["mode", *(_HEADINGS[key] for key in keys)]]
    for row in rows:
        cells = ("undamped" if row[key] is None else f"{row[key]:.6g}" for key in keys)
        lines.append([row["mode"], *cells])
    return "\n".join(aligned(lines)) + "\n"
