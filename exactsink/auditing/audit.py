"""The public `audit`."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import to_rational
from exactsink.auditing.battery import drawn_cases, fixed_cases
from exactsink.auditing.campaign import Campaign, is_accepted
from exactsink.auditing.cases import Case
from exactsink.auditing.judgement import WRONG
from exactsink.auditing.precision import PRECISIONS, Standard
from exactsink.auditing.regression_test import regression_test
from exactsink.auditing.results import AuditResult, Finding, limit_matrix
from exactsink.auditing.saved import audit_saved
from exactsink.auditing.subjects import CommandSubject, PythonSubject, Subject
from exactsink.errors import InputError, Interrupted, require_choice, require_count
from exactsink.formats import as_problem
from exactsink.iteration.walk import Progress
from exactsink.problem import Problem

DEFAULT_TIME_LIMIT = 8
KINDS = (
    "not-finite", "negative", "structural-zero", "not-a-scaling", "false-success", "impossible-success",
    "far-from-limit", "changed-input", "layout", "earlier-calls", "units", "wrong-iterate", "malformed",
    "not-converged", "not-an-iterate", "exception", "crash", "hang", "unknown-convention",
)  # fmt: skip


def audit(
    target: str | Callable[..., Any] | None = None,
    problems: Iterable[Any] | Problem | str = (),
    *,
    command: str | Sequence[str] | None = None,
    result: Any = None,
    dtype: str | None = None,
    tolerance: float | str | None = None,
    absolute: bool = False,
    seed: int = 0,
    square: bool = False,
    unit_targets: bool = False,
    positive: bool = False,
    stepwise: bool = False,
    battery: bool = True,
    accept: Iterable[str] = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> AuditResult:
    """Audit a function `f(A, r, c)` (itself, by name or as an adapter), a `command`, or a saved `result`.

    `problems` join the battery; a result needs exactly one. `tolerance` is relative to the total of the
    targets, unless `absolute`. `square`, `unit_targets` and `positive` narrow the battery to what the
    subject supports. `stepwise` says that a command takes "iterations". `accept` lists known findings.
    """
    if sum(given is not None for given in (target, command, result)) != 1:
        raise InputError("an audit needs exactly one subject. Give a TARGET, --command or --result.")
    own = [
        as_problem(given) for given in ([problems] if isinstance(problems, Problem | str | os.PathLike) else problems)
    ]
    accepted = [accept] if isinstance(accept, str) else list(accept)
    for name in accepted:
        require_choice("an accepted finding", str(name).partition(":")[0], KINDS)
    dtype = dtype if dtype is None or isinstance(dtype, str) else np.dtype(dtype).name
    if dtype is not None:
        require_choice("dtype", dtype, PRECISIONS if result is not None else ("float64", "float32"))
    allowed = None if tolerance is None else _positive("tolerance", tolerance)
    if result is not None:
        return audit_saved(result, own, dtype, allowed, absolute, accepted)

    seed, seconds = require_count("seed", seed, 0, 2**63), min(_positive("time limit", time_limit), 1e6)
    subject = _subject(target, command, stepwise, seconds)
    try:
        traits, precision = subject.traits, PRECISIONS[dtype or "float64"]
        subject.traits = traits = replace(
            traits, square=traits.square or square, unit_targets=traits.unit_targets or unit_targets, positive=positive
        )
        standard = Standard(precision, allowed or traits.tolerance or precision.tolerance, absolute or traits.absolute)
        cases = [Case.rounding(problem, precision.name, is_thorough=True) for problem in own]
        if not all(case.suits(traits) for case in cases):
            raise InputError("a problem is not square, unit-target or positive as the subject needs. Leave it out.")
        if not cases and not battery:
            raise InputError("without the battery there is nothing to try. Give a PROBLEM.")
        options = {
            "command": command, "dtype": dtype, "tolerance": allowed, "absolute": absolute, "seed": seed,
            "square": square, "unit_targets": unit_targets, "positive": positive, "stepwise": stepwise,
        }  # fmt: skip
        campaign, given = Campaign(subject, standard, seed), {name: value for name, value in options.items() if value}
        try:
            if battery:
                campaign.run(
                    [*fixed_cases(precision, traits), *cases], [*drawn_cases(precision, traits, seed)], progress
                )
            else:
                campaign.run(cases, [], progress)
        except KeyboardInterrupt:
            partial = _result(campaign, target, given, accepted)
            raise Interrupted(replace(partial, doubts=("It was interrupted.", *partial.doubts))) from None
        return _result(campaign, target, given, accepted)
    finally:
        subject.forget()


def _subject(target: Any, command: str | Sequence[str] | None, stepwise: bool, seconds: float) -> Subject:
    if command is not None:
        return CommandSubject(command, stepwise, seconds)
    if not callable(target) and not isinstance(target, str):
        raise InputError(f"a {type(target).__name__} is no subject. Give a function, or its name as file.py:function.")
    return PythonSubject(target, seconds)


def _positive(name: str, value: float | str) -> float:
    try:
        if 1e-300 < (number := to_rational(value)) < 1e300:
            return float(number)
    except InputError:
        pass
    raise InputError(f"the {name} is out of range. Give a positive number.")


def _result(campaign: Campaign, target: Any, options: dict[str, Any], accepted: list[str]) -> AuditResult:
    findings = [
        Finding(
            id=found.id,
            kind=found.fault.kind,
            severity=found.fault.severity,
            problem=found.case.problem,
            evidence=found.fault.evidence,
            cases=campaign.counts[group],
            accepted=is_accepted(found, accepted),
            returned=found.outcome.matrix,
            warnings=found.outcome.warnings,
            answer=found.case.limit.answer if found.expected is None else "The certified iterate is:",
            expected=limit_matrix(found.case.limit) if found.expected is None else found.expected,
            test=regression_test(found, target, options)
            if found.fault.severity == WRONG or found.fault.kind in ("hang", "crash")
            else None,
        )
        for group, found in campaign.sightings.items()
    ]
    standard, convention = campaign.standard, campaign.prober.convention
    return AuditResult(
        subject=campaign.subject.traits.name,
        dtype=standard.precision.name,
        tolerance=standard.tolerance,
        absolute=standard.is_absolute,
        seed=campaign.seed,
        cases=len(campaign.tried),
        solved=len(campaign.solved),
        findings=tuple(sorted(findings, key=lambda found: (found.severity != WRONG, KINDS.index(found.kind)))),
        doubts=tuple(campaign.doubts(accepted)),
        notes=tuple(campaign.notes),
        convention=None if convention is None else str(convention),
        traces=tuple(campaign.traces),
    )
