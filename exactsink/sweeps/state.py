"""A folder that lets a sweep resume: its options, and a file for each finished shard."""

import json
import os
from pathlib import Path
from typing import Any

from exactsink.errors import InputError
from exactsink.formats.writing import write_atomically
from exactsink.sweeps.summary import Summary

SCHEMA = "exactsink.sweep-state/1"


class State:
    """A shard's file appears whole or not at all, and has one name, so no shard is lost or counted twice."""

    def __init__(self, folder: str | os.PathLike[str], options: dict[str, Any]) -> None:
        self._folder, wanted = Path(folder), {"schema": SCHEMA, **options}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            present = {path.name for path in self._folder.iterdir() if not path.name.startswith(".")}
            found = json.loads((self._folder / "options.json").read_bytes()) if present else wanted
            differing = [key for key in wanted if found.get(key) != wanted[key]]
        except (FileNotFoundError, ValueError, AttributeError):
            raise InputError(f"{folder} holds something other than a sweep. Give an empty folder to --state.") from None
        except OSError as error:
            raise InputError(f"{folder} cannot hold the state: {error.strerror}. Give another folder.") from None
        if "schema" in differing:
            raise InputError(
                f"{folder} is in a format that this version does not know. Upgrade, or give another folder."
            )
        if differing:
            raise InputError(
                f"{folder} holds a sweep with other options ({', '.join(differing)}). "
                "Repeat those in its options.json, or give another folder."
            )
        if not present:
            write_atomically(self._folder / "options.json", json.dumps(wanted, indent=1) + "\n")

    def load(self, shard: str) -> Summary | None:
        """None if the shard is not finished. A damaged file is done again."""
        try:
            return Summary.from_json(json.loads((self._folder / f"{shard}.json").read_bytes()))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, shard: str, summary: Summary) -> None:
        write_atomically(self._folder / f"{shard}.json", json.dumps(summary.to_json()) + "\n")
