"""The pages and files that results offer; see display.py. Only pages need matplotlib, so they are imported late."""

from exactsink.limits.limit import Limit
from exactsink.reports.latex import latex_document
from exactsink.reports.limit_csv import limit_csv


def page(result: object) -> str:
    from exactsink.reports import pages

    return pages.page(result)


def fragment(result: object) -> str:
    from exactsink.reports import pages

    return pages.fragment(result)


def csv(limit: object, digits: int | None) -> str:
    assert isinstance(limit, Limit)
    return limit_csv(limit, digits)


def latex(limit: object, iterations: int) -> str:
    assert isinstance(limit, Limit)
    return latex_document(limit, iterations)
