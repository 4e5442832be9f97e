"""The list of commands, and the exit codes of errors."""

import functools
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactsink.caller import on_command_line
from exactsink.cli import auditing, certifying, checking, listing, solving, sweeping
from exactsink.cli.console import EXIT_BAD_INPUT, EXIT_UNDECIDED
from exactsink.errors import BudgetExceeded, InputError
from exactsink.version import __version__
from exactsink.wording import printable

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog='Try: exactsink check "1 1 1; 1 0 0; 1 0 0"',
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"exactsink {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Certified Sinkhorn iterations, their exact limit, and checks of "Finding Hall blockers by matrix scaling".

    Exit codes: 0 nothing false was found; 1 something was; 2 bad input; 3 undecided or out of budget.
    """


def _interruptible(command: Callable[..., None]) -> Callable[..., None]:
    """For Ctrl-C at a point where a command has no partial result. Typer would exit silently, with code 130."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            command(**options)
        except KeyboardInterrupt:
            raise BudgetExceeded("Interrupted before there was anything more to report.") from None

    return run


for _command in (
    checking.check,
    solving.limit,
    solving.blockers,
    solving.explain,
    auditing.audit,
    certifying.certify,
    certifying.verify,
    sweeping.sweep,
    listing.claims,
    listing.examples,
):
    app.command()(_interruptible(_command))


@on_command_line()
def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="exactsink")
    except InputError as error:
        _fail(f"Error: {error}", EXIT_BAD_INPUT)
    except BudgetExceeded as error:
        _fail(str(error), EXIT_UNDECIDED)
    except MemoryError:
        _fail("Out of memory. Give a smaller problem, or ask for fewer claims or digits.", EXIT_UNDECIDED)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:  # the reader has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, code: int) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    sys.exit(code)
