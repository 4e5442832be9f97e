"""The pictures on the page of a check."""

import numpy as np
from matplotlib.figure import Figure

from exactsink.arithmetic.enclosure import point
from exactsink.checking.history import Samples
from exactsink.checking.results import CheckResult
from exactsink.reports.drawing import INK, RED, drawn, scale_axes
from exactsink.reports.layout import label
from exactsink.wording import printable

_MOST_PANELS = 18


@drawn
def convergence_figure(result: CheckResult, history: Samples) -> Figure:
    figure = Figure((10, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    for row, values in zip(history.rows.tolist(), history.p.T, strict=True):
        (line,) = left.plot(history.ks, values, label=f"row {label(result.problem, 'row', row)[:18]}")
        if np.isfinite(limit := float(point(result.p_star[row]))):
            left.axhline(limit, color=line.get_color(), linestyle=":", linewidth=1)
    left.set_title("Row sums p_k, and their limits p* (dotted)")
    left.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    right.plot(history.ks, history.distance, color=INK)
    right.set_title("‖p_k − p*‖₁, while its enclosure resolves it")
    scale_axes(left, history.ks, [])
    scale_axes(right, history.ks, [history.distance])
    return figure


def shown_bounds(result: CheckResult, history: Samples) -> list[tuple[str, str]]:
    """For each claim its closest bound, and every bound of Lemma 2.13."""
    keys = []
    for claim in result.claims:
        own = [key for key in history.sides if key[0] == claim.id and np.isfinite(history.sides[key]).any(axis=1).all()]
        closest = [key for key in own if claim.tightest is not None and key[1] == claim.tightest.relation]
        keys += own if claim.id == "marginal-convergence" else (closest or own)[:1]
    return keys[:_MOST_PANELS]


@drawn
def bounds_figure(history: Samples, keys: list[tuple[str, str]]) -> Figure:
    rows = -(-len(keys) // 3)
    figure = Figure((10, 2.3 * rows + 0.3), layout="constrained")
    panels = figure.subplots(rows, 3, squeeze=False).ravel()
    for axes, (id, text) in zip(panels, keys, strict=False):
        left, right = history.sides[id, text]
        axes.plot(history.ks, left, color=INK, linewidth=2, label="left side")
        axes.plot(history.ks, right, "--", color=RED, label="right side")
        axes.set_title(f"{id}\n{printable(text)[:52]}", fontsize=8)
        scale_axes(axes, history.ks, [left, right])
    for axes in panels[len(keys) :]:
        axes.set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure
