"""The one way in which code is compiled: strict IEEE 754, cached where a cache can be written."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without fast-math LLVM neither reorders operations nor fuses them; docs/arithmetic.md relies on that.
_OPTIONS = {"fastmath": False, "error_model": "numpy", "nogil": True}


# numba renews a cached function only when its own file changes, not when code inlined into it does.
_SHARED_CODE = zlib.crc32(
    b"".join(Path(__file__).with_name(name).read_bytes() for name in ("compiling.py", "doubles.py"))
)


def compiled(function: Function) -> Function:
    function.__qualname__ = f"{function.__name__}_{_SHARED_CODE:x}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """For small helpers of compiled functions, which are cached as part of those."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
