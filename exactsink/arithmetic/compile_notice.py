"""How a caller learns that kernels are being compiled. The library prints nothing, and this module loads no numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The callback that is still waiting, if any. A list, so that the threads of one job use it up together.
_waiting: ContextVar[list[Callable[[], None]]] = ContextVar("waiting")


@contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Inside, the first kernel that has to be compiled, and is not just read from the cache, calls `callback`."""
    token = _waiting.set([callback])
    try:
        yield
    finally:
        _waiting.reset(token)


def announce_compilation() -> None:
    waiting = _waiting.get([])
    if waiting:
        waiting.pop()()
