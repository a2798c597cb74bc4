"""`flareseis mode`: the forward answer, from a loop's parameters to its modes."""

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flareseis.cli.options import (
    add_command,
    add_output_options,
    add_profile_options,
    event_from_flags,
    read_profile_table,
)
from flareseis.errors import InputError
from flareseis.io.display import text_table
from flareseis.io.files import AtomicFiles, check_writable, write_text
from flareseis.io.write import READABLE, Row, chosen_format, write_table
from flareseis.parallel import report
from flareseis.profiles import Formula, Profile, Tabulated, named_family
from flareseis.quantities import (
    ALFVEN_SPEED,
    ALL,
    BETA,
    CONTRAST,
    EXTERNAL_TEMPERATURE,
    MEASURABLE,
    MODE_KINDS,
    RADIUS_OVER_LENGTH,
    SAUSAGE,
    TEMPERATURE,
    TRANSVERSE_TIME,
    Mode,
)

if TYPE_CHECKING:
    from flareseis.seismology.forward import LoopArray

_EXAMPLES = """\
  flareseis mode sausage --profile power --steepness 3 --contrast 10 --kR 0.1
  flareseis mode kink --profile sine --steepness 0.3 --contrast 20 --kR 0.314 --reynolds 1e5
  flareseis mode --profile power --steepness 11.8 --contrast 28.8 \\
      --length 40Mm --radius 4Mm --alfven-speed 653km/s"""

_ALFVEN_SPEED = ALL[ALFVEN_SPEED]._replace(lowest=1, highest=3e5, example="650 km/s")
_HEADINGS = {
    "kR": "kR",
    "omega_real": "Re omega R/v_Ai",
    "omega_imag": "Im omega R/v_Ai",
    "damping_time_over_period": "tau/P",
    "period_s": "P (s)",
    "damping_time_s": "tau (s)",
    "beta": "beta",
}


def add_parser(subparsers: Any) -> None:
    summary = "compute a loop's sausage and kink modes"
    parser = add_command(subparsers, "mode", summary, _EXAMPLES)
    add = parser.add_argument
    add("mode", nargs="?", choices=MODE_KINDS, help="by default both")
    add_profile_options(parser, several=False)
    add("--steepness", type=float, help="mu of the power profile, l/R of a layer, or a formula's p")
    add("--contrast", type=float, help="rho_i/rho_e; a --tabulated profile has its own")
    add("--kR", "--kr", type=float, help="pi R/L, in place of --length; 0 for a thin loop")
    add("--length", metavar="VALUE", help='such as "40 Mm"')
    add("--radius", metavar="VALUE", help='the outer edge, such as "4 Mm"')
    add("--alfven-speed", metavar="VALUE", help='v_Ai, such as "650 km/s", for times in seconds')
    add("--temperature", metavar="VALUE", help='such as "10 MK"; without it the loop is cold')
    add("--external-temperature", metavar="VALUE", help="by default 2 MK, or the loop's if lower")
    add("--harmonic", type=int, default=1, metavar="N", help="for k = N pi/L, or N times --kR")
    add("--reynolds", type=float, help="v_Ai R/eta, for a resistive kink mode")
    add_output_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output:
        check_writable(arguments.output, arguments.tabulated)
    form = chosen_format(arguments.format, arguments.output)
    if arguments.reynolds is not None and arguments.mode == SAUSAGE:
        raise InputError("--reynolds applies to the kink mode only")
    if arguments.harmonic < 1:
        raise InputError("--harmonic must be 1 or more")
    try:
        loop = _loop(arguments)
        if arguments.mode:
            kinds = [arguments.mode]
        elif loop[RADIUS_OVER_LENGTH] == 0 and arguments.reynolds is None:
            kinds = [SAUSAGE]  # a kink mode has no frequency at kR = 0
        else:
            kinds = list(MODE_KINDS)
        rows = [_row(loop, Mode(kind, arguments.harmonic)) for kind in kinds]
    except ValueError as error:  # the solvers' checks of their arguments
        raise InputError(str(error)) from None
    if arguments.kR is not None:  # as it was given, without the rounding of radius / L
        rows = [row | {"kR": arguments.harmonic * arguments.kR} for row in rows]
    _write(rows, form, arguments.output)
    return 0


def _profile(arguments: argparse.Namespace) -> Profile:
    choices = (arguments.profile, arguments.formula, arguments.tabulated)
    if sum(choice is not None for choice in choices) > 1:
        raise InputError("give only one of --profile, --formula and --tabulated")
    profile: Profile
    if arguments.formula is not None:
        profile = Formula(arguments.formula, arguments.steepness)
    elif arguments.tabulated:
        profile = read_profile_table(arguments.tabulated)
    else:
        profile = named_family(arguments.profile or "power")
    if profile.has_steepness != (arguments.steepness is not None):
        fault = "needs --steepness" if profile.has_steepness else "takes no --steepness"
        raise InputError(f"the {profile.label} {fault}")
    return profile.with_steepness(arguments.steepness)


def _loop(arguments: argparse.Namespace) -> "LoopArray":
    from flareseis.arrays import checked
    from flareseis.modes.frequencies import kink_frequency
    from flareseis.seismology.forward import RAISE_ON_FAILURE, ModelOptions, checked_loops
    from flareseis.seismology.plasma import outside_note

    profile, values = _profile(arguments), _measurements(arguments)
    if arguments.contrast is not None:
        values[CONTRAST] = arguments.contrast
    elif isinstance(profile, Tabulated):
        values[CONTRAST] = profile.contrast
    else:
        raise InputError("give the --contrast")
    if arguments.kR is not None:
        kR = checked("kR", arguments.kR, above=0, or_equal=True)
        values[RADIUS_OVER_LENGTH] = kR * profile.outer_edge / np.pi
    solvers = RAISE_ON_FAILURE
    if arguments.reynolds is not None:
        solvers = solvers._replace(kink=partial(kink_frequency, reynolds=arguments.reynolds))
    loop = checked_loops(profile, values, ModelOptions(solvers=solvers))
    if TEMPERATURE in values and EXTERNAL_TEMPERATURE not in values:
        report(f"note: {outside_note(values[TEMPERATURE])}")
    return loop


def _measurements(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that have units, in km, km/s and MK."""
    from flareseis.events.parse import as_measurement

    if (arguments.kR is None) == (arguments.length is None):
        raise InputError("give either --kR, or --length and --radius")
    if arguments.radius is None and (arguments.length or arguments.alfven_speed):
        raise InputError("--length and --alfven-speed need --radius")
    if arguments.radius and not (arguments.length or arguments.alfven_speed):
        raise InputError("--radius needs --length or --alfven-speed")
    if arguments.temperature and not arguments.alfven_speed:
        raise InputError("--temperature needs --alfven-speed, with which it gives beta")
    if arguments.external_temperature and not arguments.temperature:
        raise InputError("--external-temperature needs --temperature")
    names = ("length", "radius", "temperature", "external_temperature")
    event = event_from_flags("loop", {name: getattr(arguments, name) for name in names})
    values = {MEASURABLE[name].key: known.value for name, known in event.measurements.items()}
    if arguments.alfven_speed:
        try:
            values[ALFVEN_SPEED] = as_measurement(arguments.alfven_speed, _ALFVEN_SPEED).value
        except InputError as error:
            raise InputError(f"--alfven-speed: {error}") from None
    return values


def _row(loop: "LoopArray", mode: Mode) -> Row:
    """An undamped mode has None for its damping time."""
    omega, profile = complex(loop.frequency(mode.period)), loop.profile
    row: Row = {
        "mode": mode.kind,
        "profile": profile.name,
        "steepness": profile.steepness.item() if profile.has_steepness else None,
        "contrast": loop[CONTRAST].item(),
        "kR": loop.kR(mode).item(),
        "omega_real": omega.real,
        "omega_imag": omega.imag,
        "damping_time_over_period": omega.real / (2 * np.pi * -omega.imag) if omega.imag else None,
    }
    if ALFVEN_SPEED in loop.given:
        alfven_time = float(loop[TRANSVERSE_TIME])
        row["period_s"] = 2 * np.pi / omega.real * alfven_time
        row["damping_time_s"] = alfven_time / -omega.imag if omega.imag else None
    row |= {"harmonic": mode.harmonic, "edge_width": float(profile.edge_width)}
    return row | ({BETA: float(loop[BETA])} if loop.is_hot else {})


def _write(rows: list[Row], form: str, path: Path | None) -> None:
    with AtomicFiles() as drafts:
        draft = path and drafts.of(path)
        if form == READABLE:
            write_text(_readable(rows), draft)
        else:
            write_table(list(rows[0]), rows, form, draft)
        if path:
            drafts.publish(path)


def _readable(rows: list[Row]) -> str:
    keys = [key for key in _HEADINGS if key in rows[0]]
    table = [["mode", *(_HEADINGS[key] for key in keys)]]
    for row in rows:
        cells = ("undamped" if row[key] is None else f"{row[key]:.6g}" for key in keys)
        table.append([row["mode"], *cells])
    return "\n".join(text_table(table)) + "\n"
