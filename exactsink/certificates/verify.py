"""The public `verify`."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exactsink.certificates import checker
from exactsink.errors import InputError


@dataclass(frozen=True, repr=False)
class Certificate:
    """`text` is the file, and `established` what the checker said of it."""

    text: str
    established: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(self.text)
        return document

    def __repr__(self) -> str:
        return "\n".join(["Verified.", *self.established])


def verify(certificate: Certificate | Mapping[str, Any] | str | os.PathLike[str]) -> Certificate:
    """Run the stand-alone checker on a certificate, a file or a JSON document. Raises Rejected, a ValueError."""
    if isinstance(certificate, Certificate):
        data = certificate.text.encode()
    elif not isinstance(certificate, str | os.PathLike):
        data = json.dumps(certificate, default=repr).encode()
    else:
        try:
            with open(certificate, "rb") as file:
                data = file.read(checker.MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"{os.fspath(certificate)} cannot be read: {error.strerror}. Check the path.") from None
    established = tuple(checker.verify(data))
    return Certificate(data.decode(json.detect_encoding(data), "surrogatepass"), established)
