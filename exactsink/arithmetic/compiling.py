"""The one way in which code is compiled: strict IEEE 754, cached where a cache can be written."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without fast-math LLVM neither reorders operations nor fuses them; docs/rigor.md relies on that.
_OPTIONS = {"fastmath": False, "error_model": "numpy", "nogil": True}


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """For small helpers of compiled functions, which are cached as part of those."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
