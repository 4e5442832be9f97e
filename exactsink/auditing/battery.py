"""The problems of an audit: small ones that the theory singles out, then drawn ones."""

from collections.abc import Iterator

import numpy as np

from exactsink.auditing.calls import Traits
from exactsink.auditing.cases import Case
from exactsink.auditing.precision import Precision

_DRAWN = 24
_GENERIC = [[3, 9, 1], [3, 2, 9], [5, 3, 4]]


def fixed_cases(precision: Precision, traits: Traits) -> list[Case]:
    def case(A: object, r: object = None, c: object = None, **marks: bool) -> Case:
        return Case.of(A, r, c, precision.name, **marks)

    wide, stall = 10.0**precision.spread, 10.0 ** -(precision.spread // 3 + 3 * (precision.spread < 9))
    vanishing = precision.smallest_normal**0.62
    cases = [
        # Easy ones, with no symmetry that could hide a swap.
        case([[4, 1], [2, 1]], is_easy=True, is_thorough=True),
        case(_GENERIC, is_easy=True),
        case([[1, 2, 0], [0, 3, 4], [5, 0, 6]], is_easy=True),
        case([[1, 2], [3, 4]], [1, 3], [2.5, 1.5], is_easy=True),
        case([[1, 2, 3], [4, 5, 7]], [4, 6], [5, 3, 2], is_easy=True, is_thorough=True),
        case([[1, 0], [2, 3], [1, 4]], [1, 2, 4], [3, 4], is_easy=True),
        case([[2]]),
        case([[1, 2, 3]], [6], [3, 2, 1]),
        # The rows, or the columns, are right from the start.
        case([[0.25, 0.75], [0.5, 0.5]]),
        case([[0.25, 0.5], [0.75, 0.5]]),
        # Hall blockers. The vectors of the second leave the range of a double within 1,000 steps.
        case([[1, 1, 1], [1, 0, 0], [1, 0, 0]], is_thorough=True),
        case([[1, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]),
        case([[1, 1, 1], [0, 1, 1], [0, 0, 1]], [2, 2, 2], [2, 3, 1]),
        case([[1, 0], [0, 1]], [1, 1.0625], [1.0625, 1]),
        # Slow convergence, and stalls in which the error stands still before it falls.
        case([[1, 1], [0, 1]], is_thorough=True),
        case([[1, 1], [1e-3, 1]]),
        case([[1, stall], [stall, 1]], [2, 1], [1, 2]),
        case([[1, 1, 1], [1, stall, stall], [1, stall, stall]]),
        # Wide ranges, and an entry that rightly underflows.
        case([[wide, 2 * wide], [3 / wide, 1 / wide]], is_thorough=True),
        case([[wide, 2 / wide], [3 * wide, 1 / wide]]),
        case([[1, vanishing], [vanishing * 1e-3, 2]]),
        case([[1 / vanishing**0.7, vanishing], [vanishing, 1 / vanishing**0.7]]),
        case([[1, 2], [3, 4]], [1, 2**-12], [0.5, 0.5 + 2**-12]),
        # Totals that differ by rounding, and by more.
        case(np.arange(1, 16).reshape(3, 5), [1 / 3] * 3, [1 / 5] * 5),
        case([[1, 2], [3, 4]], [1, 1], [1, 2]),
        case([[1, 2, 3], [4, 5, 6]], [40, 60], [50, 31, 20]),
        case([[1, 2, 3], [4, 5, 6]]),
        # Empty lines and zero targets.
        case([[1, 1], [0, 0]]),
        case([[1, 0], [1, 0]]),
        case([[1, 2], [3, 4]], [2, 0], [1, 1]),
        case([[1, 2], [0, 0]], [2, 0], [1, 1]),
    ]
    return [case for case in cases if case.suits(traits)]


def drawn_cases(precision: Precision, traits: Traits, seed: int) -> Iterator[Case]:
    """Targets are the sums of a drawn flow, so they can be met unless a blocker is then cut in."""
    rng = np.random.default_rng(seed)
    for number in range(_DRAWN):
        n = int(rng.integers(2, 9)) if number != 4 else 40
        m = n if traits.square or traits.unit_targets or rng.random() < 0.5 else int(rng.integers(2, 9))
        kept = np.full((n, m), True) if traits.positive or number % 3 == 0 else rng.random((n, m)) < 0.6
        kept[np.arange(max(n, m)) % n, np.arange(max(n, m)) % m] = True
        flow = kept * rng.integers(1, 10, (n, m))
        r, c = (None, None) if traits.unit_targets else (flow.sum(axis=1), flow.sum(axis=0))
        if number % 6 == 5 and not traits.positive:
            kept[rng.permutation(n)[: n // 2 + 1], : m // 2 + 1] = False
        A = kept * rng.uniform(0.1, 10, (n, m))
        if number % 4 == 1:
            A *= 10 ** rng.uniform(-2, 2, (n, m))
        if number % 4 == 2:
            half = precision.spread / 2
            A *= 10 ** rng.uniform(-half, half, (n, 1)) * 10 ** rng.uniform(-half, half, m)
        yield Case.of(A, r, c, precision.name)
