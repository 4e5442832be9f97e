"""Small certificates to tamper with: honest ones cut down to a few statements, and ones put together from nothing."""

import json
from fractions import Fraction
from functools import cache

import exactsink
from exactsink.certificates import checker

# Row 1 starts near 2 and falls to 3/2, so for a while it is wrongly ahead of row 3, which stays at 7/4.
LATE = ("1 1000 0; 0 1 0; 0 0 1", None, "3/2,1/2,7/4")


@cache
def _text(problem, options):
    return exactsink.certify(exactsink.Problem(*problem), **dict(options)).text


def honest(problem, keep="", **options):
    """With the required statements, and those named in `keep`."""
    problem = (problem,) if isinstance(problem, str) else problem
    document = json.loads(_text(problem, tuple(({"iterations": 1} | options).items())))
    keys = ["blocks", "p_star", "scalability", *keep.split()]
    document["statements"] = {key: document["statements"][key] for key in keys}
    witnesses = [checker.WITNESS_OF[key] for key in keys if key in checker.WITNESS_OF]
    document["witnesses"] = {key: document["witnesses"][key] for key in witnesses}
    return document


def changed(document, path, value):
    """With `value` at a path such as "statements.limit.0.lower"."""
    document = holder = json.loads(json.dumps(document))
    *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in way:
        holder = holder[key]
    holder[last] = value
    return document


def stating(document, **statements):
    return document | {"statements": document["statements"] | statements}


def box(low, high=None):
    return {"lower": str(low), "upper": str(low if high is None else high)}


def block(ratio, *parts):
    """Each part is its rows and its columns."""
    rows, cols = (sorted(line for part in parts for line in part[side]) for side in (0, 1))
    return {"rows": rows, "cols": cols, "ratio": str(ratio), "parts": [{"rows": i, "cols": j} for i, j in parts]}


def with_blocks(matrix, scalability, blocks, flow):
    """For targets of 1. `flow` is a matrix, with a dot where it has no entry."""
    cells = [row.split() for row in matrix.split(";")]
    ratios = {i: each["ratio"] for each in blocks for i in each["rows"]}
    amounts = [[i, j, a] for i, row in enumerate(flow.split(";")) for j, a in enumerate(row.split()) if a != "."]
    return {
        "schema": "exactsink.certificate/1",
        "problem": {"matrix": cells, "rows": ["1"] * len(cells), "cols": ["1"] * len(cells[0])},
        "statements": {
            "blocks": blocks,
            "p_star": [ratios.get(i, "0") for i in range(len(cells))],
            "scalability": scalability,
        },
        "witnesses": {"flow": amounts},
    }


def with_formula(terms, left, sign, right, problem="1 9; 3 1", iteration=20, **more):
    """A counterexample. A term that is a number stands for that constant."""
    listed = [term if isinstance(term, dict) else {"op": "numbers", "values": [str(Fraction(term))]} for term in terms]
    claim = {
        "name": "made-up",
        "hypotheses": [],
        "from": 0,
        "terms": listed,
        "relation": {"left": left, "sign": sign, "right": right},
        "iteration": iteration,
        "position": 0,
    }
    document = honest(problem, "iterates", iterations=20) | {"schema": "exactsink.certificate/2"}
    return stating(document, counterexamples=[claim | more])


def op(name, *operands, **details):
    return {"op": name, **({"of": list(operands)} if operands else {}), **details}
