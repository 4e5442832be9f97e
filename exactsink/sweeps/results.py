"""What a sweep found."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from exactsink.sweeps.summary import Extreme, Failure, Summary
from exactsink.wording import counted

_SCALABILITIES = ("scalable", "approximately-scalable", "nonscalable")


@dataclass(frozen=True, repr=False)
class SweepResult:
    """`refuted` and `undecided` count classes. `refutations` and `open_cases` list the first few."""

    subject: str
    classes: int
    scalability: Mapping[str, int]
    # For each claim, the number of classes with each verdict.
    claims: Mapping[str, Mapping[str, int]]
    refuted: int
    undecided: int
    refutations: tuple[Failure, ...]
    open_cases: tuple[Failure, ...]
    extremes: Mapping[str, Extreme]
    # The fewest and the most iterations checked on a class.
    iterations: tuple[int, ...]
    # Why the sweep ended early, if it did.
    stopped: str | None

    @staticmethod
    def of(subject: str, ids: list[str], summary: Summary, stopped: str | None) -> "SweepResult":
        claims: dict[str, dict[str, int]] = {id: {} for id in ids}
        for key, count in sorted(summary.verdicts.items()):
            id, verdict = key.split()
            claims[id][verdict] = count
        return SweepResult(
            subject=subject,
            classes=summary.classes,
            scalability={kind: summary.scalability.get(kind, 0) for kind in _SCALABILITIES},
            claims=claims,
            refuted=summary.refuted,
            undecided=summary.undecided,
            refutations=summary.refutations,
            open_cases=summary.open_cases,
            extremes=dict(sorted(summary.extremes.items())),
            iterations=summary.iterations,
            stopped=stopped,
        )

    @property
    def summary(self) -> str:
        checked = f"{counted(len(self.claims), 'claim')} on {self.classes:,} {self.subject}"
        return f"{checked}: {self.refuted:,} refuted, {self.undecided:,} undecided."

    def to_json(self) -> dict[str, Any]:
        document = {"schema": "exactsink.sweep/1", **asdict(self)}
        for extreme in document["extremes"].values():
            del extreme["score"]
        return document

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.summary, self.stopped]))
