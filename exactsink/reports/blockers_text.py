"""The screen of `exactsink blockers`."""

from exactsink.arithmetic.enclosure import count_text, number_text
from exactsink.iteration.hall_blockers import Blockers
from exactsink.reports.layout import MOST_ROWS, indices, more, table
from exactsink.structure.blockers import describe
from exactsink.structure.summary import Structure
from exactsink.wording import printable


def blockers_text(result: Blockers) -> str:
    problem = result.problem
    if result.blockers:
        worst = max(result, key=lambda blocker: blocker.violation)
        lines = [f"Hall blocker: {describe(problem, worst)}."]
    elif result.complete:
        lines = [f"There is no Hall blocker among the rows. {Structure(problem).answer}"]
    else:
        lines = ["No Hall blocker has shown yet, though one exists."]
    lines += map(printable, problem.notes)
    if result.blockers:
        rows = [
            [
                number_text(found.violation),
                indices(problem, "row", found.rows, 10),
                indices(problem, "column", found.neighbours, 10),
            ]
            for found in result.blockers[:MOST_ROWS]
        ]
        lines += [
            "",
            *table([["violation", "rows", "columns they reach"], *rows]),
            *more(len(result), MOST_ROWS, "blocker"),
        ]
    if result.iteration is not None:
        theorem = "Theorem 4.3" if result.method == "marginals" else "Theorem 4.1"
        bound = "needs equal totals" if result.bound is None else f"asks for {count_text(result.bound)}"
        outcome = "sufficed" if result.complete else "was not enough (raise --iterations, or use --method flow)"
        lines += ["", f"Iteration {result.iteration:,} {outcome}; {theorem} {bound}. Each set is verified exactly."]
    elif result.blockers:
        lines += ["", "These are all the extreme Hall blockers, from verified flows."]
    return "\n".join(lines)
