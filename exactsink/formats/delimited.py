"""Text with commas, semicolons, tabs, bars or spaces between its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row, collect_rows, tidy
from exactsink.formats.numerals import Kind, kind_of
from exactsink.formats.options import DELIMITERS
from exactsink.problem.entries import require_size
from exactsink.wording import counted, quoted

_EXCEL_DECLARATION = re.compile(r'"?sep=([,;|\t])"?[,;|\t]*(?=\n)', re.IGNORECASE)
_COMMENT_MARK = re.compile(r'\s*"?(?:#|%|//)')
_RULE = re.compile(r"[-=_+|: \t]*")
_WORD = re.compile(r'"((?:[^"]|"")*+)"|([^ \t\n]+)')
_SAMPLE_LINES, _SAMPLE_LENGTH = 60, 2000
_END = "\0"


def read_delimited(text: str, delimiter: str | None) -> Grid:
    if declaration := _EXCEL_DECLARATION.match(text):
        delimiter, text = delimiter or declaration[1], text[declaration.end() :]
    require_size(text.count("\n") or 1, 1)
    lines = list(io.StringIO(text))
    mark = delimiter or _find_delimiter(lines)
    comments = _find_comments(lines, mark)
    for index in comments:
        lines[index] = "\n"
    if mark == " ":
        rows = _align_header(collect_rows(map(_split_spaced_row, lines)), lines)
    else:
        rows = collect_rows([_cell(cell) for cell in record] for record in split_records(lines, mark))
    names = {mark: name for name, mark in DELIMITERS.items()}
    how = [f"{names[mark]}-separated text" if mark in names else f"text separated by {quoted(mark)}"]
    if comments:
        how.append(f"{counted(len(comments), 'comment line')} skipped")
    return Grid(rows, tuple(how), mark)


def split_records(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """CSV records. An open quote would swallow the rest of the file, and with it a line added as a test."""
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for record in reader:
            if record == [_END]:
                return
            if record and record[-1].endswith(_END):
                break
            require_size(1, len(record) or 1)
            yield record
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {start}: a cell is too long, or its quote is never closed. Correct it.") from None
    raise InputError(f"line {start}: a quote is never closed. Close it, or check that the file is whole.")


def _cell(text: str) -> str:
    if text.isalnum() and text.isascii():
        return text
    text = tidy(text)
    # The two ways of making a spreadsheet keep a cell as text.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@", "''")) else text


def _split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _split_words(line)
    record = next(csv.reader([line[:_SAMPLE_LENGTH]], delimiter=delimiter, skipinitialspace=True), [])
    return [tidy(cell) for cell in record]


def _find_delimiter(lines: list[str]) -> str:
    """The delimiter that lays bare the most numbers. In a tie, the one less often found inside cells."""
    candidates = (line for line in lines if line.strip() and not _COMMENT_MARK.match(line))
    sample = [line[:_SAMPLE_LENGTH] for line in islice(candidates, _SAMPLE_LINES)] or [lines[0][:_SAMPLE_LENGTH]]
    scores = {mark: sum(_score(_split_line(line, mark)) for line in sample) for mark in DELIMITERS.values()}
    if any(scores.values()):
        return max(scores, key=scores.__getitem__)
    return next((mark for mark in "\t;|," if mark in sample[-1]), " " if _starts_a_row(sample[-1]) else ",")


def _starts_a_row(line: str) -> bool:
    words = _split_words(line)
    return len(words) > 1 and kind_of(words[0]) is Kind.NUMBER


def _score(cells: list[str]) -> float:
    """The share of cells that are not text, for a line that looks like a row of a table."""
    kinds = [kind_of(cell) for cell in cells]
    if Kind.NUMBER not in kinds[1:] and (kinds[:1] != [Kind.NUMBER] or Kind.BLANK not in kinds):
        return 0
    if any(re.search(r"[;|] ?[0-9]|[0-9] ?[;|]", cell) for cell in cells):
        return 0
    return 1 - kinds.count(Kind.TEXT) / len(kinds)


def _find_comments(lines: list[str], delimiter: str) -> list[int]:
    """Lines that start with #, % or //, except rows with a label such as #1; rules and fences."""
    comments = []
    for index, line in enumerate(lines):
        if mark := _COMMENT_MARK.match(line):
            cells = _split_line(line, delimiter)
            set_apart = line[mark.end() : mark.end() + 1] in " #%"
            if set_apart or (delimiter == " " and not _score(cells)) or len(cells) - cells.count("") < 2:
                comments.append(index)
        elif line.startswith("```") or (("---" in line or "===" in line) and _RULE.fullmatch(line.rstrip())):
            comments.append(index)
    return comments


def _split_words(line: str) -> list[str]:
    line = line.partition(" # ")[0]
    if '"' in line or not line.isascii():
        return [tidy(bare or inner.replace('""', '"')) for inner, bare in _WORD.findall(line)]
    return line.split()


def _split_spaced_row(line: str) -> list[str]:
    """Words before the first number form one label."""
    words = _split_words(line)
    first = next((j for j, word in enumerate(words) if kind_of(word) is not Kind.TEXT), 0)
    return [" ".join(words[:first]), *words[first:]] if first > 1 and words[first] else words


def _align_header(rows: list[Row], lines: list[str]) -> list[Row]:
    """In aligned text, headings of several words are set apart by wider gaps."""
    for index, (row, below) in enumerate(pairwise(rows[:_SAMPLE_LINES])):
        if any(kind_of(cell) is Kind.TEXT for cell in row.cells[1:]) or len(row.cells) < len(below.cells):
            headings = [tidy(part) for part in re.split(r"[ \t]{2,}|\t", lines[row.number - 1].strip())]
            if len(headings) > 1 and len(below.cells) - len(headings) in (0, 1) and '"' not in "".join(headings):
                rows[index] = Row(row.number, headings)
    return rows
