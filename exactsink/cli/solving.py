"""The commands that answer questions about one problem."""

from typing import TYPE_CHECKING, Annotated

import typer

from exactsink.cli.console import EXIT_UNDECIDED, JsonOption, show, with_progress
from exactsink.cli.problem_input import takes_problem
from exactsink.errors import BudgetExceeded

if TYPE_CHECKING:
    from exactsink.problem import Problem


@takes_problem
def limit(
    problem: "Problem",
    matrix: Annotated[bool, typer.Option("--matrix", help="Also give the limit matrix N*.")] = False,
    digits: Annotated[
        int | None, typer.Option(metavar="N", help="Proved digits of N*; implies --matrix. [default: 30]")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Give the scalability, the blocks and the exact limit p*."""
    from exactsink.limits.result import DEFAULT_DIGITS
    from exactsink.limits.result import limit as find_limit
    from exactsink.reports.limit_text import limit_text

    try:
        result = find_limit(
            problem, matrix=matrix or digits is not None, digits=DEFAULT_DIGITS if digits is None else digits
        )
    except (BudgetExceeded, KeyboardInterrupt) as error:
        if matrix or digits is not None:
            show(find_limit(problem), as_json, limit_text)
        raise BudgetExceeded(str(error) or "Interrupted.") from None
    show(result, as_json, limit_text)


@takes_problem
def blockers(
    problem: "Problem",
    method: Annotated[str, typer.Option(metavar="NAME", help="flow, scaling-vectors or marginals.")] = "flow",
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="The most iterations for a sorting method. [default: 1000000]"),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Find Hall blockers, by flows or by the paper's two algorithms."""
    from exactsink.iteration.blocker_search import hall_blockers
    from exactsink.reports.blockers_text import blockers_text

    result = with_progress(
        "iterations", lambda progress: hall_blockers(problem, method, iterations, progress=progress)
    )
    show(result, as_json, blockers_text)
    raise typer.Exit(0 if result.complete else EXIT_UNDECIDED)
