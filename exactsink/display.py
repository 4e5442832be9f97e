"""Pages and files for results. This is the one place where a result reaches up to the reports, and only when asked."""

from importlib.util import find_spec

from exactsink.errors import InputError


def require_plots() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('pages need matplotlib. Install it, or the extra: pip install ".[plots]"')


class Displayable:
    def to_html(self) -> str:
        """One self-contained page that works offline. Needs matplotlib."""
        require_plots()
        from exactsink.reports.pages import page

        return page(self)

    def _repr_html_(self) -> str | None:
        if find_spec("matplotlib") is None:
            return None  # Jupyter then shows the repr
        from exactsink.reports.pages import fragment

        return fragment(self)


class Savable(Displayable):
    """For the limit."""

    def to_csv(self, digits: int | None = None) -> str:
        """N* as a table with the problem's labels, to 15 digits unless told otherwise."""
        from exactsink.reports.limit_csv import limit_csv

        return limit_csv(self, digits)  # type: ignore[arg-type]

    def to_latex(self, iterations: int = 20) -> str:
        """The problem as a worked example, with the bounds up to that iteration."""
        from exactsink.reports.latex import latex_document

        return latex_document(self, iterations)  # type: ignore[arg-type]
