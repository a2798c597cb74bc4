"""The `flareseis` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from flareseis import __version__
from flareseis.cli import fit, infer, invert, mode, reproduce
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.parallel import report

# Each has add_parser(subparsers), which sets `run`: a function from arguments to exit status.
_COMMANDS = (fit, invert, infer, mode, reproduce)

_EPILOG = """\
examples:
  flareseis fit flare.csv --mode sausage -o events.csv
  flareseis invert events.csv
  flareseis invert --sausage-period 4.3s --sausage-damping-time 43s
  flareseis mode sausage --profile power --steepness 3 --contrast 10 --kR 0.1
  flareseis infer events.csv --relative-error 0.1
  flareseis reproduce guo2016

exit status:
  0    every event or mode was computed; "no solution" is an answer too
  1    a row was bad, or a mode was not found
  2    the command line, the table or an output file cannot be used
  130  interrupted; a table's finished events are kept"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    try:
        status = _run(argv)
        sys.stdout.flush()
    except InputError as error:
        report(f"error: {error}")
        return 2
    except ModeNotFoundError as error:
        report(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        report("interrupted")
        return 130
    except BrokenPipeError:
        _discard_standard_output()
        return 141
    except OSError as error:
        _discard_standard_output()
        report(f"error: {error}")
        return 2
    return status


def _run(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="flareseis",
        description="Flare-loop seismology with sausage and kink modes, after Guo et al. (2016).",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(subparsers)
    try:
        arguments = parser.parse_args(argv)
    except SystemExit as stop:  # after --help, or argparse's own message
        return int(stop.code or 0)
    if arguments.version:
        print(f"flareseis {__version__}")
        return 0
    if "run" not in arguments:
        parser.print_help(sys.stderr)
        return 2
    return int(arguments.run(arguments))


def _discard_standard_output() -> None:
    """Keep Python from trying, and failing, to flush it once more on the way out."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
