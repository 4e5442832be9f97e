"""The `check` command."""

from typing import TYPE_CHECKING, Annotated

import typer

from exactsink.cli.console import EXIT_FALSE, EXIT_UNDECIDED, HtmlOption, JsonOption, prepare_page, show, with_progress
from exactsink.cli.problem_input import takes_problem

if TYPE_CHECKING:
    from exactsink.problem import Problem

ClaimOption = Annotated[
    list[str] | None, typer.Option(metavar="ID", help="Check this claim, or the groups all or headline. Repeatable.")
]
ClaimsFileOption = Annotated[
    str | None, typer.Option(metavar="FILE.py", help="Run this Python file and check the claims it defines.")
]
ToleranceOption = Annotated[
    str, typer.Option(metavar="NUMBER", help="The most by which overlapping sides may differ, relative to their terms.")
]


@takes_problem
def check(
    problem: "Problem",
    iterations: Annotated[int | None, typer.Option(metavar="N", help="Check iterations 0 to N. [default: 100]")] = None,
    until: Annotated[
        str | None, typer.Option(metavar="THEOREM", help="Run to the bound of theorem-4.1 or theorem-4.3.")
    ] = None,
    arithmetic: Annotated[str, typer.Option(metavar="KIND", help="auto, rational, ball or machine.")] = "auto",
    precision: Annotated[
        int | None, typer.Option(metavar="BITS", help="Fixed for --arithmetic ball; otherwise where to start.")
    ] = None,
    claim: ClaimOption = None,
    claims_file: ClaimsFileOption = None,
    tolerance: ToleranceOption = "1e-12",
    html: HtmlOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check the paper's statements at every Sinkhorn iteration."""
    from exactsink.checking.check import check as run_check
    from exactsink.reports.check_text import check_text

    prepare_page(html)
    result = with_progress(
        "iterations",
        lambda progress: run_check(
            problem,
            iterations,
            until=until,
            claims=claim or None,
            claims_file=claims_file,
            arithmetic=arithmetic,
            precision=precision,
            tolerance=tolerance,
            progress=progress,
        ),
    )
    show(result, as_json, check_text, html)
    raise typer.Exit({"refuted": EXIT_FALSE, "undecided": EXIT_UNDECIDED}.get(result.verdict, 0))
