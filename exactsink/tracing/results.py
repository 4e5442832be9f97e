"""What a trace lists."""

from collections.abc import Mapping
from dataclasses import dataclass

from exactsink.arithmetic.enclosure import Enclosure
from exactsink.checking.results import enclosure_json
from exactsink.display import Json, Printable


@dataclass(frozen=True)
class Column:
    """A relation that is traced. `name` is its claim's id, numbered if the claim has several."""

    name: str
    claim: str
    relation: str
    sign: str


@dataclass(frozen=True)
class TracedRelation(Printable):
    """`slack` is the side claimed to be larger minus the other. A side that is undefined or unbounded is None.

    Of a relation between vectors, this is the `entry` with the weakest verdict, and among those with the least room.
    """

    column: Column
    left: Enclosure | None
    right: Enclosure | None
    slack: Enclosure | None
    verdict: str
    entry: int | None

    @property
    def claim(self) -> str:
        return self.column.claim

    @property
    def relation(self) -> str:
        return self.column.relation

    @property
    def sign(self) -> str:
        return self.column.sign

    def to_json(self) -> Json:
        return {
            "claim": self.claim,
            "relation": self.relation,
            "left": enclosure_json(self.left),
            "sign": self.sign,
            "right": enclosure_json(self.right),
            "slack": enclosure_json(self.slack),
            "verdict": self.verdict,
            "entry": self.entry,
        }


@dataclass(frozen=True)
class TracedIterate(Printable):
    """p_k, ‖p_k − p*‖₁, log κ(x_k, y_k), and the relations that are due at k."""

    k: int
    p: list[Enclosure]
    distance: Enclosure | None
    log_capacity: Enclosure | None
    relations: tuple[TracedRelation, ...]

    @property
    def by_column(self) -> Mapping[str, TracedRelation]:
        return {found.column.name: found for found in self.relations}

    def to_json(self) -> Json:
        return {
            "k": self.k,
            "p": [enclosure_json(value) for value in self.p],
            "distance": enclosure_json(self.distance),
            "log_capacity": enclosure_json(self.log_capacity),
            "relations": [found.to_json() for found in self.relations],
        }
