"""The limit matrix as a table to save."""

from fractions import Fraction

from exactsink.arithmetic.enclosure import Enclosure, as_enclosure, point
from exactsink.errors import require_count
from exactsink.formats.writing import table_csv
from exactsink.limits.limit import Limit

_DEFAULT_DIGITS = 15


def limit_csv(limit: Limit, digits: int | None = None) -> str:
    shown = min(_DEFAULT_DIGITS, limit.digits) if digits is None else require_count("digits", digits, 1, limit.digits)
    return table_csv(limit.problem, ((i, j, _decimal(value, shown)) for (i, j), value in limit.N_star.items()))


def _decimal(value: Fraction | Enclosure, digits: int) -> str:
    """Never a fraction, which a spreadsheet would take for a date."""
    mantissa, e, exponent = point(as_enclosure(value).midpoint).rounded(digits).pop().partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
