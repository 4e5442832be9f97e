import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import islice
from pathlib import Path

import numba
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactsink
from exactsink import Problem
from exactsink.arithmetic.compile_notice import on_compile
from exactsink.arithmetic.double_doubles import rounded
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import objects
from exactsink.claims import Run, claim, divergence, l1, log
from exactsink.iteration import half_steps
from exactsink.iteration.machine import Machine
from exactsink.iteration.steps import ball_steps
from exactsink.iteration.windows import Constants, StepWindow
from exactsink.strategies import problems

H = "1 1 1; 1 0 0; 1 0 0"


def assert_contains_balls(problem, last, length=8192):
    """Both the double-double iterates and the intervals that claims see hold the 300-bit balls."""
    *_, window = Machine(problem.core).windows(last, length)
    truth, found = next(islice(ball_steps(problem.core, 300), last, None)), window.step(-1)
    with precision(400):
        for name in ("x", "y", "x_next", "p", "q"):
            for outer, inner in zip(getattr(found, name), getattr(truth, name), strict=True):
                assert outer.contains(inner) and outer.rel_accuracy_bits() > 65, name
    run, constants = Run(problem), Constants()
    coarse, fine = window.ending(2).evaluator(constants), StepWindow([truth], 300).evaluator(constants)
    logs = [log(run.x), log(run.y), log(run.N), log(run.M)]
    # Outside this range an interval may be undefined, and balls take over. The entries' range does not settle it.
    marginals = [fine(value).enclosure(0, at) for value in (run.p, run.q, run.p_star) for at in range(len(value))]
    in_range = all(Fraction(1, 2**900) < each.lower and each.upper < 2**900 for each in marginals)
    for value in [
        *logs,
        run.p,
        run.q,
        run.N,
        run.M,
        run.log_capacity,
        divergence(run.p, run.p_star),
        divergence(run.N, run.M),
    ]:
        for position in range(min(len(value), 30)):
            outer, inner = coarse(value).enclosure(1, position), fine(value).enclosure(0, position)
            if outer is None:
                assert not in_range and all(value is not other for other in logs)
            else:
                assert outer.lower <= inner.upper and inner.lower <= outer.upper
                assert inner in outer or inner.lower <= 0 == outer.lower
                if any(value is other for other in (*logs, run.p, run.N)):
                    assert outer.width <= (abs(inner.upper) + 1) / 10**14


@pytest.mark.parametrize("example", ["two-blocks", "triangular", "rectangular-fractions"])
def test_contains_balls_after_100000_iterations(example):
    assert_contains_balls(exactsink.load(f"example:{example}"), 100_000)


@settings(max_examples=60)
@given(problems(max_exponent=300, max_target_exponent=20), st.integers(0, 300), st.sampled_from([2, 7, 8192]))
def test_contains_balls_over_the_range_of_a_double(problem, last, length):
    assert_contains_balls(problem, last, length)


def test_a_marginal_below_the_range_is_left_to_balls():
    problem = Problem("1 0; 1 1e17; 0 1e-289")
    assert_contains_balls(problem, 0)
    exactsink.check(problem, 5, claims="headline", arithmetic="machine").assert_holds()


@given(problems(max_size=4, max_exponent=1000, max_target_exponent=500), st.integers(0, 40))
def test_contains_balls_beyond_the_range_of_a_double(problem, last):
    assert_contains_balls(problem, last)


@pytest.mark.parametrize("shape", [(2, 3000), (23, 18), (9, 700)])
@pytest.mark.parametrize("exact_doubles", [True, False])
def test_contains_balls_on_long_rows_and_dense_layouts(shape, exact_doubles):
    rng = np.random.default_rng(0)
    matrix = rng.uniform(1, 2, shape) * 10.0 ** rng.integers(-200, 200, shape) * (rng.random(shape) < 0.9)
    matrix[0, 0] = 5e-324
    assert_contains_balls(Problem(matrix if exact_doubles else [[Fraction(a) / 3 for a in row] for row in matrix]), 25)


def test_exact_ties_are_never_proved_strict_or_refuted():
    for tie in (lambda run: run.p[1] < run.p[2], lambda run: run.p[1] == run.p[2], lambda run: run.p.sum() <= 3):
        assert exactsink.check(H, 50, claims=claim("tie")(tie), arithmetic="machine").verdict == "within-tolerance"


def test_a_false_bound_is_refuted_in_the_middle_of_a_chunk():
    # On [[1, 1], [0, 1]], ‖p_k - p*‖₁ = 1/(k + 1).
    bound = claim("far")(lambda run: l1(run.p - run.p_star) >= Fraction(2, 2 * 123_457 + 1))
    result = exactsink.check("1 1; 0 1", 200_000, claims=bound, arithmetic="machine")
    assert result["far"].counts == {"proved": 123_457, "refuted": 200_001 - 123_457}
    assert result["far"].tightest.iteration == 123_457 and Fraction(1, 123_458) in result["far"].tightest.left
    assert ([stretch.arithmetic for stretch in result.stretches], result.redone) == (["machine"], 0)


def test_what_doubles_cannot_decide_is_redone_in_balls():
    grows = claim("grows")(lambda run: run.x[1] > run.x[1].previous)
    result = exactsink.check(H, 1500, claims=grows, arithmetic="machine")
    assert result.verdict == "proved" and 400 < result.redone < 600
    huge = Problem(H, ["1e400"] * 3, ["1e400"] * 3)
    exactsink.check(huge, 30, arithmetic="machine").assert_holds()


def test_auto_changes_to_machine_for_a_long_run():
    result = exactsink.check(H, 300_000, claims="decrement-bound")
    assert [stretch.arithmetic for stretch in result.stretches] == ["rational", "ball", "machine"]
    assert result["decrement-bound"].counts == {"proved": 300_000}
    assert [found.k for found in exactsink.iterate(H, 10**6, start=10**6 - 1)] == [10**6 - 1, 10**6]


def test_iterates_cross_windows_in_order():
    found = list(exactsink.iterate("1 1; 0 1", 17_000, arithmetic="machine"))
    assert [step.k for step in found] == list(range(17_001))
    assert all(1 + Fraction(1, 2 * k + 2) in found[k].p[0] for k in (0, 1, 8191, 8192, 8193, 8194, 17_000))


def test_costly_claims_are_left_out_and_named(cli, monkeypatch):
    monkeypatch.setattr("exactsink.checking.check._MOST_ENTRIES_FOR_ALL", 4)
    assert "22 claims. Ask with --claim ID or --claim all" in cli("check", H, "--iterations", 2)[1].replace("\n", " ")
    assert len(exactsink.check(H, 2, claims="all").claims) == 28


def test_short_runs_never_load_numba():
    program = "import sys, exactsink; exactsink.check('example:two-blocks'); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_works_where_no_cache_can_be_written(tmp_path):
    """Files stand where the cache folders would go, which stops even root."""
    package = shutil.copytree(
        Path(exactsink.__file__).parent, tmp_path / "exactsink", ignore=lambda *_: ["__pycache__"]
    )
    for folder in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()
    blocked = str(package / "__pycache__")
    program = "import exactsink as e; print(e.__file__, next(e.iterate('1', start=5, arithmetic='machine')).k)"
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": blocked, "XDG_CACHE_HOME": blocked}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == [str(package / "__init__.py"), "5"]


def test_entries_below_the_range_of_a_double_are_still_compared():
    positive = claim("positive")(lambda run: run.N > 0)
    vanishes = claim("vanishes")(lambda run: (run.N[0] <= 0).from_iteration(700))
    result = exactsink.check(H, 800, claims=[positive, vanishes], arithmetic="machine")
    assert (result["positive"].counts, result["vanishes"].counts) == ({"proved": 801}, {"refuted": 101})


def test_the_enclosure_of_an_iteration_does_not_depend_on_its_window():
    problem = Problem(np.random.default_rng(0).uniform(1, 2, (2, 3000)))
    run, found = Run(problem), set()
    for last, length in ((3, 2), (3, 8192), (300, 7), (300, 8192)):
        window = next(window for window in Machine(problem.core).windows(last, length) if 3 in window.ks)
        evaluate, row = window.evaluator(Constants()), 3 - window.first
        found.add(tuple(evaluate(value).enclosure(row, 0) for value in (run.p, log(run.x), log(run.y), run.N)))
    assert len(found) == 1


@given(st.lists(st.tuples(st.integers(1, 2**64), st.integers(1, 2**64), st.integers(1, 2)), min_size=1))
@example([(2**62 - 1, 2**53 + 1, 1), (2**62, 3, 2), (1, 2**62 - 1, 1), (1, 10**400, 1)])
def test_rationals_are_rounded_within_their_bound(fractions):
    values = objects(mpq(top, bottom) for top, bottom, repeats in fractions for _ in range(repeats))
    for value, high, low, exponent in zip(values, *rounded(values), strict=True):
        assert 1 <= high <= 2 and abs(low) <= high / 2**53
        assert abs((mpq(high) + mpq(low)) * mpq(2) ** int(exponent) / value - 1) < mpq(12, 2**106)


def wide_ranging(shape, density):
    rng = np.random.default_rng(0)
    matrix = rng.uniform(1, 2, shape) * 10.0 ** rng.integers(-200, 200, shape) * (rng.random(shape) < density)
    return Problem(matrix, cols=[10**30] * shape[1])  # the vectors drift, so exponents are folded again and again


def last_iterates(core):
    *_, window = Machine(core).windows(30, 8192)
    return b"".join(array.tobytes() for array in (*window.x, *window.y))


@pytest.mark.parametrize(("shape", "density"), [((530, 20), 0.9), ((20, 530), 0.9), ((200, 300), 0.03)])
def test_several_panels_contain_balls(shape, density, monkeypatch):
    monkeypatch.setattr(half_steps, "_SPARSE_PANEL_ENTRIES", 250)
    assert_contains_balls(wide_ranging(shape, density), 9)


@pytest.mark.parametrize("density", [0.9, 0.3])
def test_threads_and_forks_change_no_bit(density, monkeypatch):
    core = wide_ranging((700, 600), density).core
    monkeypatch.setattr(half_steps, "available_threads", lambda: 1)
    alone = last_iterates(core)
    monkeypatch.setattr(half_steps, "available_threads", lambda: 3)
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(last_iterates, [core] * 3)) == {alone}
    if hasattr(os, "fork"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            assert pool.submit(last_iterates, core).result(timeout=120) == alone


def test_compiling_is_announced_once_and_only_when_it_happens():
    def double(value):
        return 2 * value

    double.__module__, heard = "exactsink.trial", []
    kernel = numba.njit(double)
    with on_compile(lambda: heard.append("compiling")):
        assert (kernel(1), kernel(1.5)) == (2, 3)
    with on_compile(lambda: heard.append("again")):
        assert kernel(2) == 4 and numba.njit(lambda: 1)() == 1
    assert heard == ["compiling"]


def test_without_the_compiler_a_machine_run_stops_with_a_remedy():
    command = [sys.executable, "-m", "exactsink", "check", H, "--arithmetic", "machine"]
    ended = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert ended.returncode == 3 and "NUMBA_DISABLE_JIT" in ended.stdout + ended.stderr
    assert "Traceback" not in ended.stderr
