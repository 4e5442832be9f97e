"""A few iterations of a run, as rough floats for pictures. Their number does not grow with the run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from exactsink.arithmetic.rationals import Floats, Indices, Mask
from exactsink.checking.job import Statement
from exactsink.claims.run import Run
from exactsink.formulas.evaluation import Evaluator
from exactsink.formulas.functions import l1
from exactsink.formulas.nodes import Value
from exactsink.structure.decomposition import decompose

_MOST_SAMPLES = 90
_MOST_ROWS = 8


@dataclass(frozen=True)
class Samples:
    """NaN stands where an enclosure was too wide to show."""

    ks: Indices
    # p_k for the rows `rows` of the input, and ‖p_k - p*‖₁.
    rows: Indices
    p: Floats
    distance: Floats
    # The left and right sides, by claim and relation.
    sides: Mapping[tuple[str, str], tuple[Floats, Floats]]


class Sampler:
    def __init__(self, run: Run, last: int, statements: Iterable[Statement]) -> None:
        self._ks = np.unique(np.rint(np.geomspace(1, last + 1, _MOST_SAMPLES)).astype(np.intp) - 1)
        core = run.problem.core
        by_block = np.argsort(decompose(core).row_block, kind="stable")
        rows = by_block[np.unique(np.linspace(0, run.n - 1, _MOST_ROWS).astype(np.intp))]
        self._rows, self._p, self._distance = core.row_ids[rows], run.p[rows], l1(run.p - run.p_star)
        self._bounds = {
            (statement.claim.id, relation.text): relation
            for statement in statements
            if statement.claim.at == "each"
            for relation in statement.relations
            if relation.sign != "="
            and relation.condition is None
            and relation.gap.varies
            and len(relation.gap) == 1
            and relation.start <= 1
        }

    def sample(self, ks: Indices, is_new: Mask, evaluator: Evaluator) -> tuple[Samples, ...]:
        rows = np.flatnonzero(np.isin(ks, self._ks) & is_new)
        if not len(rows):
            return ()

        def floats(value: Value, start: int = 0) -> Floats:
            low, high = (np.broadcast_to(end, (len(ks), len(value)))[rows] for end in evaluator.float_bounds(value))
            with np.errstate(all="ignore"):
                is_shown = (high - low <= np.abs(low) / 4) & (ks[rows, np.newaxis] >= start)
                return np.where(is_shown, low / 2 + high / 2, np.nan)

        sides = {
            key: (floats(r.left, r.start)[:, 0], floats(r.right, r.start)[:, 0]) for key, r in self._bounds.items()
        }
        return (Samples(ks[rows], self._rows, floats(self._p), floats(self._distance)[:, 0], sides),)


def joined(pieces: tuple[Samples, ...]) -> Samples | None:
    if not pieces:
        return None
    ks, p, distance = (np.concatenate([getattr(piece, name) for piece in pieces]) for name in ("ks", "p", "distance"))
    sides = {
        key: (
            np.concatenate([piece.sides[key][0] for piece in pieces]),
            np.concatenate([piece.sides[key][1] for piece in pieces]),
        )
        for key in pieces[0].sides
    }
    return Samples(ks, pieces[0].rows, p, distance, sides)
