"""The public `verify`."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from exactsink.arithmetic.compile_notice import announce_compilation
from exactsink.certificates import checker
from exactsink.coq.report import as_json, in_words
from exactsink.coq.verifying import NotProved, Proved, run_file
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


@dataclass(frozen=True, repr=False)
class CoqCertificate(Certificate):
    """`text` is a Coq file. `to_json` has every number of the statements that it proves."""

    proved: Proved = field(kw_only=True)

    def to_json(self) -> Json:
        return as_json(self.proved)


def is_coq_file(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and os.fspath(path).endswith(".v")


def verify(
    certificate: Certificate | Mapping[str, object] | str | os.PathLike[str],
    *,
    time_limit: float = checker.DEFAULT_SECONDS,
) -> Certificate:
    """Run the stand-alone checker on a certificate, a file or a JSON document. Raises Rejected, a ValueError.

    If the check is estimated to take more than `time_limit` seconds, it is not started, and the
    exception is also a BudgetExceeded.

    A file whose name ends in .v is checked by Coq, which is stopped after `time_limit` seconds.
    A Coq file is a program, and this runs it.
    """
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise InputError("the time limit is not a positive number of seconds. Give one such as --time-limit 600.")
    data = _bytes_of(certificate)
    if is_coq_file(certificate) or isinstance(certificate, CoqCertificate):
        return _verify_with_coq(data, min(time_limit, 10**6))
    try:
        established = tuple(checker.verify(data, math.ceil(min(time_limit, 10**9))))
    except checker.TooCostly as reason:
        remedy = " Raise --time-limit to check it all the same." if "time limit" in str(reason) else ""
        raise NotChecked(f"Not checked: {reason}. This says nothing on whether it is true.{remedy}") from None
    return Certificate(data.decode(json.detect_encoding(data), "surrogatepass"), established)


def _verify_with_coq(source: bytes, seconds: float) -> CoqCertificate:
    if len(source) > checker.MAX_BYTES:
        raise NotChecked(f"Not checked: the file has over {checker.MAX_BYTES:,} bytes, which is too long for Coq.")
    try:
        proved = run_file(source, seconds, on_build=announce_compilation)
    except NotProved as reason:
        raise checker.Rejected(str(reason)) from None
    except BudgetExceeded as reason:
        raise NotChecked(*reason.args) from None
    return CoqCertificate(source.decode(errors="surrogateescape"), tuple(in_words(proved)), proved=proved)


def _bytes_of(certificate: Certificate | Mapping[str, object] | str | os.PathLike[str]) -> bytes:
    if isinstance(certificate, Certificate):
        return certificate.text.encode(errors="surrogateescape")
    if not isinstance(certificate, str | os.PathLike):
        return json.dumps(certificate, default=repr).encode()
    try:
        with open(certificate, "rb") as file:
            return file.read(checker.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{os.fspath(certificate)} cannot be read: {error.strerror}. Check the path.") from None
