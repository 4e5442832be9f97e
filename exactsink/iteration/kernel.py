"""The compiled Sinkhorn step, in double-double with an integer exponent beside each value.

A number is (high + low) * 2**exponent with 1 <= high <= 2 and |low| <= u * high. A half step computes
target / Σ entry * input for each line. docs/arithmetic.md derives its error, which `half_step_error` states.
"""

from typing import Any, NamedTuple

import numpy as np

from exactsink.arithmetic.compiling import compiled, inlined
from exactsink.arithmetic.doubles import U, exponent_of, fma, power_of_two
from exactsink.arithmetic.rationals import Floats, Indices

# The inputs' exponents are folded into the entries, and again whenever one has drifted this far.
_MOST_DRIFT = 200
# An entry this far below the largest of its line is dropped: its term is under 2**-198 of the sum.
_DROPPED_BELOW = -600
# The dense loop takes this many inputs in one pass over the sums.
DENSE_STRIDE = 4


def half_step_error(longest_line: int) -> float:
    """A bound on |log(computed / true)| for a half step from exact inputs."""
    return 2 * (longest_line + 8) ** 2 * U * U


class Numbers(NamedTuple):
    high: Floats
    low: Floats
    exponent: Indices


class Side(NamedTuple):
    """The matrix by rows or by columns. A dense one keeps its folded entries input by input."""

    starts: Any
    inputs: Any
    entries: Numbers
    targets: Numbers
    is_dense: bool
    has_low_parts: bool
    # entry * 2**(folded[input] - shift[line]), so that the largest of each line is at least 1
    folded_high: Floats
    folded_low: Floats
    folded: Indices
    shift: Indices
    # Scratch: the inputs as pairs of doubles, and the sums.
    values: Floats
    sum_high: Floats
    sum_low: Floats


@compiled
def advance(cols: Side, rows: Side, x: Numbers, y: Numbers, steps: int) -> None:
    """From row 0 of x, fill rows 0 to `steps` - 1 of y, and rows 1 to `steps` of x."""
    for half in range(2 * steps):
        k = half >> 1
        if half & 1:
            _half_step(rows, y, k, x, k + 1)
        else:
            _half_step(cols, x, k, y, k)


@inlined
def _half_step(side: Side, given: Numbers, row: int, found: Numbers, found_row: int) -> None:
    folded, values, exponents = side.folded, side.values, given.exponent
    drift = 0
    for j in range(len(folded)):
        drift = max(drift, abs(exponents[row, j] - folded[j]))
    if drift > _MOST_DRIFT:
        _fold(side, exponents[row])
    for j in range(len(folded)):
        scale = power_of_two(exponents[row, j] - folded[j])
        values[j, 0], values[j, 1] = given.high[row, j] * scale, given.low[row, j] * scale
    if side.is_dense:
        _dense_sums(side.folded_high, side.folded_low, side.has_low_parts, values, side.sum_high, side.sum_low)
    else:
        _sparse_sums(side)
    targets = side.targets
    for i in range(len(side.shift)):
        high, low = _quotient(targets.high[i], targets.low[i], side.sum_high[i], side.sum_low[i])
        exponent = exponent_of(high)
        scale = power_of_two(-exponent)
        found.high[found_row, i], found.low[found_row, i] = high * scale, low * scale
        found.exponent[found_row, i] = targets.exponent[i] + exponent - side.shift[i]


@compiled
def _fold(side: Side, exponents: Indices) -> None:
    entries, inputs, width = side.entries, side.inputs, len(side.sum_high)
    for j in range(len(exponents)):
        side.folded[j] = exponents[j]
    for i in range(len(side.shift)):
        shift = -(2**62)
        for e in range(side.starts[i], side.starts[i + 1]):
            shift = max(shift, entries.exponent[e] + exponents[inputs[e]])
        side.shift[i] = shift
        for e in range(side.starts[i], side.starts[i + 1]):
            below = entries.exponent[e] + exponents[inputs[e]] - shift
            scale = power_of_two(below) if below >= _DROPPED_BELOW else 0.0
            at = np.int64(inputs[e]) * width + i if side.is_dense else np.int64(e)
            side.folded_high[at] = entries.high[e] * scale
            if side.has_low_parts:
                side.folded_low[at] = entries.low[e] * scale


@inlined
def _add_product(high: float, low: float, a: float, a_low: float, v: float, v_low: float) -> tuple[float, float]:
    product = a * v
    rest = fma(a_low, v, fma(a, v_low, fma(a, v, -product)))
    # Both are nonnegative, so taking the larger first gives the sum's exact error in two operations.
    total, larger, smaller = high + product, high if high > product else product, product if product < high else high
    return total, low + ((smaller - (total - larger)) + rest)


@inlined
def _quotient(top: float, top_low: float, high: float, low: float) -> tuple[float, float]:
    bottom = high + low
    bottom_low = low - (bottom - high)
    first = top / bottom
    second = fma(-first, bottom_low, fma(-first, bottom, top) + top_low) / bottom
    result = first + second
    return result, second - (result - first)


@inlined
def _sparse_sums(side: Side) -> None:
    starts, inputs, values, entries, entries_low = (
        side.starts,
        side.inputs,
        side.values,
        side.folded_high,
        side.folded_low,
    )
    for i in range(len(side.shift)):
        high = low = 0.0
        for e in range(starts[i], starts[i + 1]):
            j = inputs[e]
            a_low = entries_low[e] if side.has_low_parts else 0.0
            high, low = _add_product(high, low, entries[e], a_low, values[j, 0], values[j, 1])
        side.sum_high[i], side.sum_low[i] = high, low


@inlined
def _dense_sums(
    entries: Floats, entries_low: Floats, has_low_parts: bool, values: Floats, sum_high: Floats, sum_low: Floats
) -> None:
    """All lines advance together, so the loop vectorises without reordering any sum. Zero terms are exact."""
    width = np.uint64(len(sum_high))
    for i in range(width):
        sum_high[i] = sum_low[i] = 0.0
    for j in range(0, len(values), DENSE_STRIDE):
        s0 = np.uint64(j) * width
        s1, s2, s3 = s0 + width, s0 + width + width, s0 + width + width + width
        v0, w0, v1, w1 = values[j, 0], values[j, 1], values[j + 1, 0], values[j + 1, 1]
        v2, w2, v3, w3 = values[j + 2, 0], values[j + 2, 1], values[j + 3, 0], values[j + 3, 1]
        if has_low_parts:
            for i in range(width):
                high, low = _add_product(sum_high[i], sum_low[i], entries[s0 + i], entries_low[s0 + i], v0, w0)
                high, low = _add_product(high, low, entries[s1 + i], entries_low[s1 + i], v1, w1)
                high, low = _add_product(high, low, entries[s2 + i], entries_low[s2 + i], v2, w2)
                sum_high[i], sum_low[i] = _add_product(high, low, entries[s3 + i], entries_low[s3 + i], v3, w3)
        else:
            for i in range(width):
                high, low = _add_product(sum_high[i], sum_low[i], entries[s0 + i], 0.0, v0, w0)
                high, low = _add_product(high, low, entries[s1 + i], 0.0, v1, w1)
                high, low = _add_product(high, low, entries[s2 + i], 0.0, v2, w2)
                sum_high[i], sum_low[i] = _add_product(high, low, entries[s3 + i], 0.0, v3, w3)
