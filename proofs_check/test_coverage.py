import json

import pytest

import exactsink
from exactsink.strategies import problems
from proofs_check.checking import SECTIONS, check_drawn


def test_every_claim_belongs_to_a_section(cli):
    listed = [claim["id"] for claim in json.loads(cli("claims", "--json")[1])["claims"]]
    assert sorted(listed) == sorted(id for ids in SECTIONS.values() for id in ids)


def test_a_claim_that_never_applies_fails_the_suite():
    with pytest.raises(AssertionError, match="never applicable"):
        check_drawn(["decrement-bound"], (problems(max_size=2, scalability="scalable"), {"iterations": 1}))
    assert exactsink.check("1", claims="decrement-bound").verdict == "not-applicable"
