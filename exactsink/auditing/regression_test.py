"""A pytest test that shows a finding again. Users' text enters it only as Python literals."""

import keyword
import re
import sys
from collections.abc import Mapping
from typing import Any

from exactsink.auditing.probes import Sighting

_MOST_CELLS = 400


def regression_test(sighting: Sighting, target: Any, options: Mapping[str, Any]) -> str | None:
    cases = [*sighting.earlier, sighting.case]
    if len(cases) == 1 and sighting.case.A.size > _MOST_CELLS:
        return None
    imports, subject = _reference(target)
    arguments = [*subject, *(f"{name}={value!r}" for name, value in options.items())]
    lines = []
    if len(cases) <= 2:
        problems = [f"exactsink.Problem({case.A.tolist()}, {case.r.tolist()}, {case.c.tolist()})" for case in cases]
        lines = ["    problems = [", *(f"        {problem}," for problem in problems), "    ]"]
        arguments += ["problems=problems", "battery=False"]
    name = re.sub(r"\W", "_", sighting.id)
    call = f"    exactsink.testing.assert_correct({', '.join(arguments)})"
    return "\n".join(["import exactsink.testing", *imports, "", "", f"def test_{name}():", *lines, call, ""])


def _reference(target: Any) -> tuple[list[str], list[str]]:
    """The imports and the argument that name the subject."""
    if target is None or isinstance(target, str):
        return [], [] if target is None else [repr(target)]
    module, name = getattr(target, "__module__", None) or "", getattr(target, "__name__", "")
    if getattr(sys.modules.get(module), name, None) is target and all(map(_is_name, [*module.split("."), name])):
        return [f"from {module} import {name}"] * (module != "__main__"), [name]
    return [], [name if _is_name(name) else "your_function"]


def _is_name(text: str) -> bool:
    return text.isidentifier() and not keyword.iskeyword(text)
