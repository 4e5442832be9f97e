"""What lets a result offer itself as a page or a file without knowing how those are made.

Reports are built from results, so results cannot import them. The package connects the two when it is imported.
"""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Protocol, TypeAlias

from exactsink.errors import InputError
from exactsink.wording import readable

Json: TypeAlias = dict[str, Any]


class Documents(Protocol):
    def page(self, result: object) -> str: ...
    def fragment(self, result: object) -> str: ...
    def csv(self, limit: object, digits: int | None) -> str: ...
    def latex(self, limit: object, iterations: int) -> str: ...


_documents: Callable[[], Documents]


def connect(documents: Callable[[], Documents]) -> None:
    global _documents
    _documents = documents


def require_plots() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('pages need matplotlib. Install it, or the extra: pip install ".[plots]"')


class Printable:
    def __str__(self) -> str:
        """The repr, in characters that standard output can show."""
        return readable(repr(self))


class Displayable(Printable):
    def to_html(self) -> str:
        """One self-contained page that works offline. Needs matplotlib."""
        require_plots()
        return _documents().page(self)

    def _repr_html_(self) -> str | None:
        if find_spec("matplotlib") is None:
            return None  # Jupyter then shows the repr
        return _documents().fragment(self)


class Savable(Displayable):
    """For the limit."""

    def to_csv(self, digits: int | None = None) -> str:
        """N* as a table with the problem's labels, to 15 digits unless told otherwise."""
        return _documents().csv(self, digits)

    def to_latex(self, iterations: int = 20) -> str:
        """The problem as a worked example, with the bounds up to that iteration."""
        return _documents().latex(self, iterations)
