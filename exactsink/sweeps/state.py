"""A folder that lets a sweep resume: its options, and a file for each finished shard."""

import json
import os
from pathlib import Path

from exactsink.display import Json
from exactsink.errors import InputError
from exactsink.formats.writing import write_atomically
from exactsink.sweeps.extremes import closeness
from exactsink.sweeps.summary import Summary

SCHEMA = "exactsink.sweep-state/2"
_FIRST_SCHEMA = "exactsink.sweep-state/1"


class State:
    """A shard's file appears whole or not at all, and has one name, so no shard is lost or counted twice.

    A folder keeps the version in which it was begun.
    """

    def __init__(self, folder: str | os.PathLike[str], options: Json) -> None:
        self._folder, wanted = Path(folder), {"schema": SCHEMA, **options}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            present = {path.name for path in self._folder.iterdir() if not path.name.startswith(".")}
            found = json.loads((self._folder / "options.json").read_bytes()) if present else wanted
            differing = [key for key in options if found.get(key) != options[key]]
        except (FileNotFoundError, ValueError, AttributeError):
            raise InputError(f"{folder} holds something other than a sweep. Give an empty folder to --state.") from None
        except OSError as error:
            raise InputError(f"{folder} cannot hold the state: {error.strerror}. Give another folder.") from None
        if found.get("schema") not in (SCHEMA, _FIRST_SCHEMA):
            raise InputError(
                f"{folder} is in a format that this version does not know. Upgrade, or give another folder."
            )
        if differing:
            raise InputError(
                f"{folder} holds a sweep with other options ({', '.join(differing)}). "
                "Repeat those in its options.json, or give another folder."
            )
        self.is_version_1: bool = found["schema"] == _FIRST_SCHEMA
        if not present:
            write_atomically(self._folder / "options.json", json.dumps(wanted, indent=1) + "\n")

    def load(self, shard: str) -> Summary | None:
        """None if the shard is not finished. A damaged file is done again."""
        try:
            document = json.loads((self._folder / f"{shard}.json").read_bytes())
            return Summary.from_json(_from_version_1(document) if self.is_version_1 else document)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, shard: str, summary: Summary) -> None:
        document = _to_version_1(summary.to_json()) if self.is_version_1 else summary.to_json()
        write_atomically(self._folder / f"{shard}.json", json.dumps(document) + "\n")


def _from_version_1(document: Json) -> Json:
    """There all claims share one run and no tail, and the score of a relation with ≥ is minus its ratio."""
    for extreme in document["extremes"].values():
        if extreme["comparison"] is not None and extreme["value"] is not None:
            extreme["score"] = closeness(extreme["value"], extreme["comparison"]["sign"])
    coverage = {"every_k": 0, "iterations": document["iterations"], "reasons": []}
    return {**document, "coverage": {key.split()[0]: coverage for key in document["verdicts"]}}


def _to_version_1(document: Json) -> Json:
    for extreme in document["extremes"].values():
        if extreme["comparison"] is not None and ">" in extreme["comparison"]["sign"]:
            extreme["score"] = -extreme["value"]
    return {key: value for key, value in document.items() if key != "coverage"}
