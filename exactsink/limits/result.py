"""The public `limit`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exactsink.arithmetic.balls import ball, precision, user_number
from exactsink.arithmetic.enclosure import Enclosure, as_enclosure, number_text
from exactsink.arithmetic.rationals import Objects, exact_text, is_rational, objects
from exactsink.errors import require_count
from exactsink.formats import as_problem
from exactsink.limits.matrix import LimitMatrix
from exactsink.problem.sparse import SparseMatrix
from exactsink.structure.summary import Structure
from exactsink.wording import counted

DEFAULT_DIGITS = 30
MAX_DIGITS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Limit(Structure):
    """The Sinkhorn limit. Its matrices are computed when first used; their entries are exact or enclosed."""

    digits: int = DEFAULT_DIGITS
    # N*, if `limit` was asked for it.
    matrix: SparseMatrix[Fraction | Enclosure] | None = None

    @cached_property
    def N_star(self) -> SparseMatrix[Fraction | Enclosure]:
        """The limit of N_k, with row sums p* and column sums c."""
        return self._sparse(self._entries)

    @cached_property
    def M_star(self) -> SparseMatrix[Fraction | Enclosure]:
        """The limit of M_k, with row sums r."""
        found = self._decomposition
        ratios = found.ratios[found.row_block[found.core.pattern.row]]
        with precision(self._bits + 32):
            pairs = zip(self._entries, ratios, strict=True)
            return self._sparse(
                objects(value / (ratio if is_rational(value) else ball(ratio)) for value, ratio in pairs)
            )

    def to_json(self) -> dict[str, Any]:
        document = {
            "schema": "exactsink.limit/1",
            "shape": list(self.problem.shape),
            "scalability": self.scalability,
            "p_star": [exact_text(value) for value in self.p_star],
            "blocks": [block.to_json() for block in self.blocks],
            "empty": self.empty.to_json(),
            "zero_target": self.zero_target.to_json(),
            "notes": list(self.problem.notes),
        }
        if self.matrix is not None:
            digits = math.floor(self._bits * math.log10(2)) - 1
            document["matrix"] = [
                {"row": i, "col": j, **as_enclosure(value).to_json(digits)}
                for (i, j), value in self.matrix.items()
            ]
        return document

    def __repr__(self) -> str:
        shown = ", ".join(map(number_text, self.p_star[:12])) + ", …" * (len(self.p_star) > 12)
        return f"<Limit: {self.scalability}, {counted(len(self.blocks), 'block')}, p* = ({shown})>"

    @cached_property
    def _bits(self) -> int:
        """Enough for `digits` significant digits and, at ordinary sizes, as many decimals."""
        core = self.problem.core
        largest = max(core.c.max(initial=0), core.r.max(initial=0))
        return math.ceil((self.digits + 5) * math.log2(10)) + min(int(largest).bit_length(), 64)

    @cached_property
    def _entries(self) -> Objects:
        found = LimitMatrix(self._decomposition)
        entries = found.entries(self._bits)
        if found.failure:
            raise found.failure
        return entries

    def _sparse(self, entries: Objects) -> SparseMatrix[Fraction | Enclosure]:
        core, kept = self.problem.core, np.flatnonzero(self._decomposition.survives)
        row, col = core.row_ids[core.pattern.row[kept]], core.col_ids[core.pattern.col[kept]]
        return SparseMatrix(self.problem.shape, row, col, entries[kept], user_number)


def limit(problem: Any, *, matrix: bool = False, digits: int = DEFAULT_DIGITS) -> Limit:
    """Scalability, blocks and p*, exactly; with `matrix`, also N* to `digits` digits."""
    result = Limit(as_problem(problem), require_count("digits", digits, 1, MAX_DIGITS))
    result.scalability  # noqa: B018  (bad input should fail here, not at first use)
    if matrix:
        object.__setattr__(result, "matrix", result.N_star)
    return result
