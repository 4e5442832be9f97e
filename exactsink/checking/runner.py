"""One run of claims over the iterations of a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exactsink.arithmetic.enclosure import Enclosure, as_enclosure
from exactsink.arithmetic.precision import precision
from exactsink.checking.history import Sampler, Samples, joined
from exactsink.checking.judging import Judge, observe
from exactsink.checking.results import CheckResult, ClaimResult, Stretch
from exactsink.checking.tally import Record, Tally
from exactsink.claims.claim import Claim, EverSince, FirstSuccess
from exactsink.claims.run import NotApplicable, Run
from exactsink.errors import BudgetExceeded, Interrupted
from exactsink.formulas.evaluation import Evaluator, cost
from exactsink.formulas.nodes import Relation, Value, l1
from exactsink.iteration.iterate import Iterate
from exactsink.iteration.walk import DEFAULT_BITS, Arithmetic, Progress, Walk
from exactsink.iteration.windows import StepWindow, Window
from exactsink.limits.limit import Limit
from exactsink.problem import Problem

# Up to this many operations, a run is short enough to try for proofs of inequalities that are within tolerance.
_SHARPENING_COST = 600_000


@dataclass(frozen=True)
class Job:
    claims: Sequence[Claim]
    iterations: int
    arithmetic: Arithmetic
    tolerance: Fraction
    left_out: tuple[str, ...] = ()
    # Only the verdicts are wanted: no history, no last iterate, and no effort on what is within tolerance.
    is_bare: bool = False


@dataclass(frozen=True)
class _State:
    """All that is established. It is replaced whole after each window."""

    tallies: tuple[Tally, ...]
    window: Window | None = None
    stretches: tuple[Stretch, ...] = ()
    redone: int = 0
    initial_divergence: Enclosure | None = None
    samples: tuple[Samples, ...] = ()

    @property
    def next_iteration(self) -> int:
        return self.stretches[-1].last + 1 if self.stretches else 0


def run_job(problem: Problem, job: Job, progress: Progress | None = None) -> CheckResult:
    if not problem.core.size:
        reason = "needs an entry on lines with positive targets"
        claims = tuple(
            ClaimResult(c.id, c.source, "not-applicable", {"not-applicable": 1}, reason=reason) for c in job.claims
        )
        return CheckResult(
            Limit(problem), 0, job.iterations, None, None, None, None, claims, (), (), 0, None, job.tolerance
        )
    runner = _Runner(problem, job)
    stopped = None
    try:
        try:
            runner.advance(progress)
            runner.finish()
        except BudgetExceeded as error:
            stopped = str(error)
        return runner.result(stopped)
    except KeyboardInterrupt:
        raise Interrupted(runner.result("Interrupted. Everything shown was checked.")) from None


class _Runner:
    def __init__(self, problem: Problem, job: Job) -> None:
        self.problem, self.job, self.run = problem, job, Run(problem)
        self.observers: dict[str, list[FirstSuccess | EverSince]] = {}
        self.state = _State(tuple(map(self._prepare, job.claims)))
        self.cost = cost(
            value for tally in self.state.tallies if tally.claim.at == "each" for value in self._values(tally)
        )
        self.walk = Walk(problem.core, job.arithmetic)
        is_short = self.cost * job.iterations <= _SHARPENING_COST and job.arithmetic.name != "machine"
        self.judge = Judge(self.walk, job.tolerance, sharpen=is_short and not job.is_bare)
        self.bits = max(job.arithmetic.bits, DEFAULT_BITS)

    def advance(self, progress: Progress | None) -> None:
        with precision(self.bits):
            initial = self.judge.constants.at(self.bits)(self.run.initial_divergence).enclosure(0, 0)
        tallies = tuple(self.judge.once(tally) if tally.claim.at == "once" else tally for tally in self.state.tallies)
        self.state = replace(self.state, tallies=tallies, initial_divergence=initial)
        each = [
            (tally.claim.id, relation) for tally in tallies if tally.claim.at == "each" for relation in tally.records
        ]
        sampler = None if self.job.is_bare else Sampler(self.run, self.job.iterations, each)
        for window in self.walk.windows(self.job.iterations, self.cost):
            state, first, last = self.state, self.state.next_iteration, int(window.ks[-1])
            evaluator = window.evaluator(self.judge.constants)
            tallies, redone = self._judge("each", window, evaluator, first)
            samples = state.samples + (sampler.sample(window.ks, first, evaluator) if sampler else ())
            stretches = (*state.stretches, Stretch(window.arithmetic, first, last))
            if state.stretches and state.stretches[-1].arithmetic == window.arithmetic:
                stretches = (*state.stretches[:-1], replace(state.stretches[-1], last=last))
            self.state = _State(tallies, window, stretches, state.redone + redone, initial, samples)
            if progress is not None:
                progress(last, self.job.iterations)

    def finish(self) -> None:
        if self.state.window is not None:
            window = self.state.window.tail()
            tallies, _ = self._judge("last", window, window.evaluator(self.judge.constants), int(window.ks[-1]))
            self.state = replace(self.state, tallies=tallies)

    def result(self, stopped: str | None) -> CheckResult:
        state, marginal, distance = self.state, None, None
        if state.window is not None and not self.job.is_bare:
            step = state.window.step(-1)
            marginal = [as_enclosure(value) for value in Iterate.of(self.problem, step).p]
            evaluator = StepWindow([step], self.bits, exactly=step.bits is None).evaluator(self.judge.constants)
            with precision(self.bits):
                distance = evaluator(l1(self.run.p - self.run.p_star)).enclosure(0, 0)
        return CheckResult(
            limit=Limit(self.problem),
            iterations=max(state.next_iteration - 1, 0),
            requested=self.job.iterations,
            stopped=stopped,
            marginal=marginal,
            distance=distance,
            initial_divergence=state.initial_divergence,
            claims=tuple(tally.result(self._is_cut_short(tally, stopped)) for tally in state.tallies),
            left_out=self.job.left_out,
            stretches=state.stretches,
            redone=state.redone,
            fixed_point=self.walk.fixed_point,
            tolerance=self.job.tolerance,
            history=joined(state.samples),
        )

    def _is_cut_short(self, tally: Tally, stopped: str | None) -> bool:
        return stopped is not None and any(relation.start <= self.job.iterations for relation in tally.records)

    def _prepare(self, claim: Claim) -> Tally:
        try:
            items = claim(self.run)
        except NotApplicable as unmet:
            return Tally(claim, unmet=str(unmet))
        self.observers[claim.id] = [item for item in items if not isinstance(item, Relation)]
        relations = [
            replace(
                item,
                text=item.text or claim.formula or claim.id,
                start=max(item.start, claim.start, any(value.looks_back for value in item.values)),
            )
            for item in items
            if isinstance(item, Relation)
        ]
        observations = dict.fromkeys(item.name for item in self.observers[claim.id])
        return Tally(claim, dict.fromkeys(relations, Record()), observations=observations)

    def _values(self, tally: Tally) -> list[Value]:
        due = [relation for relation in tally.records if relation.start <= self.job.iterations]
        due += [item.relation for item in self.observers.get(tally.claim.id, []) if isinstance(item, EverSince)]
        return [value for relation in due for value in relation.values]

    def _judge(self, at: str, window: Window, evaluator: Evaluator, first: int) -> tuple[tuple[Tally, ...], int]:
        due = [tally for tally in self.state.tallies if tally.claim.at == at]
        judged, redone = self.judge.judge(due, window, evaluator, first)
        updated = {}
        for tally in judged:
            for item in self.observers.get(tally.claim.id, []):
                tally = observe(tally, item, window.ks, evaluator, first)
            updated[tally.claim.id] = tally
        return tuple(updated.get(tally.claim.id, tally) for tally in self.state.tallies), redone
