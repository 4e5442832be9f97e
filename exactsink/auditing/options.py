"""Checking the options of an audit, and making a promise of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import to_rational
from exactsink.auditing.precision import PRECISIONS
from exactsink.auditing.promise import ARRAYS, INPUTS, NORMS, RETURNS, Promise
from exactsink.errors import InputError, require_choice, require_count

_MOST_STEPS = 10_000
_CHOICES = {"input": INPUTS, "returns": RETURNS, "arrays": ARRAYS, "norm": NORMS, "dtype": tuple(PRECISIONS)}
_NUMBERS = ("temperature", "max_logit", "floor", "tolerance")


def make_promise(base: Promise, absolute: bool, **options: Any) -> Promise:
    """`base`, which is an adapter's own promise if there is one, with the options that were given."""
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    if absolute and given.setdefault("norm", "absolute") != "absolute":
        raise InputError("--absolute and --norm disagree. Give one of them.")
    if "dtype" in given:
        given["dtype"] = _format_name(given["dtype"])
    for name, value in given.items():
        if name in _CHOICES:
            require_choice(name, value, _CHOICES[name])
        elif name in _NUMBERS:
            given[name] = positive_number(name.replace("_", " "), value)
        elif name == "steps":
            given[name] = require_count(name, value, 1, _MOST_STEPS)
        else:
            given[name] = bool(value)
    promise = replace(base, **given)
    if promise.unit_targets and promise.uniform_targets:
        raise InputError("targets cannot be both 1 and uniform. Give --unit-targets or --uniform-targets.")
    if promise.temperature is not None and not promise.takes_logarithms and promise.returns != "potentials":
        raise InputError("a matrix has no temperature. Add --input logits or --input cost.")
    if promise.max_logit is not None and not promise.takes_logarithms:
        raise InputError("a matrix has no logits to bound. Add --input logits or --input cost.")
    limits = promise.precision
    if not limits.smallest_normal * 4 <= abs(promise.divisor) <= limits.largest / 1000:
        raise InputError(f"at that temperature, {limits.name} cannot hold ordinary logits. Check --temperature.")
    return promise


def positive_number(name: str, value: float | str) -> float:
    try:
        if 1e-300 < (number := to_rational(value)) < 1e300:
            return float(number)
    except InputError:
        pass
    raise InputError(f"the {name} is out of range. Give a positive number.")


def _format_name(dtype: Any) -> str:
    """Of a name, or a type of NumPy, PyTorch or JAX."""
    if isinstance(dtype, str):
        return dtype
    try:
        return str(np.dtype(dtype).name)
    except TypeError:
        return str(dtype).removeprefix("torch.")
