"""Phrases shared by messages and reports."""

import sys
import unicodedata
from collections.abc import Sequence

_SPELLINGS = {
    "‖": "||", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+-", "×": "x", "·": "*",
    "∗": "*", "√": "sqrt ", "∞": "inf", "…": "...", "→": "->", "⊔": "+", "∈": "in", "‘": "'", "’": "'", "“": '"',
    "”": '"', "₀": "_0", "₁": "_1", "₂": "_2", "²": "^2", "³": "^3", "⁴": "^4", "⁵": "^5", "⁶": "^6", "ᵀ": "^T",
    "Γ": "Gamma", "Δ": "Delta", "Π": "prod", "Σ": "sum", "δ": "delta", "ε": "eps", "θ": "theta", "κ": "kappa",
    "λ": "lambda", "µ": "u", "ρ": "rho", "φ": "phi", "ℓ": "l",
}  # fmt: skip


def readable(text: str, encoding: str | None = None) -> str:
    """`text` with each character that the encoding lacks spelled another way. The default is standard output's."""
    encoding = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"
    if _can_encode(text, encoding):
        return text
    return "".join(c if _can_encode(c, encoding) else _spelled(c) for c in text)


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def _spelled(character: str) -> str:
    without_accent = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return _SPELLINGS.get(character) or (without_accent or character.encode("ascii", "backslashreplace")).decode()


def printable(text: str) -> str:
    """Users' text with control characters spelled out, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str, most: int = 40) -> str:
    return f'"{printable(text if len(text) <= most else text[: most - 1] + "…")}"'


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], total: int | None = None) -> str:
    """'a, b and c', or 'a, b and 7 more' when `names` are the first of `total`."""
    words = list(names)
    if total is not None and total > len(words):
        words.append(f"{total - len(words):,} more")
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
