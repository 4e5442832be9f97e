"""Standard output and error, made safe to write to, so that the exit code always tells the result."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO, cast


class _Forgiving:
    """Once the reader has gone, as `head` does, the rest of the output is dropped."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._unless_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    @contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python would fail again on flushing at exit. Windows reports a closed pipe as EINVAL.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise


@contextmanager
def safe_streams() -> Iterator[None]:
    with redirect_stdout(_made_safe(sys.stdout)), redirect_stderr(_made_safe(sys.stderr)):
        yield


def _made_safe(stream: TextIO | None) -> TextIO:
    if stream is None:  # closed before Python started
        return io.StringIO()
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return cast(TextIO, _Forgiving(stream))
