"""Checks an exactsink certificate: python checker.py example.json

This file stands alone and computes with integers and fractions only. docs/certificates.md specifies
the format and argues why each check below proves its statement.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import Any

SCHEMA = "exactsink.certificate/1"
MAX_BYTES, MAX_WORK = 20_000_000, 50_000_000
NUMBER = re.compile(r"(-?[0-9]{1,40000})(?:/([0-9]{1,40000})|(?:\.([0-9]{1,40000}))?(?:e(-?[0-9]{1,5}))?)")


class Rejected(ValueError):
    """The certificate does not establish what it states."""


def require(holds: object, reason: str) -> None:
    if not holds:
        raise Rejected(reason)


def fields(value: Any, required: str, optional: str = "") -> Any:
    require(type(value) is dict and set(required.split()) <= set(value), f"expected an object with: {required}")
    require(set(value) <= set(f"{required} {optional}".split()), f"expected no keys but: {required} {optional}")
    return value


def items(value: Any, length: int | None = None) -> list[Any]:
    require(type(value) is list and length in (None, len(value)), "expected a list, or one of another length")
    return list(value)


def index(value: Any, count: int) -> int:
    require(type(value) is int and 0 <= value < count, "an index or a count is out of range")
    return int(value)


def indices(value: Any, count: int) -> list[int]:
    found = [index(each, count) for each in items(value)]
    require(found == sorted(set(found)), "indices must rise")
    return found


class Box:
    """A closed interval of fractions."""

    def __init__(self, low: Fraction | int, high: Fraction | int | None = None) -> None:
        self.low, self.high = Fraction(low), Fraction(low if high is None else high)
        require(self.low <= self.high, "an interval is empty")

    def __add__(self, other: "Box") -> "Box":
        return Box(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Box") -> "Box":
        return Box(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Box") -> "Box":
        corners: list[Fraction] = sorted(a * b for a in {self.low, self.high} for b in {other.low, other.high})
        return Box(corners[0], corners[-1])

    def __truediv__(self, other: "Box") -> "Box":
        require(other.low > 0, "a divisor is not positive")
        return self * Box(1 / other.high, 1 / other.low)

    def __abs__(self) -> "Box":
        return Box(max(self.low, -self.high, Fraction(0)), max(-self.low, self.high))

    def holds(self, other: "Box") -> bool:
        return self.low <= other.low and other.high <= self.high

    def rounded(self, bits: int) -> "Box":
        step = Fraction(2) ** (self.high.numerator.bit_length() - self.high.denominator.bit_length() - bits)
        return Box(self.low // step * step, -(-self.high // step) * step)


def atanh(top: int, bottom: int) -> Box:
    """For 0 <= top/bottom <= 3/5. In units of 2**-128 each floor loses under 3, and the tail is under 1."""
    power, total = (top << 128) // bottom, 0
    for odd in range(1, 181, 2):
        total, power = total + power // odd, power * top * top // (bottom * bottom)
    return Box(Fraction(total, 2**128), Fraction(total + 3 * 90 + 1, 2**128))


LOG_2 = Box(2) * atanh(1, 3)


def log(box: Box) -> Box:
    """log v = e log 2 + 2 atanh((m - 1)/(m + 1)), where v = m 2**e and 1 <= m <= 4."""
    require(box.low > 0, "the argument of a logarithm is not positive")
    ends = []
    for value in (Box(box.low).rounded(130).low, box.rounded(130).high):
        e = value.numerator.bit_length() - value.denominator.bit_length() - 1
        m = value / Fraction(2) ** e
        ends.append(Box(e) * LOG_2 + Box(2) * atanh(m.numerator - m.denominator, m.numerator + m.denominator))
    return Box(ends[0].low, ends[1].high)


Vector = dict[int, Box]
Polynomial = tuple[list[int], int]  # integer coefficients, highest degree first, and their denominator
ONE: Polynomial = [1], 1


class Checker:
    """Each `check_` method verifies one statement and says what it established."""

    def __init__(self, problem: Any) -> None:
        self.work = 0
        fields(problem, "rows cols", "matrix shape entries row_labels col_labels")
        self.rows, self.cols = ([self.number(t) for t in items(problem[side])] for side in ("rows", "cols"))
        n, m = self.n, self.m = len(self.rows), len(self.cols)
        for key, count in (("row_labels", n), ("col_labels", m)):
            require(all(type(name) is str for name in items(problem.get(key, [""] * count), count)), "bad label")
        if "matrix" in problem and "entries" not in problem and "shape" not in problem:
            lines = [items(line, m) for line in items(problem["matrix"], n)]
            cells = {(i, j): self.number(a) for i, line in enumerate(lines) for j, a in enumerate(line)}
        else:
            require("matrix" not in problem and json.dumps(problem["shape"]) == f"[{n}, {m}]", "bad shape")
            cells = self.sparse(problem["entries"])
        require(n and m and min([*cells.values(), *self.rows, *self.cols]) >= 0, "the problem is empty or negative")
        self.pattern = [place for place, a in cells.items() if a]
        # Lines with a target of zero are set aside, and then lines with no entry.
        self.A = {(i, j): Box(a) for (i, j), a in sorted(cells.items()) if a and self.rows[i] and self.cols[j]}
        self.r, self.c = {i: Box(self.rows[i]) for i, _ in self.A}, {j: Box(self.cols[j]) for _, j in self.A}
        self.R, self.C = self.total(self.r.values()), self.total(self.c.values())
        self.p_star: Vector = {}
        self.N: dict[tuple[int, int], Box] = {}
        self.steps: list[tuple[Vector, Vector, Vector]] = []

    def spend(self, *numbers: Fraction | int) -> None:
        """Arithmetic takes time quadratic in the length; a hostile file must not take for ever."""
        self.work += sum(8 + ((v.numerator.bit_length() + v.denominator.bit_length()) // 500) ** 2 for v in numbers)
        require(self.work <= MAX_WORK, "it would take too long to check")

    def number(self, text: Any) -> Fraction:
        if type(text) is not str or not (match := NUMBER.fullmatch(text)):
            raise Rejected('a number is not text of the form "3", "-2/3" or "1.5e-7", or is too long')
        whole, bottom, decimals, exponent = match.groups("")
        # Decimal only carries digits past Python's limit on int(text).
        value = Fraction(int(Decimal(whole + decimals)), int(Decimal(bottom or 1)))
        self.spend(value, scale := Fraction(10) ** (int(exponent or 0) - len(decimals)))
        return value * scale

    def box(self, value: Any, more: str = "") -> Box:
        return Box(self.number(fields(value, f"lower upper {more}")["lower"]), self.number(value["upper"]))

    def sparse(self, value: Any) -> dict[tuple[int, int], Fraction]:
        triples = [items(triple, 3) for triple in items(value)]
        cells = {(index(i, self.n), index(j, self.m)): self.number(a) for i, j, a in triples}
        require(len(cells) == len(triples), "an entry is repeated")
        return cells

    def sums(self, terms: Iterable[tuple[int, Box]]) -> Vector:
        found: Vector = {}
        for key, term in terms:
            found[key] = found[key] + term if key in found else term
            self.spend(found[key].low, found[key].high)
        return found

    def total(self, terms: Iterable[Box]) -> Box:
        return self.sums((0, term) for term in terms).get(0, Box(0))

    def common_denominator(self, numbers: list[Fraction]) -> int:
        common = 1
        for number in numbers:
            self.spend(common := lcm(common, number.denominator))
        return common

    def divergence(self, p: Vector, q: Vector) -> Box:
        return self.total(p[key].rounded(130) * log(p[key] / q[key]) for key in p)

    def l1(self, p: Vector, q: Vector) -> Box:
        return self.total(abs(p[key] - q[key]).rounded(130) for key in p)

    def row_step(self, y: Vector, places: Iterable[tuple[int, int]], targets: Vector) -> Vector:
        return {i: targets[i] / s for i, s in self.sums((i, self.A[i, j] * y[j]) for i, j in places).items()}

    def col_sums(self, x: Vector, places: Iterable[tuple[int, int]]) -> Vector:
        return self.sums((j, self.A[i, j] * x[i]) for i, j in places)

    def check_blocks(self, blocks: Any, flow: Any) -> str:
        part_of: dict[tuple[str, int], int] = {}
        ratios, count = [], 0
        for block in items(blocks):
            ratios.append(self.number(fields(block, "rows cols ratio parts")["ratio"]))
            parts = [fields(part, "rows cols") for part in items(block["parts"])]
            for side, size in (("rows", self.n), ("cols", self.m)):
                lines = [(line, at) for at, part in enumerate(parts) for line in indices(part[side], size)]
                require(parts and all(part[side] for part in parts), "a block or a part is empty")
                require(indices(block[side], size) == sorted(line for line, _ in lines), "parts do not fill a block")
                require(all((side, line) not in part_of for line, _ in lines), "blocks overlap")
                part_of |= {(side, line): count + at for line, at in lines}
            self.p_star |= self.sums((i, Box(self.rows[i] * ratios[-1])) for i in block["rows"])
            count += len(parts)
        require(set(part_of) == {*(("rows", i) for i in self.r), *(("cols", j) for j in self.c)}, "blocks miss lines")
        require(ratios == sorted(set(ratios), reverse=True), "the ratios do not fall")
        require(all(part_of["rows", i] <= part_of["cols", j] for i, j in self.A), "an entry lies below the diagonal")
        self.parts: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        leader, pieces = list(range(self.n + self.m)), len(part_of)
        for i, j in (place for place in self.A if part_of["rows", place[0]] == part_of["cols", place[1]]):
            self.parts[part_of["rows", i]].append((i, j))
            a, b = i, self.n + j
            while leader[a] != a or leader[b] != b:
                leader[a], leader[b] = leader[leader[a]], leader[leader[b]]
                a, b = leader[a], leader[b]
            leader[a], pieces = b, pieces - (a != b)
        require(pieces == count, "a part is not connected")
        amounts = self.sparse(flow)
        require(set(amounts) == {place for part in self.parts for place in part}, "the flow is not on the parts")
        require(all(amount > 0 for amount in amounts.values()), "the flow is not positive")
        for axis, targets in enumerate((self.p_star, self.c)):
            found = self.sums((place[axis], Box(amount)) for place, amount in amounts.items())
            require(all(found[line].holds(targets[line]) for line in targets), "the flow has other marginals")
        self.is_feasible, self.loses_entries = set(ratios) <= {1}, len(amounts) < len(self.A)
        return f"The {len(ratios)} block(s), their ratios and their {count} part(s) are as stated."

    def check_p_star(self, stated: Any) -> str:
        found = [self.p_star.get(i, Box(0)).low for i in range(self.n)]
        require([self.number(value) for value in items(stated, self.n)] == found, "p* differs")
        text = ", ".join(stated)
        return f"p* = ({text})." if len(text) < 200 else "p* is as stated."

    def check_scalability(self, stated: Any) -> str:
        has_empty_line = sum(map(bool, self.rows + self.cols)) > len(self.r) + len(self.c)
        found = "approximately-scalable" if self.loses_entries else "scalable"
        require(stated == (found if self.is_feasible and not has_empty_line else "nonscalable"), "it is otherwise")
        return f"The problem is {stated}."

    def check_blockers(self, blockers: Any) -> str:
        for blocker in items(blockers):
            rows = set(indices(fields(blocker, "rows neighbours violation")["rows"], self.n))
            reached = sorted({j for i, j in self.pattern if i in rows})
            self.work += len(self.pattern) // 20
            need, hold = (self.total(Box(self.rows[i]) for i in rows), self.total(Box(self.cols[j]) for j in reached))
            require(indices(blocker["neighbours"], self.m) == reached, "the rows have other neighbours")
            require(self.number(blocker["violation"]) == need.low - hold.low > 0, "the violation is otherwise")
        return f"The {len(blockers)} listed set(s) of rows are Hall blockers, with the stated violations."

    def check_limit(self, entries: Any, brackets: Any) -> str:
        for places, bracket in zip(self.parts, items(brackets, len(self.parts)), strict=True):
            cols = sorted({j for _, j in places})
            y = dict(zip(cols, map(self.box, items(fields(bracket, "pinned y")["y"], len(cols))), strict=True))
            pinned = index(bracket["pinned"], self.m)
            require(y[pinned].low == y[pinned].high and all(y[j].low > 0 for j in y), "y is not pinned and positive")
            is_exact = all(y[j].low == y[j].high for j in y)
            bits = 64 + max(y[j].low.numerator.bit_length() for j in y)
            for sign, corner in ((1, {j: Box(y[j].low) for j in y}), (-1, {j: Box(y[j].high) for j in y})):
                x = self.row_step(corner, places, self.p_star)
                sums = self.col_sums(x if is_exact else {i: x[i].rounded(bits) for i in x}, places)
                room = (Box(sign) * (self.c[j] - corner[j] * sums[j]) for j in y if j != pinned)
                require(all(box.low >= 0 for box in room), "a bracket is not mapped into itself")
            x = self.row_step(y, places, self.p_star)
            self.N |= {(i, j): self.A[i, j] * x[i] * y[j] for i, j in places}
        for place, entry in zip(sorted(self.N), items(entries, len(self.N)), strict=True):
            require(self.box(entry, "row col").holds(self.N[place]), "an enclosure may miss its entry")
            require((index(entry["row"], self.n), index(entry["col"], self.m)) == place, "an entry is out of place")
        return f"N* has exactly the {len(self.N)} listed nonzero entries, each within its enclosure."

    def check_iterates(self, iterates: Any) -> str:
        require(0 < len(items(iterates)) * len(self.A) * 100 <= MAX_WORK, "there are none, or too many")
        x_true = dict.fromkeys(self.r, Box(1))
        for k, step in enumerate(iterates):
            require(index(fields(step, "k x y p")["k"], len(iterates)) == k, "they are out of order")
            self.spend(*(t.low for side in (self.r, self.c, self.p_star) for t in side.values()), self.C.low)
            sizes = {"x": self.n, "y": self.m, "p": self.n}
            x, y, p = (dict(enumerate(map(self.box, items(step[name], size)))) for name, size in sizes.items())
            y_true = {j: self.c[j] / s for j, s in self.col_sums(x, self.A).items()}
            x_next = self.row_step(y, self.A, self.r)
            p_true = {i: x[i] * self.r[i] / x_next[i] for i in self.r}
            for stated, true in ((x, x_true), (y, y_true), (p, p_true)):
                require(all(stated[at].holds(true.get(at, Box(0))) for at in stated), f"iterate {k} may lie outside")
            self.steps.append(({i: x[i] for i in self.r}, {j: y[j] for j in self.c}, {i: p[i] for i in self.r}))
            x_true = x_next
        return f"x_k, y_k and p_k lie in their enclosures for k = 0 to {len(iterates) - 1}."

    def half_step(self, k: int) -> tuple[Vector, Vector]:
        """x_(k+1), and the column sums q_k of M_k."""
        y = self.steps[k][1]
        x = {i: box.rounded(130) for i, box in self.row_step(y, self.A, self.r).items()}
        return x, {j: y[j] * s for j, s in self.col_sums(x, self.A).items()}

    def decrement(self, k: int) -> Box:
        """log κ_(k-1) - log κ_k for R = C. Both numerators are C."""
        sides = zip((self.r, self.c), self.steps[k], self.steps[k - 1], strict=False)
        return self.total(t[at] * log(now[at] / before[at]) for t, now, before in sides for at in t) / self.R

    def initial_divergence(self) -> Box:
        require(self.N and self.steps, "it needs the limit and the iterates")
        x, y, f = self.half_step(0)[0], self.steps[0][1], self.C / self.R
        return self.total(N.rounded(130) * log(N / (f * x[i] * self.A[i, j] * y[j])) for (i, j), N in self.N.items())

    def check_initial_divergence(self, stated: Any) -> str:
        self.initial = self.box(stated)
        require(self.initial.holds(self.initial_divergence()), "the enclosure may miss it")
        return "D(N* || (C/R) M_0) lies in its enclosure."

    def excesses(self, bound: str) -> Iterator[Fraction]:
        """For each k that `bound` covers, the most by which its smaller side may exceed the larger."""
        is_even, targets = self.R.holds(self.C), [t.low for t in (*self.r.values(), *self.c.values())]
        require(self.steps and (is_even or bound in ("pinsker", "marginal-convergence")), "a hypothesis fails")
        denominator = self.common_denominator(targets)
        n = self.R * Box(denominator) / Box(gcd(*(int(t * denominator) for t in targets)))
        if bound == "initial-divergence":
            yield (self.initial - self.lemma_4_5(n)).high
        for k, (_, _, p) in enumerate(self.steps):
            if bound == "pinsker":
                pairs = [(p, self.p_star), *([(self.r, p), (self.c, self.half_step(k)[1])] if is_even else [])]
                yield max((self.pinsker_floor(a, b) - self.divergence(a, b)).high for a, b in pairs)
            elif bound == "marginal-convergence" and k:
                sides = self.pinsker_floor(p, self.p_star), self.divergence(p, self.p_star)
                yield max((side - self.initial / Box(k)).high for side in sides)
            elif bound == "decrement-bound" and k:
                require(not self.is_feasible, "a hypothesis fails")
                yield (Box(4) / (n * n) - self.decrement(k)).high

    def pinsker_floor(self, p: Vector, q: Vector) -> Box:
        distance = self.l1(p, q)
        return distance * distance / (Box(2) * self.C)

    def lemma_4_5(self, n: Box) -> Box:
        entries = [a.low for a in self.A.values()]
        return Box(2) * self.R * log(n * Box(max(entries) / min(entries)))

    def check_bounds(self, bounds: Any) -> str:
        lines = []
        for bound in fields(bounds, "pinsker", "decrement-bound marginal-convergence initial-divergence"):
            epsilon, found = (self.number(fields(bounds[bound], "epsilon")["epsilon"]), list(self.excesses(bound)))
            require(found and max(found) <= epsilon >= 0, f"{bound} may fail by more than its epsilon")
            open_ones = sum(excess > 0 for excess in found)
            rest = f", and holds to within {bounds[bound]['epsilon']} in the other {open_ones}" * bool(open_ones)
            lines.append(f"{bound} is proved in {len(found) - open_ones} case(s){rest}.")
        return "\n".join(lines)

    def check_errata(self, errata: Any) -> str:
        require((len(self.r), len(self.c)) == (self.n, self.m), "the paper assumes that no line is set aside")
        require(len({erratum["id"] for erratum in items(errata)}) == len(errata), "an erratum is repeated")
        for erratum in errata:
            k = index(fields(erratum, "id iteration")["iteration"], len(self.steps))
            require(self.refutations(k)[erratum["id"]](), f"{erratum['id']} is not refuted there")
        return "\n".join(f"The claim {e['id']} is false on this problem." for e in errata)

    def refutations(self, k: int) -> dict[str, Callable[[], object]]:
        (_, y, p), p_star, D, feasible = self.steps[k], self.p_star, self.divergence, self.is_feasible
        r, R, C, is_even = self.r, self.R, self.C, self.R.holds(self.C)
        floor = self.l1(p_star, r) + (R + C) / Box(2)  # 2 max (r(X) + c(Y)) is |p* - r| + R + C
        return {
            "erratum-rescaling-sign": lambda: not is_even,
            "erratum-lemma-2.2": lambda: self.l1(p, r).high < floor.low,
            "erratum-theorem-2.3": lambda: feasible and not self.loses_entries,
            "erratum-corollary-2.6": lambda: feasible and len(self.A) == 1,
            "erratum-lemma-2.9": lambda: k and (D(r, p) - D(r, p_star) - self.initial / Box(k)).low > 0,
            "erratum-theorem-2.11": lambda: feasible and self.loses_entries,
            "erratum-remark-2.15": lambda: k and feasible and R.low != 1 and self.decrement(k).low > 0,
            "erratum-remark-4.6": lambda: is_even and self.initial.low > self.lemma_4_5(Box(len(r))).high,
            "erratum-three-point-ratio": lambda: k and any(abs(y[j] - self.steps[k - 1][1][j]).low for j in y),
        }

    def polynomial(self, value: Any) -> Polynomial:
        found = [self.number(coefficient) for coefficient in items(value)]
        require(0 < len(found) <= 100, "a polynomial is empty or too long")
        denominator = self.common_denominator(found)
        return [int(coefficient * denominator) for coefficient in found], denominator

    def combine(self, modulus: list[int], products: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
        """The sum of the products, reduced by `modulus`."""
        total, denominator = [0] * (2 * len(modulus)), 1
        for (a, a_under), (b, b_under) in products:
            require(max(len(a), len(b)) <= len(modulus), "a polynomial is not reduced")
            self.spend(*a, *b)
            common = lcm(denominator, a_under * b_under)
            total, factor = [t * (common // denominator) for t in total], common // (a_under * b_under)
            for s, u in enumerate(u * factor for u in reversed(a)):
                for t, v in enumerate(reversed(b)):
                    total[-1 - s - t] += u * v
            denominator = common
        while len(total) >= len(modulus):
            if top := total.pop(0):
                rest = modulus[1:] + [0] * len(total)
                total = [t * modulus[0] - top * f for t, f in zip(total, rest, strict=False)]
                self.spend(denominator := denominator * modulus[0], max(map(abs, total)))
        common = gcd(denominator, *total)
        return [t // common for t in total], denominator // common

    def sign(self, polynomial: Polynomial, box: Box) -> int:
        """Of its values on the box, or 0 if that is not seen; in units of 2**-bits."""
        bits = 64 + 2 * max(box.low.denominator, box.high.denominator).bit_length()
        bits += len(polynomial[0]) * int(abs(box).high).bit_length()
        ends, low, high = (box.low * 2**bits // 1, -(-box.high * 2**bits // 1)), 0, 0
        for coefficient in polynomial[0]:
            corners = [(value * end >> bits) + (coefficient << bits) for value in (low, high) for end in ends]
            low, high = min(corners), max(corners) + 1
            self.spend(high)
        return (low > 0) - (high < 0)

    def check_polynomials(self, entries: Any, number_fields: Any) -> str:
        listed = [fields(entry, "row col polynomial") for entry in items(entries)]
        stated = {(index(e["row"], self.n), index(e["col"], self.m)): self.polynomial(e["polynomial"]) for e in listed}
        require(len(stated) == len(listed) and set(stated) == set().union(*self.parts), "the entries are others")
        for places, field in zip(self.parts, items(number_fields, len(self.parts)), strict=True):
            f, root = self.polynomial(fields(field, "modulus root x y")["modulus"]), self.box(field["root"])
            require(f[0][0] > 0 > self.sign(f, Box(root.low)) * self.sign(f, Box(root.high)), "there is no root")
            rows, cols = (sorted(set(side)) for side in zip(*places, strict=True))
            x = dict(zip(rows, map(self.polynomial, items(field["x"])), strict=True))
            y = dict(zip(cols, map(self.polynomial, items(field["y"])), strict=True))
            require(all(self.sign(y[j], root) > 0 for j in y), "y is not positive")
            N = {
                (i, j): self.combine(f[0], [(self.combine(f[0], [(x[i], y[j])]), constant(self.A[i, j].low))])
                for i, j in places
            }
            for side, targets, lines in ((0, self.p_star, x), (1, self.c, y)):
                terms = {line: [(constant(-targets[line].low), ONE)] for line in lines}
                for place in places:
                    terms[place[side]].append((N[place], ONE))
                require(not any(any(self.combine(f[0], sums)[0]) for sums in terms.values()), "a marginal is wrong")
            for place in places:
                value: Polynomial = [0], 1
                for coefficient in stated[place][0]:
                    value = self.combine(f[0], [(value, N[place]), (([coefficient], 1), ONE)])
                require(stated[place][0][0] and not any(value[0]), "an entry is no root of its polynomial")
        return f"Each of the {len(stated)} nonzero entries of N* is a root of its polynomial."


def constant(value: Fraction) -> Polynomial:
    return [value.numerator], value.denominator


# Each statement with its witness, in an order in which it needs only earlier ones.
WITNESSES = {
    "blocks": ["flow"], "p_star": [], "scalability": [], "blockers": [], "limit": ["brackets"],
    "polynomials": ["fields"], "iterates": [], "initial_divergence": [], "bounds": [], "errata": [],
}  # fmt: skip


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def verify(data: bytes) -> list[str]:
    """What the certificate establishes, a line at a time. Raises Rejected unless all of it is established."""
    place = "the file"
    try:
        require(len(data) <= MAX_BYTES, f"it has more than {MAX_BYTES:,} bytes")
        refuse = lambda _: require(False, "it holds a float; numbers must be text")  # noqa: E731
        document = json.loads(data, object_pairs_hook=unique_keys, parse_float=refuse, parse_constant=refuse)
        require(fields(document, "schema problem statements witnesses")["schema"] == SCHEMA, f"it is not {SCHEMA}")
        stated = fields(document["statements"], "blocks p_star scalability", " ".join(list(WITNESSES)[3:]))
        given = fields(document["witnesses"], " ".join(name for key in stated for name in WITNESSES[key]))
        place = "the problem"
        checker = Checker(document["problem"])
        lines = [f"For its {checker.n} x {checker.m} problem with {len(checker.pattern)} nonzero entries:"]
        if (kept := (len(checker.r), len(checker.c))) != (checker.n, checker.m):
            lines.append("Iterates and bounds concern the {} x {} part that is not set aside.".format(*kept))
        for place in (key for key in WITNESSES if key in stated):
            lines += getattr(checker, f"check_{place}")(stated[place], *map(given.get, WITNESSES[place])).splitlines()
        return lines
    except Rejected as reason:
        raise Rejected(f"{place}: {reason}") from None
    except json.JSONDecodeError as error:
        raise Rejected(f"the file: it is malformed JSON at line {error.lineno}, column {error.colno}") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, MemoryError) as error:
        raise Rejected(f"{place}: it is malformed or lacks something it needs ({type(error).__name__})") from None


if __name__ == "__main__":
    try:
        with open(sys.argv[1], "rb") as file:
            print("\n".join(["Verified.", *verify(file.read(MAX_BYTES + 1))]))
    except Rejected as rejection:
        print(f"Rejected: {rejection}.")
        sys.exit(1)
    except (IndexError, OSError):
        print("Give a certificate that can be read: python checker.py example.json", file=sys.stderr)
        sys.exit(2)
