"""What the usual headings of columns say about them."""

import re
from functools import lru_cache

# Headings that name the row and the column of an entry, each in front of words like "id" or "zone".
_PAIRS = (
    ("rows?", "col(umn)?s?"),
    ("orig(in)?", "dest(ination)?"),
    ("from", "to"),
    ("source|src", "target|dst|dest(ination)?"),
    ("(node|vertex|bin|start) 1", "(node|vertex|bin|start) 2"),
    ("i", "j"),
    ("o", "d"),
    ("u", "v"),
)
_UNORDERED = re.compile(r"(source|src|node|vertex|u)\b.*")
_CODE = re.compile(r"(.* )?(id|(geo|zip|post)?code|geoid|[a-z]*fips)|zone|taz|nr|identifier|respondent|individual")
# What programs write above the numbers that they give to the lines.
_INDEX = re.compile(r"|unnamed 0|rownames|index|objectid|fid")
# What people write in the corner, above the row labels.
_CORNER = re.compile(
    r"rows?|(row )?labels?|names?|id|codes?|zones?|taz|regions?|country|county|district|province|municipality|state"
    r"|area|sectors?|party|orig|origin|from|from to|o d|years?|date|ages?|groups?|category|class"
)
# These describe a line of a list, and are no amounts to add up.
_TRAIT = re.compile(r"age|rank|date|time ?stamp")
_TIME = re.compile(r"year|yr|jahr|jaar|année|año|anno|(time )?period|quarter|month|wave")
_NAME = re.compile(r"(.* )?(name|label|description|title)")
_VALUE = re.compile(r"(.* )?(value|val|count|freq|frequency|weight|flow|trips|volume|votes|estimate|amount)|n")
_REMARK = re.compile(r"(.* )?(remark|note|footnote|comment|flag)s?|(obs|conf) status")
_NODE = re.compile(
    r"(.* )?(node|vertex|left|right|top|bottom|row|col|column|person|worker|applicant|student|user|job|task|item"
    r"|group|project|event)s?( [ab12])?"
)


@lru_cache(maxsize=4096)
def _words(heading: str) -> str:
    """FromNodeId, from_node_id and "From node ID" are one heading."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def are_row_and_column(first: str, second: str) -> bool:
    """The words that follow must agree: "from" and "to North" head a wide table."""
    both = f"{_words(first)}/{_words(second)}"
    return any(re.fullmatch(rf"(?:{row})(?P<rest>( \D*)?)/(?:{col})(?P=rest)", both) for row, col in _PAIRS)


def may_be_either_end(heading: str) -> bool:
    """Programs write "source" and "target" above the edges of undirected graphs too."""
    return bool(_UNORDERED.fullmatch(_words(heading)))


def is_code(heading: str) -> bool:
    return bool(_CODE.fullmatch(_words(heading)))


def is_index(heading: str) -> bool:
    return bool(_INDEX.fullmatch(_words(heading)))


def is_corner(heading: str) -> bool:
    return (
        "\\" in heading
        or bool(_CORNER.fullmatch(_words(heading)))
        or (any(map(str.isalpha, heading)) and is_index(heading))
    )


def is_trait(heading: str) -> bool:
    return bool(_TRAIT.fullmatch(_words(heading)))


def is_time(heading: str) -> bool:
    return bool(_TIME.fullmatch(_words(heading)))


def is_name(heading: str) -> bool:
    return bool(_NAME.fullmatch(_words(heading)))


def is_value(heading: str) -> bool:
    return bool(_VALUE.fullmatch(_words(heading)))


def is_remark(heading: str) -> bool:
    return bool(_REMARK.fullmatch(_words(heading)))


def is_usual(heading: str) -> bool:
    """Whether a word is more likely a heading than the name of a node."""
    return is_code(heading) or is_name(heading) or bool(_NODE.fullmatch(_words(heading)))
