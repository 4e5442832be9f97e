"""The public `sweep`."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import replace
from itertools import islice
from typing import Any, Literal

from exactsink.checking.job import DEFAULT_TOLERANCE, read_tolerance
from exactsink.claims.catalogue import Choice, either, select
from exactsink.claims.claim import Claim
from exactsink.errors import InputError, Interrupted, require_count
from exactsink.formats import load
from exactsink.iteration.walk import DEFAULT_ITERATIONS, MAX_ITERATIONS, Progress
from exactsink.problem import Problem
from exactsink.sweeps.executors import executor
from exactsink.sweeps.extremes import is_of_paper
from exactsink.sweeps.results import SweepResult
from exactsink.sweeps.runs import Runs
from exactsink.sweeps.shards import Shard, class_shards, folder_shards, read_shape
from exactsink.sweeps.state import State
from exactsink.sweeps.summary import Summary
from exactsink.sweeps.task import Task, digest, fingerprint, portable
from exactsink.wording import listed, quoted

# The version that wrote state folders of version 1 checked only some of the relations that these claims have.
_WEAKER_IN_VERSION_1 = ("matching-test", "limit-approach", "marginal-limit", "block-limit")


def sweep(
    size: int | str | tuple[int, int] | None = None,
    *,
    folder: str | os.PathLike[str] | None = None,
    iterations: int | Literal["all"] | None = None,
    budget: int | None = None,
    claims: Choice = None,
    claim: Choice = None,
    claims_file: str | os.PathLike[str] | None = None,
    tolerance: Any = DEFAULT_TOLERANCE,
    jobs: int | None = None,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    read: Callable[[str], Problem] = load,
    progress: Progress | None = None,
) -> SweepResult:
    """Check claims on one 0/1 matrix of each class of that `size`, or on each file in a `folder`.

    The paper's claims run to the bound of Theorem 4.1. Others run for at least 100 iterations, and are settled for
    every k where a tail does so. `iterations` sets one length for all claims, or is "all" as in `check`, with its
    `budget` for each problem. The work goes to `jobs` local processes or to a Dask `scheduler`.
    With a `state` folder, a sweep that was stopped resumes. `read` loads the files.
    """
    if (size is None) == (folder is None):
        raise InputError("a sweep needs one thing to go through. Give --size N or --folder DIR.")
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs counts local processes, and --scheduler uses none. Keep one of them.")
    jobs = None if jobs is None else require_count("jobs", jobs, 1, 1024)
    runs = _read_runs(iterations, budget, tolerance)
    chosen = select(either(claims, claim), claims_file)
    packed = tuple(map(portable, chosen))
    if folder is None:
        shape = read_shape(size)
        shards, subject = class_shards(shape), f"classes of size {shape[0]} x {shape[1]}"
    else:
        shards, subject = folder_shards(folder, read), "problems"
    options = {
        "problems": list(shape) if folder is None else digest("".join(shard.id for shard in shards)),
        "claims": {each.id: fingerprint(each) for each in chosen},
        "iterations": runs.iterations,
        "budget": runs.budget,
        "tolerance": str(runs.tolerance),
    }
    store = None if state is None else State(state, options)
    notes: tuple[str, ...] = ()
    if store is not None and store.is_version_1:
        runs, notes = replace(runs, are_all_short=True), _notes_on_version_1(runs, chosen)
    task = Task(packed, runs)

    total, waiting, stopped = Summary(), [], None
    for shard in shards:
        if store is not None and (known := store.load(shard.id)) is not None:
            total += known
        else:
            waiting.append(shard)
    resume = "Start the same sweep again to go on." if store else "With --state DIR, a sweep can resume."
    try:
        if waiting:
            with executor(jobs, scheduler) as (pool, capacity):
                for done, (shard, summary) in enumerate(_finished(pool, capacity, task, waiting), 1):
                    if store is not None:
                        store.save(shard.id, summary)
                    total += summary
                    if progress is not None:
                        progress(len(shards) - len(waiting) + done, len(shards))
    except KeyboardInterrupt:
        raise Interrupted(SweepResult.of(subject, chosen, total, f"Interrupted. {resume}", notes)) from None
    except _WorkerFailed as error:
        stopped = f"{error} {resume}"
    return SweepResult.of(subject, chosen, total, stopped, notes)


def _read_runs(iterations: object, budget: object, tolerance: object) -> Runs:
    if isinstance(iterations, str) and iterations == "all":
        most = None if budget is None else require_count("budget", budget, 1, MAX_ITERATIONS)
        return Runs("all", most, read_tolerance(tolerance))
    if budget is not None:
        raise InputError("--budget limits a run for every k. Add --iterations all, or leave it out.")
    last = None if iterations is None else require_count("iterations", iterations, 0, MAX_ITERATIONS)
    return Runs(last, None, read_tolerance(tolerance))


def _notes_on_version_1(runs: Runs, claims: Sequence[Claim]) -> tuple[str, ...]:
    own = [claim.id for claim in claims if not is_of_paper(claim)]
    weaker = [claim.id for claim in claims if is_of_paper(claim) and claim.id in _WEAKER_IN_VERSION_1]
    notes = []
    if weaker:
        notes.append(
            f"The classes that an earlier version finished were checked on fewer relations of {listed(weaker)}. "
            "To check them all, start again with --state DIR in an empty folder."
        )
    if own:
        notes.append(
            "The state folder was begun by an earlier version, whose worst ratios leave out refuted comparisons."
        )
    if own and runs.iterations is None:
        notes.append(
            f"That version ran {listed(own)} only to the bound of Theorem 4.1, so the whole sweep does. "
            f"For at least {DEFAULT_ITERATIONS} iterations, start again with --state DIR in an empty folder."
        )
    return tuple(notes)


class _WorkerFailed(Exception):
    pass


def _finished(
    pool: Executor, capacity: Callable[[], int], task: Task, shards: Sequence[Shard]
) -> Iterator[tuple[Shard, Summary]]:
    """Only a few shards are out at a time, so memory stays flat. Scrambling evens out their cost over time."""
    queue = iter(sorted(shards, key=lambda shard: digest(shard.id)))
    running: dict[Future[Summary], Shard] = {}
    try:
        while True:
            running |= {
                pool.submit(task, shard): shard for shard in islice(queue, max(3 * capacity() - len(running), 0))
            }
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except InputError:
        raise
    except Exception as error:
        raise _WorkerFailed(f"The workers failed ({type(error).__name__}: {quoted(str(error), 200)}).") from error
