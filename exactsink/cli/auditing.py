"""The `audit` command."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from exactsink.cli.console import EXIT_FALSE, EXIT_UNDECIDED, HtmlOption, JsonOption, prepare_page, show, with_progress
from exactsink.cli.problem_input import reads_problems

if TYPE_CHECKING:
    from exactsink.problem import Problem

_TARGET_HELP = (
    "file.py:function, module:function, or one of pot, pot-log, pot-stabilized, ipfn, sinkhorn-knopp, "
    "humanleague, ott, ott-kernel; then problems of your own. With --command or --result, only problems."
)


@reads_problems
def audit(
    read: "Callable[[str], Problem]",
    arguments: Annotated[list[str] | None, typer.Argument(metavar="TARGET [PROBLEM]...", help=_TARGET_HELP)] = None,
    command: Annotated[str | None, typer.Option(metavar="PROGRAM", help="Audit a program that speaks JSON.")] = None,
    result: Annotated[str | None, typer.Option(metavar="FILE", help="Audit a saved matrix, CSV or .npy.")] = None,
    dtype: Annotated[
        str | None, typer.Option(metavar="NAME", help="float64 or float32; for a result also float16 or bfloat16.")
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The error that success allows, relative to the total.")
    ] = None,
    absolute: Annotated[bool, typer.Option("--absolute", help="The tolerance is in the targets' units.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="For the drawn problems.")] = 0,
    square: Annotated[bool, typer.Option("--square", help="The subject takes only square matrices.")] = False,
    unit_targets: Annotated[bool, typer.Option("--unit-targets", help="It takes only targets of 1.")] = False,
    positive: Annotated[bool, typer.Option("--positive", help="It takes only positive numbers.")] = False,
    stepwise: Annotated[bool, typer.Option("--stepwise", help='The program honours "iterations".')] = False,
    battery: Annotated[bool, typer.Option(help="Try the built-in problems as well as yours.")] = True,
    accept: Annotated[list[str] | None, typer.Option(metavar="FINDING", help="A known kind or id. Repeatable.")] = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For each call.")] = 8,
    html: HtmlOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find where a floating-point Sinkhorn or IPF implementation is provably wrong."""
    from exactsink.auditing.audit import audit as run_audit
    from exactsink.reports.audit_text import audit_text

    prepare_page(html)
    sources = list(arguments or ())
    target = sources.pop(0) if sources and command is None and result is None else None
    problems = [read(source) for source in sources]
    found = with_progress(
        "cases",
        lambda progress: run_audit(
            target,
            problems,
            command=command,
            result=result,
            dtype=dtype,
            tolerance=tolerance,
            absolute=absolute,
            seed=seed,
            square=square,
            unit_targets=unit_targets,
            positive=positive,
            stepwise=stepwise,
            battery=battery,
            accept=accept or (),
            time_limit=time_limit,
            progress=progress,
        ),
    )
    show(found, as_json, audit_text, html)
    raise typer.Exit({"wrong": EXIT_FALSE, "undecided": EXIT_UNDECIDED}.get(found.verdict, 0))
