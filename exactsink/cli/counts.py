"""Numbers of iterations as people type them."""

import re
from fractions import Fraction
from typing import Literal, overload

from exactsink.errors import InputError
from exactsink.wording import quoted

_COUNT = re.compile(r"[+-]?[0-9]{1,30}(\.[0-9]{1,30})?([eE]\+?[0-9]{1,2})?")
_GROUPED = re.compile(r"[0-9]{1,3}(,[0-9]{3})+")


@overload
def read_iterations(text: str | None, allow_all: Literal[False] = False, name: str = ...) -> int | None: ...
@overload
def read_iterations(text: str | None, allow_all: Literal[True], name: str = ...) -> int | Literal["all"] | None: ...
def read_iterations(text: str | None, allow_all: bool = False, name: str = "iterations") -> int | Literal["all"] | None:
    """From 10000, 10,000, 10_000 or 1e4. Whether the number is in range is the library's to say."""
    if text is None:
        return None
    typed = text.strip()
    if allow_all and typed.lower() == "all":
        return "all"
    digits = typed.replace("," if _GROUPED.fullmatch(typed) else "_", "")
    if not _COUNT.fullmatch(digits) or Fraction(digits).denominator != 1:
        others = ", or all" if allow_all else ""
        raise InputError(f"--{name} is {quoted(text)}. Give a whole number such as 500 or 1e4{others}.")
    return int(Fraction(digits))
