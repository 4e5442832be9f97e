"""The commands that answer questions about one problem."""

from typing import TYPE_CHECKING, Annotated

import typer

from exactsink.cli.console import JsonOption, show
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
