"""What goes into a subject and what comes back. Workers import this, so it needs NumPy alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

LAYOUTS = ("Fortran order", "strided views")


@dataclass(frozen=True)
class Call:
    A: NDArray[Any]
    r: NDArray[Any]
    c: NDArray[Any]
    iterations: int | None = None
    layout: str | None = None

    def arguments(self) -> list[NDArray[Any]]:
        """Fresh copies, in the layout asked for."""
        return [_laid_out(array, self.layout) for array in (self.A, self.r, self.c)]


@dataclass(frozen=True)
class Outcome:
    """`failure` is "exception", "crash", "hang" or "malformed", and then there is no matrix."""

    matrix: NDArray[np.float64] | None = None
    converged: bool = False
    warnings: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    failure: str | None = None
    message: str = ""


@dataclass(frozen=True)
class Traits:
    """What a subject says about itself."""

    name: str
    has_iterations: bool = False
    square: bool = False
    unit_targets: bool = False
    positive: bool = False
    tolerance: float | None = None
    absolute: bool = False


def read_return(returned: Any, shape: tuple[int, ...]) -> Outcome:
    """A matrix, which claims success, or (matrix, converged)."""
    converged = True
    try:
        if isinstance(returned, tuple | list) and len(returned) == 2 and np.ndim(returned[1]) == 0:
            returned, converged = returned[0], bool(returned[1])
        if returned is None and not converged:
            return Outcome()
        array = np.asarray(returned.toarray() if hasattr(returned, "toarray") else returned)
        if array.shape == shape and array.dtype.kind != "c":
            return Outcome(array.astype(np.float64), converged)
        found = f"an array of shape {array.shape}" if array.ndim else f"a {type(returned).__name__}"
    except (TypeError, ValueError, OverflowError):
        found = f"a {type(returned).__name__} that is no array of numbers"
    if not converged:
        return Outcome()
    return Outcome(failure="malformed", message=f"returned {found}, not a {shape[0]} x {shape[1]} matrix")


def _laid_out(array: NDArray[Any], layout: str | None) -> NDArray[Any]:
    if layout != "strided views":
        return array.copy(order="F" if layout else "C")
    # Code that ignores strides would read the filler.
    view = np.full([2 * size for size in array.shape], 7, dtype=array.dtype)[(slice(None, None, 2),) * array.ndim]
    view[...] = array
    return view
