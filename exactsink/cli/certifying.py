"""The `certify` and `verify` commands."""

from typing import TYPE_CHECKING, Annotated

import typer

from exactsink.cli.console import EXIT_FALSE, JsonOption, show_json, show_text
from exactsink.cli.problem_input import takes_problem
from exactsink.cli.solving import AlgebraicOption, TimeLimitOption
from exactsink.errors import InputError
from exactsink.wording import printable

if TYPE_CHECKING:
    from exactsink.problem import Problem


@takes_problem
def certify(
    problem: "Problem",
    output: Annotated[str | None, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")] = None,
    iterations: Annotated[int | None, typer.Option(metavar="N", help="Cover iterations 0 to N. [default: 20]")] = None,
    algebraic: AlgebraicOption = False,
    erratum: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="An erratum that it refutes. Repeatable.")
    ] = None,
    latex: Annotated[str | None, typer.Option(metavar="FILE", help="Also write the example in LaTeX.")] = None,
    time_limit: TimeLimitOption = 60,
    as_json: JsonOption = False,
) -> None:
    """Write a certificate that a small stand-alone program can check."""
    from exactsink.certificates.certify import certify as make_certificate
    from exactsink.formats.writing import write_atomically
    from exactsink.limits.limit import limit
    from exactsink.reports.latex import require_printable

    if output is None and latex is None and not as_json:
        raise InputError("the certificate has nowhere to go. Give -o FILE, or --json for standard output.")
    if latex is not None:
        require_printable(problem)
    made = make_certificate(
        problem, output, iterations=iterations, algebraic=algebraic, erratum=erratum or (), time_limit=time_limit
    )
    if latex is not None:
        last = max(len(made.to_json()["statements"].get("iterates", ())) - 1, 0)
        write_atomically(latex, limit(problem, algebraic=algebraic, time_limit=time_limit).to_latex(last))
    if as_json:
        print(made.text, end="")
    else:
        written = " and ".join(filter(None, [output, latex]))
        show_text(
            "\n".join([*map(printable, [f"Verified, and written to {written}.", *problem.notes]), *made.established])
        )


def verify(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A certificate.")], as_json: JsonOption = False
) -> None:
    """Check a certificate, with integers and fractions alone."""
    from exactsink.certificates.checker import Rejected
    from exactsink.certificates.verify import verify as run_checker

    established: tuple[str, ...] = ()
    reason = None
    try:
        established = run_checker(file).established
    except Rejected as rejection:
        reason = str(rejection)
    if as_json:
        show_json(
            {"schema": "exactsink.verify/1", "verified": reason is None, "established": established, "reason": reason}
        )
    else:
        show_text("\n".join(["Verified.", *established]) if reason is None else printable(f"Rejected: {reason}."))
    raise typer.Exit(0 if reason is None else EXIT_FALSE)
