"""The pictures on pages, as SVG. They show rounded values and prove nothing."""

import io
import warnings
from collections.abc import Callable
from functools import wraps
from itertools import accumulate, pairwise
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from exactsink.arithmetic.enclosure import number_text, point
from exactsink.auditing.results import AuditResult
from exactsink.claims.history import Samples
from exactsink.claims.results import CheckResult
from exactsink.reports.layout import label
from exactsink.structure.decomposition import decompose
from exactsink.structure.summary import Structure
from exactsink.wording import printable

Arguments = ParamSpec("Arguments")

_INK, _BLUE, _RED, _PALE = "#1f3a5f", "#2b6cb0", "#c53030", "#e8a33d"
_MOST_PIXELS, _MOST_LABELS, _MOST_OUTLINES, _MOST_PANELS = 300, 30, 40, 18
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "exactsink",
    "text.parse_math": False,  # a label with dollar signs is not a formula
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


def _drawn(draw: Callable[Arguments, Figure]) -> Callable[Arguments, str]:
    @wraps(draw)
    def as_svg(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> str:
        # The browser has fonts for labels that matplotlib would warn about.
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            text = io.StringIO()
            draw(*arguments, **keywords).savefig(
                text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Type", "Format"))
            )
        return text.getvalue()[text.getvalue().index("<svg") :]

    return as_svg


@_drawn
def structure_figure(structure: Structure) -> Figure:
    figure = Figure((10, 4.6), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(1.15, 1))
    _draw_matrix(left, structure)
    _draw_polygon(right, structure)
    return figure


def _draw_matrix(axes: Any, structure: Structure) -> None:
    problem, order, (n, m) = structure.problem, structure.permutation, structure.problem.shape
    core, entries, height, width = problem.core, problem.entries, min(n, _MOST_PIXELS), min(m, _MOST_PIXELS)
    row_at, col_at = np.argsort(order.rows), np.argsort(order.cols)
    kept = decompose(core).survives
    image = np.zeros((height, width), dtype=np.uint8)
    image[row_at[entries.row] * height // n, col_at[entries.col] * width // m] = 1
    rows, cols = core.row_ids[core.pattern.row[kept]], core.col_ids[core.pattern.col[kept]]
    image[row_at[rows] * height // n, col_at[cols] * width // m] = 2
    colours = ListedColormap(["#00000000", _PALE, _INK])
    axes.imshow(image, cmap=colours, vmin=0, vmax=2, extent=(0, m, n, 0), aspect="auto", interpolation="none")

    tops = accumulate((len(block.rows) for block in structure.blocks), initial=len(structure.zero_target.rows))
    lefts = accumulate((len(block.cols) for block in structure.blocks), initial=len(structure.empty.cols))
    outlines = sorted(zip(structure.blocks, tops, lefts, strict=False), key=lambda outline: -len(outline[0].rows))
    for block, top, left in outlines[:_MOST_OUTLINES]:
        axes.add_patch(
            Rectangle(
                (left, top),
                len(block.cols),
                len(block.rows),
                fill=False,
                edgecolor=_BLUE,
                linewidth=2,
                zorder=4,
                clip_on=False,
            )
        )
    legend = [
        Patch(color=_INK, label="entry that stays"),
        Patch(color=_PALE, label="entry that goes to 0"),
        Patch(fill=False, edgecolor=_BLUE, linewidth=2, label="block"),
    ]
    if blockers := structure.maximum_blockers:
        count = len(blockers[0].rows)
        axes.add_patch(Rectangle((0, n - count), m, count, facecolor=_RED, alpha=0.18, zorder=-1))
        legend.append(Patch(color=_RED, alpha=0.18, label="zero in the rows that need too much (a Hall blocker)"))
    for axis, side, lines in ((axes.yaxis, "row", order.rows), (axes.xaxis, "column", order.cols)):
        if len(lines) <= _MOST_LABELS:
            names = [label(problem, side, at)[:18] for at in lines]  # type: ignore[arg-type]
            is_slanted = side == "column" and max(map(len, names)) > 3
            axis.set_ticks(
                np.arange(len(lines)) + 0.5, names, **({"rotation": 45, "ha": "right"} if is_slanted else {})
            )
            axis.set_ticks(range(len(lines) + 1), minor=True)
            axis.grid(which="minor", color="white", linewidth=1.5)
    axes.set_axisbelow(False)
    axes.tick_params(which="both", length=0)
    axes.spines[:].set(visible=True, color="#cbd5e0")
    axes.set_title("The matrix in block-triangular order")
    axes.figure.legend(handles=legend, loc="outside lower left", ncols=4)


def _draw_polygon(axes: Any, structure: Structure) -> None:
    corners = structure.vertices
    row_total, col_total = max(x for x, _ in corners), max(y for _, y in corners)
    shown = [*corners[: -2 : max(len(corners) // 400, 1)], *corners[-2:]]
    xs, ys = [float(y / (col_total or 1)) for _, y in shown], [float(x / (row_total or 1)) for x, _ in shown]
    axes.fill(xs, ys, facecolor="#ebf4ff", edgecolor=_BLUE)
    axes.plot([0, 1], [1, 0], "--", color="#718096", label="the edge if every group had its share")
    axes.plot(
        xs[1:], ys[1:], "o", color=_BLUE, markersize=4 if len(shown) < 40 else 1, clip_on=False, label="extreme sets"
    )
    for axis, at, end in ((axes.xaxis, 1, col_total), (axes.yaxis, 0, row_total)):
        marks = sorted({corner[at] for corner in corners})
        if len(marks) > 6 or any(b - a < end / 8 for a, b in pairwise(marks)):
            marks = [marks[0], end]
        axis.set_ticks([float(mark / (end or 1)) for mark in marks], list(map(number_text, marks)))
    axes.set(xlabel="targets of the columns that the rows do not reach, c(Y)", ylabel="targets of a set of rows, r(X)")
    axes.set(title="The polygon Conv S", xlim=(0, 1.04), ylim=(0, 1.04))
    axes.legend(loc="lower left")


@_drawn
def convergence_figure(result: CheckResult, history: Samples) -> Figure:
    figure = Figure((10, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    for row, values in zip(history.rows.tolist(), history.p.T, strict=True):
        (line,) = left.plot(history.ks, values, label=f"row {label(result.problem, 'row', row)[:18]}")
        if np.isfinite(limit := float(point(result.p_star[row]))):
            left.axhline(limit, color=line.get_color(), linestyle=":", linewidth=1)
    left.set_title("Row sums p_k, and their limits p* (dotted)")
    left.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    right.plot(history.ks, history.distance, color=_INK)
    right.set_title("‖p_k − p*‖₁, while its enclosure resolves it")
    _scale(left, history.ks, [])
    _scale(right, history.ks, [history.distance])
    return figure


def shown_bounds(result: CheckResult, history: Samples) -> list[tuple[str, str]]:
    """For each claim its closest bound, and every bound of Lemma 2.13."""
    keys = []
    for claim in result.claims:
        own = [key for key in history.sides if key[0] == claim.id and np.isfinite(history.sides[key]).any(axis=1).all()]
        closest = [key for key in own if claim.tightest is not None and key[1] == claim.tightest.relation]
        keys += own if claim.id == "marginal-convergence" else (closest or own)[:1]
    return keys[:_MOST_PANELS]


@_drawn
def bounds_figure(history: Samples, keys: list[tuple[str, str]]) -> Figure:
    rows = -(-len(keys) // 3)
    figure = Figure((10, 2.3 * rows + 0.3), layout="constrained")
    panels = figure.subplots(rows, 3, squeeze=False).ravel()
    for axes, (id, text) in zip(panels, keys, strict=False):
        left, right = history.sides[id, text]
        axes.plot(history.ks, left, color=_INK, linewidth=2, label="left side")
        axes.plot(history.ks, right, "--", color=_RED, label="right side")
        axes.set_title(f"{id}\n{printable(text)[:52]}", fontsize=8)
        _scale(axes, history.ks, [left, right])
    for axes in panels[len(keys) :]:
        axes.set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


@_drawn
def error_figure(result: AuditResult) -> Figure:
    figure = Figure((10, 3.6), layout="constrained")
    axes = figure.subplots()
    for trace in [trace for trace in result.traces if trace.iterations][:8]:
        name = (
            repr(trace.problem) if len(repr(trace.problem)) < 60 else "a {} x {} problem".format(*trace.problem.shape)
        )
        (line,) = axes.plot(trace.iterations, np.clip(trace.ulps, 0.5, 1e20), "o-", markersize=3, label=name)
        axes.plot(trace.iterations, trace.allowed, ":", color=line.get_color())
    axes.set(xscale="log", yscale="log", xlabel="iterations", ylabel="largest error in ulps")
    axes.set_title("Error against the certified iterate, and what rounding explains (dotted)")
    _plain_ticks(axes.xaxis, axes.yaxis)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    return figure


def _scale(axes: Any, ks: Any, series: list[Any]) -> None:
    """Logarithmic in k, and in the values if they are positive and span a range."""
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.set(xlabel="iteration k", xlim=(0, max(ks[-1], 1)))
    _plain_ticks(axes.xaxis)
    values = np.concatenate([[], *series])
    values = values[np.isfinite(values) & (values != 0)]
    if len(values) and 0 < 10 * values.min() < values.max():
        axes.set_yscale("log", nonpositive="mask")
        _plain_ticks(axes.yaxis)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(5))


def _plain_ticks(*axes: Any) -> None:
    for axis in axes:
        axis.set_major_formatter(
            FuncFormatter(lambda v, _: f"{v:g}" if v == 0 or 1e-3 < v < 1e4 else f"1e{np.log10(v):.0f}")
        )
        axis.set_minor_locator(NullLocator())
        axis.get_major_locator().set_params(numticks=6)
