"""The screen of `exactsink sweep`."""

import shlex
import textwrap

from exactsink.arithmetic.enclosure import count_text
from exactsink.reports.layout import table
from exactsink.sweeps.results import SweepResult
from exactsink.sweeps.summary import Extreme
from exactsink.wording import printable

_MOST_FAILURES = 5
_TITLES = {
    "decrement": "least decrement over 4/n²",
    "scaling-vectors": "most iterations to sort x and y",
    "marginals": "most iterations to sort p",
    "initial-divergence": "most D(N*‖M_0) over Lemma 4.5",
    "lemma-2.13": "most D(p_k‖p*) over Lemma 2.13",
}


def sweep_text(result: SweepResult) -> str:
    lines = [result.summary, *filter(None, [result.stopped])]
    lines.append(", ".join(f"{count:,} {kind}" for kind, count in result.scalability.items()) + ".")
    if result.iterations:
        fewest, most = result.iterations
        lines.append(f"Each was checked from iteration 0 to {f'between {fewest:,} and ' * (fewest < most)}{most:,}.")
    for verdict, failures in (("refuted", result.refutations), ("undecided", result.open_cases)):
        for failure in failures[:_MOST_FAILURES]:
            lines += [
                "",
                f"{failure.claim}  {verdict}  on {_argument(failure.problem)}",
                f"  {printable(failure.detail)}",
            ]
    names = [
        *(name for name in _TITLES if name in result.extremes),
        *(name for name in result.extremes if name not in _TITLES),
    ]
    if names:
        rows = [[_TITLES.get(name, f"closest case of {name}"), *_cells(result.extremes[name])] for name in names]
        lines += ["", *table([["extreme", "value", "seen", "problem"], *rows])]
    overlapping = [id for id, counts in result.claims.items() if "within-tolerance" in counts]
    unused = [id for id, counts in result.claims.items() if set(counts) == {"not-applicable"}]
    for words, ids in (("Only within tolerance somewhere", overlapping), ("Never applicable", unused)):
        lines += ["", *textwrap.wrap(f"{words}: {', '.join(ids)}.", 110, break_on_hyphens=False)] * bool(ids)
    return "\n".join(lines)


def _argument(problem: str) -> str:
    return shlex.quote(printable(problem))


def _cells(extreme: Extreme) -> list[str]:
    k = None if extreme.comparison is None else extreme.comparison["iteration"]
    if extreme.bound is not None:
        value = f"{'at least ' * (not extreme.reached)}{extreme.value:,} (bound {count_text(extreme.bound)})"
        return [value, f"k ≤ {extreme.iterations:,}", _argument(extreme.problem)]
    return [
        f"{extreme.value:.6g}",
        "once" if k is None else f"k = {k:,} of {extreme.iterations:,}",
        _argument(extreme.problem),
    ]
