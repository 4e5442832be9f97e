"""The folders of version 1 were written by release 71dd224."""

import json
import shutil
from pathlib import Path

import pytest

import exactsink
from exactsink.sweeps.summary import Coverage

SAMPLES = Path(__file__).with_name("samples")
OWN = {"claims_file": SAMPLES / "harmonic_rate.py"}
NO_WORKERS = {"scheduler": "never used, since nothing is left to do"}


@pytest.fixture
def sample(tmp_path):
    return lambda name: shutil.copytree(SAMPLES / name, tmp_path / name)


def test_version_1_opens_and_other_options_are_refused(sample):
    options = {"size": 3, "state": sample("version-1"), "claims": "headline"}
    stored = exactsink.sweep(**options, **NO_WORKERS)
    assert (stored.classes, stored.scalability["scalable"], len(stored.notes)) == (17, 6, 1)
    assert "fewer relations of marginal-limit." in str(stored)
    assert stored.extremes["decrement"].value == pytest.approx(1.03972, abs=1e-5)
    for changed in ({"size": 2}, {"iterations": 3}, {"iterations": "all"}, {"claims": "pinsker"}, {"tolerance": 0}):
        with pytest.raises(ValueError, match="other options"):
            exactsink.sweep(**{**options, **changed})


def test_version_1_resumes_to_the_result_of_a_fresh_sweep(sample):
    state, fresh = sample("version-1"), exactsink.sweep(3, claims="headline", jobs=1)
    (state / "rows-6.json").unlink()
    for workers in ({"jobs": 1}, NO_WORKERS):
        resumed = exactsink.sweep(3, claims="headline", state=state, **workers)
        assert resumed.coverage == fresh.coverage
        assert {name: each.rank for name, each in resumed.extremes.items()} == {
            name: each.rank for name, each in fresh.extremes.items()
        }


def test_short_runs_of_version_1_stay_short_and_say_so(sample, cli):
    state = sample("version-1-own-claim")
    whole = exactsink.sweep(3, state=state, **OWN, **NO_WORKERS)
    assert (whole.classes, whole.coverage["harmonic-rate"]) == (17, Coverage(iterations=(3, 5)))
    assert "only to the bound of Theorem 4.1" in str(whole) and "state=DIR" in str(whole)

    # This shard has the matrix on which a longer run would refute the claim.
    released = json.loads((state / "rows-6.json").read_text())
    (state / "rows-6.json").unlink()
    code, out, _ = cli("sweep", "--size", 3, "--claims-file", OWN["claims_file"], "--state", state, "--jobs", 1)
    assert code == 0 and "between 3 and 5" in out and "--state DIR in an empty folder" in out
    rewritten = json.loads((state / "rows-6.json").read_text())
    assert rewritten.keys() == released.keys() and rewritten["iterations"] == released["iterations"]


def test_version_2_opens(sample):
    stored = exactsink.sweep(3, state=sample("version-2"), **OWN, **NO_WORKERS)
    assert (stored.classes, stored.refuted, stored.notes) == (17, 1, ())
    assert stored.account("harmonic-rate") == "refuted on 1; proved for every k on 4; proved on 12, in runs to k = 100"


def test_a_later_version_is_refused(sample):
    options = sample("version-2") / "options.json"
    options.write_text(options.read_text().replace("state/2", "state/3"))
    with pytest.raises(ValueError, match="Upgrade"):
        exactsink.sweep(3, state=options.parent, **OWN)
