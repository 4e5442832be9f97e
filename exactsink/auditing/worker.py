"""The process in which a Python subject runs, so that its crashes, hangs and state stay there.

It reads pickles from its parent: the search path, the target, and then calls. It answers each of the last two.
"""

import inspect
import os
import pickle
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module, metadata
from typing import Any

import numpy as np

from exactsink.auditing.adapters import ADAPTERS
from exactsink.auditing.calls import Call, Outcome, Traits, read_return
from exactsink.errors import InputError
from exactsink.user_code import error_text, run_file
from exactsink.wording import quoted

# For a function whose `iterations` has no default.
_REQUIRED_ITERATIONS = 1000


def serve() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1, 2):  # whatever the subject reads or prints must not touch the conversation
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)

    def answer(value: object) -> None:
        answers.write(pickle.dumps(value))
        answers.flush()

    sys.path[:] = pickle.load(requests)
    try:
        function, traits = _resolve(pickle.load(requests))
        iterations = _iterations_parameter(function, traits.name)
    except (Exception, SystemExit) as error:
        answer(error_text(error))
        return
    answer(replace(traits, has_iterations=iterations is not None))
    required = _REQUIRED_ITERATIONS if iterations is not None and iterations.default is iterations.empty else None
    while requests.peek(1):
        call = pickle.load(requests)
        answer(_run(function, call, required if call.iterations is None else call.iterations))


def _resolve(target: str | bytes) -> tuple[Callable[..., Any], Traits]:
    if isinstance(target, bytes):
        function: Any = pickle.loads(target)
        return function, Traits(getattr(function, "__name__", type(function).__name__))
    if target in ADAPTERS:
        adapter = ADAPTERS[target]
        try:
            import_module(adapter.module)
        except ModuleNotFoundError:
            raise InputError(f"{target} is not installed. Run: pip install {adapter.distribution}") from None
        name = f"{target} ({adapter.distribution} {metadata.version(adapter.distribution)})"
        return adapter.function, replace(adapter.traits, name=name)
    place, _, name = target.rpartition(":")
    if not place:
        raise InputError(
            f"{quoted(target)} is no subject. Give file.py:function, module:function or one of {', '.join(ADAPTERS)}."
        )
    sys.path.append(os.getcwd())
    function = run_file(place) if place.endswith(".py") else import_module(place)
    for part in name.split("."):
        function = getattr(function, part, None)
    if not callable(function):
        raise InputError(f"{place} has no function {quoted(name)}. Check its spelling.")
    return function, Traits(target)


def _iterations_parameter(function: Callable[..., Any], name: str) -> inspect.Parameter | None:
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions often have none
        return None
    try:
        signature.bind(0, 0, 0, **({"iterations": 0} if "iterations" in signature.parameters else {}))
    except TypeError:
        raise InputError(f"{name} cannot be called as f(A, r, c). Wrap it in a function that can.") from None
    return signature.parameters.get("iterations")


def _run(function: Callable[..., Any], call: Call, iterations: int | None) -> Outcome:
    arguments = call.arguments()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = read_return(
                function(*arguments, **({} if iterations is None else {"iterations": iterations})), call.A.shape
            )
        except (Exception, SystemExit) as error:
            outcome = Outcome(failure="exception", message=f"{type(error).__name__}: {error}"[:300])
    before = {"A": call.A, "r": call.r, "c": call.c}
    changed = tuple(
        name for name, after in zip(before, arguments, strict=True) if not np.array_equal(before[name], after)
    )
    return replace(outcome, changed=changed, warnings=tuple(dict.fromkeys(str(w.message)[:200] for w in caught))[:4])
