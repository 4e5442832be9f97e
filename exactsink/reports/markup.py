"""Pieces of HTML. Every piece of text is escaped here, and pictures are embedded as images."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape

from exactsink.wording import printable

_VERDICTS = ("proved", "within-tolerance", "undecided", "refuted")


def tag(name: str, text: str, style: str = "") -> str:
    return f"<{name}{f' class={style}' * bool(style)}>{escape(printable(text))}</{name}>"


def note(text: str) -> str:
    return tag("p", text, "note")


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def _cell_style(cell: str) -> str:
    if cell in _VERDICTS:
        return cell
    return "proved" if cell == "proved for every k" else "indented" if cell.startswith("  ") else ""


def table(rows: Sequence[Sequence[str]], has_header: bool = True) -> str:
    lines = (
        "".join(tag("th" if has_header and not at else "td", cell, _cell_style(cell)) for cell in row)
        for at, row in enumerate(rows)
    )
    return '<div class="scroll"><table>' + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table></div>"


def image(svg: str, description: str) -> str:
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'
