"""Choosing the arithmetic for each stretch of a run, and finer ones where a comparison needs them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from exactsink.arithmetic.balls import to_balls
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Indices
from exactsink.errors import BudgetExceeded, InputError, require_choice, require_count
from exactsink.iteration.steps import Step, ball_steps, is_fixed_point, rational_steps
from exactsink.iteration.windows import StepWindow, Window
from exactsink.problem import Core

# Called with the work done and the work in all.
Progress = Callable[[int, int], None]

ARITHMETICS = ("auto", "rational", "ball", "machine")
MAX_ITERATIONS = 10**12
DEFAULT_BITS = 128
MAX_BITS = 1 << 20
# Precision is raised by itself up to here.
HIGHEST_RAISED_BITS = 8192

_RATIONAL_BITS = 1 << 18
_CHEAP_RATIONAL_BITS = 1 << 11
# In entries times iterations.
_CHEAP_RATIONAL_WORK = 1000
_MOST_REPLAY_WORK = 30_000_000
# Operations on single numbers in one chunk: enough to hide Python's overhead, few enough to stay small.
_BALL_CHUNK_COST = 200_000
_MACHINE_CHUNK_COST = 3_000_000
# From here on, a run in balls takes longer than loading the compiled code.
_LONG_RUN_COST = 6_000_000


@dataclass(frozen=True)
class Arithmetic:
    """What the user asked for. A precision given with "ball" is kept; otherwise it is where to start."""

    name: str = "auto"
    precision: int | None = None

    def __post_init__(self) -> None:
        require_choice("arithmetic", self.name, ARITHMETICS)
        if self.precision is not None:
            object.__setattr__(self, "precision", require_count("precision", self.precision, 2, MAX_BITS))
        if self.precision is not None and self.name == "machine":
            raise InputError("the machine arithmetic has a fixed precision. Leave out --precision, or use balls.")

    @property
    def bits(self) -> int:
        return self.precision or DEFAULT_BITS

    @property
    def higher_bits(self) -> list[int]:
        if self.name == "ball" and self.precision is not None:
            return []
        return [bits for bits in (DEFAULT_BITS, 512, 2048, HIGHEST_RAISED_BITS) if bits > self.bits]


class Walk:
    """One pass over the iterations of a problem."""

    def __init__(self, core: Core, arithmetic: Arithmetic) -> None:
        if not core.size:
            raise InputError(
                "no entry lies on a row and a column with positive targets, so there is nothing to iterate."
            )
        self.core, self.arithmetic = core, arithmetic
        # The first k at which exact iterates were seen to stop changing.
        self.fixed_point: int | None = None
        self._replays: dict[int, tuple[Iterator[Step], list[Step]]] = {}

    def steps(self) -> Iterator[Step]:
        last = None
        for last in self._rational_steps():
            yield last
        if last is None:
            yield from ball_steps(self.core, self.arithmetic.bits)
        else:
            with precision(self.arithmetic.bits):
                x = to_balls(last.x_next)
            yield from ball_steps(self.core, self.arithmetic.bits, last.k + 1, x)

    def windows(self, last: int, cost: int) -> Iterator[Window]:
        """Iterations 0 to `last`, for formulas of the given cost. Each window repeats the end of the one before."""
        core = self.core
        length = self.ball_window_length(cost)
        if not self.uses_machine(last, cost):
            yield from self._step_windows(islice(self.steps(), last + 1), length)
            return
        done = -1
        for window in self._step_windows(islice(self._rational_steps(), last + 1), length):
            done = int(window.ks[-1])
            yield window
        if done < last:
            from exactsink.iteration.machine import Machine

            length = min(max(_MACHINE_CHUNK_COST // (cost + core.pattern.n + core.pattern.m), 2), 8192)
            yield from (window for window in Machine(core).windows(last, length) if window.ks[-1] > done)

    def ball_window_length(self, cost: int) -> int:
        return min(max(_BALL_CHUNK_COST // (cost + self.core.size), 1), 512)

    def uses_machine(self, last: int, cost: int) -> bool:
        if self.arithmetic != Arithmetic("auto"):
            return self.arithmetic.name == "machine"
        return last * (cost + 2 * self.core.size + 40) >= _LONG_RUN_COST

    def finer(self, window: Window) -> list[tuple[int, bool]]:
        """The ways to redo iterations of `window`, in order: a precision, and whether they are exact."""
        arithmetic = self.arithmetic
        if window.arithmetic == "rational":
            return [(bits, True) for bits in (arithmetic.bits, *arithmetic.higher_bits)]
        affordable = int(window.ks[-1]) * self.core.size <= _MOST_REPLAY_WORK
        in_place = [DEFAULT_BITS] * (window.arithmetic == "machine")
        return [(bits, False) for bits in in_place + arithmetic.higher_bits * affordable]

    def redo(self, window: Window, rows: Indices, bits: int, exactly: bool) -> Window:
        if exactly or (window.arithmetic == "machine" and bits == DEFAULT_BITS):
            return StepWindow([window.step(row) for row in rows], bits, exactly)
        return StepWindow([self._replay(bits, k) for k in window.ks[rows].tolist()], bits)

    def _rational_steps(self) -> Iterator[Step]:
        core, name = self.core, self.arithmetic.name
        if name == "rational":
            steps = rational_steps(core, _RATIONAL_BITS)
        elif name == "auto" and core.size <= _CHEAP_RATIONAL_WORK:
            steps = islice(rational_steps(core, _CHEAP_RATIONAL_BITS), _CHEAP_RATIONAL_WORK // core.size)
        else:
            return
        try:
            for step in steps:
                if self.fixed_point is None and is_fixed_point(core, step):
                    self.fixed_point = step.k
                yield step
        except BudgetExceeded:
            if name == "rational":
                raise

    def _step_windows(self, steps: Iterator[Step], length: int) -> Iterator[Window]:
        bits = self.arithmetic.bits
        earlier: list[Step] = []
        held: list[Step] = []
        try:
            for step in steps:
                if held and (step.bits != held[0].bits or len(held) >= _window_length(held[-1], length)):
                    yield StepWindow([_like(before, held[0]) for before in earlier] + held, bits)
                    earlier, held = held[-1:], []
                held.append(step)
        except BudgetExceeded:
            if held:
                yield StepWindow(earlier + held, bits)
            raise
        if held:
            yield StepWindow([_like(before, held[0]) for before in earlier] + held, bits)

    def _replay(self, bits: int, k: int) -> Step:
        """Iteration k from the start at a higher precision. Requests rise, so all of them cost one pass."""
        if bits not in self._replays or self._replays[bits][1][0].k > k:
            steps = ball_steps(self.core, bits)
            self._replays[bits] = steps, [next(steps)]
        steps, recent = self._replays[bits]
        while recent[-1].k < k:
            recent[:] = recent[-1], next(steps)
        return recent[k - recent[0].k]


def _window_length(step: Step, length: int) -> int:
    """Long rationals go a few at a time, so that progress shows and Ctrl-C loses little."""
    if step.bits is not None:
        return length
    return min(length, max(1, 100_000 // max(value.denominator.bit_length() for value in step.q)))


def _like(step: Step, model: Step) -> Step:
    """`step` in the arithmetic of `model`."""
    if step.bits is not None or model.bits is None:
        return step
    with precision(model.bits):
        vectors = {name: to_balls(getattr(step, name)) for name in ("x", "y", "x_next", "p", "q")}
    return replace(step, bits=model.bits, **vectors)  # type: ignore[arg-type]
