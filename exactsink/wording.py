"""Phrases shared by messages and reports."""

from collections.abc import Sequence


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
