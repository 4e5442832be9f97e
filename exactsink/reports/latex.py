"""A worked example as a LaTeX document, for a paper or a lecture."""

import unicodedata
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from exactsink.arithmetic.enclosure import Enclosure, as_enclosure
from exactsink.checking.check import check
from exactsink.checking.results import CheckResult
from exactsink.errors import InputError
from exactsink.iteration.iterate import iterate
from exactsink.limits.limit import Limit
from exactsink.problem import Problem
from exactsink.problem.problem import Side

MOST_LINES = 20
_LONGEST_FRACTION = 10**12
_MOST_POLYNOMIALS = 4

_SPECIAL = {
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''", "`": "'", "-": "{-}", "ß": r"\ss{}", "ø": r"\o{}",
    "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "ł": r"\l{}", "Ł": r"\L{}", "–": "--", "’": "'",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}  # fmt: skip
_BOUNDS = {
    "pinsker": ("Lemma 1.1", r"\lVert p-q\rVert_1^2/2C \le D(p\Vert q)", "/2C ≤ D("),
    "marginal-convergence": ("Lemma 2.13", r"D(p_k\Vert p^*) \le D(N^*\Vert \tfrac{C}{R}M_0)/k", "M_0)/k"),
    "decrement-bound": ("Theorem 4.1", r"\log\kappa_{k-1}-\log\kappa_k \ge 4/n^2", ""),
    "initial-divergence": ("Lemma 4.5", r"D(N^*\Vert M_0) \le 2R\log(n A_{\max}/A_{\min})", ""),
}
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,graphicx}
\usepackage[margin=2.2cm]{geometry}
\setlength{\parindent}{0pt}
\renewcommand{\arraystretch}{1.35}
% Shrinks a formula that is wider than the page.
\newcommand{\fit}[1]{\begin{center}\sbox0{$#1$}%
\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\end{center}}
\begin{document}
\section*{A certified Sinkhorn example}"""


def require_printable(problem: Problem) -> None:
    if max(problem.shape) > MOST_LINES:
        raise InputError(
            f"a page holds at most {MOST_LINES} rows and columns. Leave out --latex, or give a smaller problem."
        )


def latex_document(limit: Limit, iterations: int) -> str:
    problem, order = limit.problem, limit.permutation
    require_printable(problem)
    lines = [
        _PREAMBLE,
        escaped(limit.answer).replace(" ''", " ``"),
        r"In block-triangular order, with the targets $r$ and $c$ and the limit $p^*$ of the row sums, $A$ is",
        rf"\fit{{{_bordered(limit)}}}",
    ]
    if problem.core.size:
        lines += _iterate_lines(limit)
        lines += [
            r"\paragraph{The limit.} Decimals are proved to the digits shown.",
            rf"\fit{{N^* = {_matrix(limit, lambda i, j: _limit_entry(limit, i, j))}}}",
        ]
        places = [(i, j) for i in order.rows for j in order.cols if _needs_polynomial(limit, (i, j))]
        lines += _polynomial_lines(limit, places)
        lines += _bound_lines(check(problem, iterations, claims=list(_BOUNDS)))
    return "\n".join([*lines, r"\end{document}", ""])


def escaped(text: str) -> str:
    """Text that stays text. A character outside the standard fonts is shown by its code point."""
    pieces = []
    for character in unicodedata.normalize("NFC", text):
        base, *marks = list(unicodedata.normalize("NFD", character))
        if character in _SPECIAL or " " <= character <= "~":
            pieces.append(_SPECIAL.get(character, character))
        elif base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            pieces.append(f"\\{_ACCENTS[marks[0]]}{{{base}}}")
        else:
            pieces.append("{[}" + f"U+{ord(character):04X}" + "]")
    return "".join(pieces)


def _name(problem: Problem, side: Side, index: int) -> str:
    labels = problem.row_labels if side == "row" else problem.col_labels
    return rf"\mbox{{\footnotesize {escaped(labels[index][:24]) if labels else index + 1}}}"


def _number(value: Fraction | Enclosure, digits: int = 6) -> str:
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < _LONGEST_FRACTION:
        return str(value) if value.denominator == 1 else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
    enclosure = as_enclosure(value)
    ends = (
        sorted(enclosure.rounded(digits))
        if len(enclosure.rounded(digits)) == 1
        else [enclosure.lower_text(2), enclosure.upper_text(2)]
    )
    texts = [end if "e" not in end else end.replace("e", r"\cdot 10^{") + "}" for end in ends]
    return texts[0] if len(texts) == 1 else "{[}" + ", ".join(texts) + "]"


def _bordered(limit: Limit) -> str:
    """A with its names and targets, and rules between the blocks."""
    problem, order = limit.problem, limit.permutation
    row_cuts = set(accumulate((len(block.rows) for block in limit.blocks), initial=len(limit.zero_target.rows)))
    col_cuts = set(accumulate((len(block.cols) for block in limit.blocks), initial=len(limit.empty.cols)))
    n, m = problem.shape
    columns = "".join("|" * (at in col_cuts and at > 0) + "c" for at in range(m))
    lines = [" & ".join(["", *(_name(problem, "column", j) for j in order.cols), "r", "p^*"]) + r" \\ \hline"]
    for at, i in enumerate(order.rows, 1):
        cells = [*(problem.matrix[i, j] for j in order.cols), problem.rows[i], limit.p_star[i]]
        rule = r" \hline" if at == n else rf" \cline{{2-{m + 1}}}" * (at in row_cuts)
        lines.append(" & ".join([_name(problem, "row", i), *map(_number, cells)]) + r" \\" + rule)
    lines.append(" & ".join(["c", *(_number(problem.cols[j]) for j in order.cols), "", ""]))
    return "\n".join([rf"\begin{{array}}{{r|{columns}|cc}}", *lines, r"\end{array}"])


def _matrix(limit: Limit, cell: Callable[[int, int], str]) -> str:
    order = limit.permutation
    rows = " \\\\\n".join(" & ".join(cell(i, j) for j in order.cols) for i in order.rows)
    return rf"\left(\begin{{array}}{{{'c' * len(order.cols)}}}" + f"\n{rows}\n" + r"\end{array}\right)"


def _iterate_lines(limit: Limit) -> list[str]:
    lines = [r"\paragraph{The first iterates.} $N_0 = C(A)$, $M_k = R(N_k)$ and $N_{k+1} = C(M_k)$, in the same order."]
    for step in iterate(limit.problem, 2):
        shown = [
            f"{name}_{step.k} = {_matrix(limit, lambda i, j, matrix=matrix: _number(matrix[i, j]))}"  # type: ignore[misc]
            for name, matrix in (("N", step.N), ("M", step.M))
            if (name, step.k) == ("N", 0) or all(_is_short(value) for _, value in matrix.items())
        ]
        if not shown:
            break
        lines.append(r"\fit{" + r" \qquad ".join(shown) + "}")
    return lines


def _is_short(value: Any) -> bool:
    return isinstance(value, Fraction) and value.denominator < _LONGEST_FRACTION


def _limit_entry(limit: Limit, i: int, j: int) -> str:
    number = limit.algebraic.get((i, j))
    if number is not None and number.radical is not None:
        import sympy

        return str(sympy.latex(number.radical))
    return _number(limit.N_star[i, j], 10)


def _needs_polynomial(limit: Limit, place: tuple[int, int]) -> bool:
    number = limit.algebraic.get(place)
    return number is not None and number.degree > 1 and number.radical is None


def _polynomial_lines(limit: Limit, places: list[tuple[int, int]]) -> list[str]:
    lines = []
    for i, j in places[:_MOST_POLYNOMIALS]:
        number, problem = limit.algebraic[i, j], limit.problem
        entry = f"The entry in row {_name(problem, 'row', i)}, column {_name(problem, 'column', j)}".replace(
            r"\footnotesize ", ""
        )
        if sum(a.bit_length() for a in number.polynomial) > 400:
            lines.append(rf"{entry} has degree {number.degree}.\par")
        else:
            import sympy

            lines += [
                f"{entry} is a root of",
                rf"\fit{{{sympy.latex(sympy.Poly(number.polynomial, sympy.Symbol('x')).as_expr())}}}",
            ]
    return lines + ["The certificate has the polynomials of all entries."] * bool(places)


def _bound_lines(result: CheckResult) -> list[str]:
    rows = []
    for claim in result.claims:
        source, formula, mark = _BOUNDS[claim.id]
        shown = [
            found
            for found in claim.relations
            if mark in found.relation and found.left is not None and found.right is not None
        ]
        closest, verdict = "", claim.verdict.replace("-", " ")
        if claim.epsilon is not None:
            verdict = f"within ${_number(claim.epsilon.upper * 2, 1)}$"
        if shown:
            found = min(shown, key=lambda comparison: comparison.slack)
            sides = [_number(side, 4) for side in (found.left, found.right) if side is not None]
            closest = "$" + (r" \ge " if ">" in found.sign else r" \le ").join(sides) + "$"
            closest += "" if found.iteration is None else f" at $k={found.iteration}$"
        rows.append(rf"{source} & ${formula}$ & {verdict} & {closest} \\")
    return [
        r"\paragraph{The bounds} of \emph{Finding Hall blockers by matrix scaling},",
        rf"for $k \le {result.iterations}$.",
        r"\fit{\mbox{\begin{tabular}{llll}",
        r"source & bound & verdict & closest \\ \hline",
        *rows,
        r"\end{tabular}}}",
    ]
