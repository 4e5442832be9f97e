"""The screen of `exactsink check`."""

import textwrap

from exactsink.arithmetic.enclosure import number_text
from exactsink.checking.results import CheckResult, ClaimResult, Stretch
from exactsink.reports.layout import label, opening, table
from exactsink.wording import printable

_MOST_ROWS = 6
_OBSERVATIONS = {
    "first_blocker": "Sorting the scaling vectors first gave a Hall blocker at k = {k:,}.",
    "order_right_since": "The marginals have been in the right order since k = {k:,}.",
}
_ARITHMETIC_WORDS = {"rational": "exact", "ball": "in balls", "machine": "in machine arithmetic"}


def check_text(result: CheckResult) -> str:
    answer, *context = opening(result.limit)
    lines = [answer, f"{result.summary}.", *filter(None, [result.stopped]), *context]
    if result.marginal is not None:
        lines += ["", *_marginal_lines(result)]
    if len(rows := claim_rows(result)) > 1:
        lines += ["", *table(rows)]
    lines += ["", *(line for note in notes(result) for line in textwrap.wrap(note, 110, break_on_hyphens=False))]
    return "\n".join(lines).rstrip()


def claim_rows(result: CheckResult) -> list[list[str]]:
    shown = [claim for claim in result.claims if claim.verdict != "not-applicable"]
    rows = [[claim.id, printable(claim.source), claim.verdict, _tightest(claim)] for claim in shown]
    return [["claim", "source", "verdict", "tightest"], *rows]


def distance_lines(result: CheckResult) -> list[str]:
    if result.distance is None:
        return []
    sign = "=" if result.distance == 0 else "≤"
    return [f"Proved distance: ‖p_{result.iterations} − p*‖₁ {sign} {result.distance.upper_text(3)}"]


def _marginal_lines(result: CheckResult) -> list[str]:
    marginal, k = result.marginal or [], result.iterations
    rows = [
        [label(result.problem, "row", i), number_text(result.p_star[i]), value.text(15)]
        for i, value in enumerate(marginal[:_MOST_ROWS])
    ]
    lines = table([["row", "p*", f"p_{k}"], *rows])
    if len(marginal) > _MOST_ROWS:
        lines.append(f"… and {len(marginal) - _MOST_ROWS:,} more; --json has all.")
    return lines + distance_lines(result)


def _tightest(claim: ClaimResult) -> str:
    found = claim.tightest
    if found is None or claim.verdict in ("refuted", "undecided"):
        return printable(claim.detail)
    if found.has_room and not (found.iteration is None and found.left == 0):
        text = found.text(4) + _room(found.slack)
    else:
        text = ("holds" if found.has_room else "holds exactly") if claim.epsilon is None else "sides agree"
    return text if claim.epsilon is None else f"{text}; ε = {claim.epsilon.upper_text(1)}"


def _room(slack: float) -> str:
    """By how much the larger side exceeds the smaller."""
    if slack > 0.998:
        return ""
    excess = 2 * slack / (1 - slack)
    if excess < 1e-4:
        return f" (by {max(excess, 1e-299):.0e} of it)" if slack > 1e-300 else " (barely)"
    return f" (+{100 * excess:.2g}%)" if excess < 0.99 else f" ({1 + excess:.1f}×)"


def _stretch_text(stretch: Stretch) -> str:
    end = f" to {stretch.last:,}" if stretch.last > stretch.first else ""
    return f"{stretch.first:,}{end} {_ARITHMETIC_WORDS[stretch.arithmetic]}"


def notes(result: CheckResult) -> list[str]:
    lines = []
    unmet: dict[str, list[str]] = {}
    for claim in result.claims:
        if claim.verdict == "not-applicable":
            unmet.setdefault(printable(claim.detail), []).append(claim.id)
    if unmet:
        lines.append("Not applicable: " + "; ".join(f"{', '.join(ids)} ({why})" for why, ids in unmet.items()) + ".")
    if result.left_out:
        lines.append(
            f"Left out as too costly at this size: {len(result.left_out)} claims. Ask with --claim ID or --claim all."
        )
    seen = [
        _OBSERVATIONS[name].format(k=k)
        for claim in result.claims
        for name, k in claim.observations.items()
        if k is not None
    ]
    if seen:
        lines.append(" ".join(seen))
    stretches = list(map(_stretch_text, result.stretches))
    if stretches:
        redone = f"; {result.redone:,} redone at a higher precision" * bool(result.redone)
        fixed = f" From k = {result.fixed_point} on, the iterates do not change." * (result.fixed_point is not None)
        lines.append(f"Iterations: {', '.join(stretches)}{redone}.{fixed}")
    if any(claim.epsilon is not None for claim in result.claims):
        lines.append("ε: where enclosures overlapped, the two sides are proved to differ by no more.")
    return lines
