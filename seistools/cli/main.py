"""The command group: finds commands lazily, and turns errors and warnings into single lines."""

import importlib
import os
import sys
import warnings
from typing import Any, NoReturn

import click

from seistools import __version__
from seistools.errors import InputError, SeistoolsNote, SeistoolsWarning

# The summaries stand here so that --help imports no command.
GROUPS = {
    "Dispersion": {
        "disper": "Phase and group velocity, ellipticity and attenuation of modes.",
        "eigen": "Displacement and stress of modes against depth.",
        "kernels": "Derivatives of dispersion with respect to each layer.",
    },
    "Synthetics": {
        "modesum": "Seismograms by summing modes.",
        "propmat": "Complete seismograms by propagator matrices.",
        "raysynth": "Seismograms and arrival tables by rays.",
        "coeff": "Reflection, transmission and head-wave coefficients.",
    },
    "Measurement": {
        "groupvel": "Group velocity from records.",
        "phasevel": "Phase velocity from records.",
        "qmeasure": "Attenuation between stations.",
        "delay": "Relative P and S delays, and refractor velocity.",
    },
    "Inversion": {
        "invert": "An earth model from dispersion curves.",
        "srcfit": "Mechanism, moment and depth of a source from its records.",
    },
    "Utilities": {
        "model": "Show, check, plot and convert models.",
        "plot": "Draw tables, models and records.",
    },
}
COMMANDS = [name for commands in GROUPS.values() for name in commands]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(f"seistools.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(8), summary) for name, summary in commands.items()])

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", SeistoolsWarning)
                warnings.showwarning = _WarningPrinter()
                status = super().main(*args, **{**kwargs, "standalone_mode": False})
            sys.stdout.flush()
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            sys.exit(2)
        except click.ClickException as error:
            _fail(error.format_message())
        except InputError as error:
            _fail(str(error))
        except MemoryError:
            _fail("out of memory; ask for fewer samples, periods or receivers")
        except (click.Abort, KeyboardInterrupt):
            sys.exit(130)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        sys.exit(status if isinstance(status, int) else 0)


class _WarningPrinter:
    """Prints each distinct warning once."""

    def __init__(self) -> None:
        self._seen: set[str] = set()

    def __call__(self, message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        line = f"{'note' if issubclass(category, SeistoolsNote) else 'warning'}: {_one_line(str(message))}"
        if line not in self._seen:
            self._seen.add(line)
            click.echo(line, err=True)


def _one_line(message: str) -> str:
    return " ".join(message.split())


def _fail(message: str) -> NoReturn:
    click.echo(f"error: {_one_line(message)}", err=True)
    sys.exit(2)


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from seistools._kernels import instruction_set

        click.echo(f"seistools {__version__} ({instruction_set()} kernels)")
        ctx.exit()


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the instruction set in use.",
)
def cli() -> None:
    """Waves in a layered earth: measure dispersion, invert it, synthesise seismograms.

    Lengths are in km, velocities in km/s, densities in g/cm3 and times in s. Results go to stdout.
    """
