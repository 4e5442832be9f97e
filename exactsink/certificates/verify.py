"""The public `verify`."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from exactsink.certificates import checker
from exactsink.display import Json, Printable
from exactsink.errors import BudgetExceeded, InputError


class NotChecked(BudgetExceeded, checker.TooCostly):
    """A budget has run out. It is also a Rejected, so that no caller takes the certificate for verified."""


@dataclass(frozen=True, repr=False)
class Certificate(Printable):
    """`text` is the file, and `established` what the checker said of it. `notes` are the writer's, and unchecked."""

    text: str
    established: tuple[str, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    def to_json(self) -> Json:
        document: Json = json.loads(self.text)
        return document

    def __repr__(self) -> str:
        return checker.wrapped(["Verified.", *self.established, *self.notes])


def verify(
    certificate: Certificate | Mapping[str, object] | str | os.PathLike[str],
    *,
    time_limit: float = checker.DEFAULT_SECONDS,
) -> Certificate:
    """Run the stand-alone checker on a certificate, a file or a JSON document. Raises Rejected, a ValueError.

    If the check is estimated to take more than `time_limit` seconds, it is not started, and the
    exception is also a BudgetExceeded.
    """
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise InputError("the time limit is not a positive number of seconds. Give one such as --time-limit 600.")
    data = _bytes_of(certificate)
    try:
        established = tuple(checker.verify(data, math.ceil(min(time_limit, 10**9))))
    except checker.TooCostly as reason:
        remedy = " Raise --time-limit to check it all the same." if "time limit" in str(reason) else ""
        raise NotChecked(f"Not checked: {reason}. This says nothing on whether it is true.{remedy}") from None
    return Certificate(data.decode(json.detect_encoding(data), "surrogatepass"), established)


def _bytes_of(certificate: Certificate | Mapping[str, object] | str | os.PathLike[str]) -> bytes:
    if isinstance(certificate, Certificate):
        return certificate.text.encode()
    if not isinstance(certificate, str | os.PathLike):
        return json.dumps(certificate, default=repr).encode()
    try:
        with open(certificate, "rb") as file:
            return file.read(checker.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{os.fspath(certificate)} cannot be read: {error.strerror}. Check the path.") from None
