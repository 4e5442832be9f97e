"""The two kinds of subject that can be called: a Python function in a worker, and a program."""

import json
import os
import pickle
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from exactsink.auditing.calls import Call, Outcome, Traits, read_return
from exactsink.errors import InputError
from exactsink.user_code import pickled
from exactsink.wording import quoted

_LOADING_SECONDS = 120


class Subject(Protocol):
    traits: Traits
    # Whether memory layout and earlier calls can reach it.
    is_in_python: bool

    def __call__(self, call: Call) -> Outcome: ...
    def forget(self) -> None:
        """End its process, so that the next call meets no state."""


class PythonSubject:
    is_in_python = True

    def __init__(self, target: str | Callable[..., Any], time_limit: float) -> None:
        self._target = target if isinstance(target, str) else pickled(target)
        self._time_limit = time_limit
        self._process: subprocess.Popen[bytes] | None = None
        self._is_fresh, self._has_hung = True, False
        self.traits = self._start()

    def __call__(self, call: Call) -> Outcome:
        # The first call of a process may have to compile.
        is_first = self._process is None or self._is_fresh
        if self._process is None:
            self._start()
        self._is_fresh = False
        outcome: Outcome = self._ask(call, self._time_limit * (3 if is_first and not self._has_hung else 1))
        self._has_hung |= outcome.failure == "hang"
        return outcome

    def forget(self) -> None:
        if self._process is not None:
            _kill(self._process)
            with suppress(OSError):
                self._process.stdin.close()  # type: ignore[union-attr]
            self._process = None

    def _start(self) -> Traits:
        home = str(Path(__file__).parents[2])
        program = "import sys; sys.path.append(sys.argv[1]); from exactsink.auditing.worker import serve; serve()"
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", program, home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._is_fresh = True
        threading.Thread(target=_relay, args=(self._process.stdout, self._answers), daemon=True).start()
        try:
            self._send(sys.path)
            answer = self._ask(self._target, _LOADING_SECONDS)
            if not isinstance(answer, Traits):
                raise InputError(
                    answer
                    if isinstance(answer, str)
                    else f"while it was loaded, the subject {answer.message}. Check that it imports."
                )
        except BaseException:
            self.forget()
            raise
        return answer

    def _send(self, value: object) -> None:
        with suppress(OSError):  # a dead worker shows as a missing answer
            self._process.stdin.write(pickle.dumps(value))  # type: ignore[union-attr]
            self._process.stdin.flush()  # type: ignore[union-attr]

    def _ask(self, request: object, seconds: float) -> Any:
        self._send(request)
        process = self._process
        try:
            answer = self._answers.get(timeout=seconds)
        except Empty:
            self.forget()
            return _hang(seconds)
        if answer is None and process is not None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            self.forget()
            return _crash(process.returncode)
        return answer


class CommandSubject:
    """One run of the program for each call, with JSON on standard input and output."""

    is_in_python = False

    def __init__(self, command: str | Sequence[str], has_iterations: bool, time_limit: float) -> None:
        try:
            self._words = shlex.split(command) if isinstance(command, str) else [str(word) for word in command]
        except ValueError as error:
            raise InputError(f"--command cannot be split into words: {error}. Check its quotes.") from None
        if not self._words:
            raise InputError('--command is empty. Give a program, such as "node sinkhorn.js".')
        self._time_limit = time_limit
        self.traits = Traits(shlex.join(self._words), has_iterations)

    def __call__(self, call: Call) -> Outcome:
        request = {
            "schema": "exactsink.audit-request/1",
            "matrix": call.A.tolist(),
            "rows": call.r.tolist(),
            "cols": call.c.tolist(),
            "dtype": call.A.dtype.name,
            **({} if call.iterations is None else {"iterations": call.iterations}),
        }
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen(self._words, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)
        except OSError as error:
            raise InputError(f"{quoted(self._words[0])} cannot be run: {error.strerror}. Check --command.") from None
        with process:
            try:
                output, errors = process.communicate(json.dumps(request).encode(), self._time_limit)
            except subprocess.TimeoutExpired:
                return _hang(self._time_limit)
            finally:
                _kill(process)
        if process.returncode < 0:
            return _crash(process.returncode)
        if process.returncode:
            last_words = errors.decode(errors="replace").strip()[-200:]
            return Outcome(failure="exception", message=f"exit code {process.returncode}: {last_words}")
        return _read_reply(output, call.A.shape)

    def forget(self) -> None:
        """Every call has a process of its own."""


def _read_reply(output: bytes, shape: tuple[int, ...]) -> Outcome:
    try:
        reply = json.loads(output)
        if isinstance(reply, list):
            reply = {"matrix": reply}
        if reply.get("error"):
            return Outcome(failure="exception", message=str(reply["error"])[:300])
        if isinstance(converged := reply.get("converged", True), bool):
            # null is how many JSON writers spell NaN, and NumPy reads it so.
            return read_return((reply["matrix"], converged), shape)
    except (ValueError, KeyError, AttributeError, RecursionError):
        pass
    printed = quoted(output.decode(errors="replace"), 80)
    return Outcome(failure="malformed", message=f'printed {printed}, not JSON with "matrix" and "converged"')


def _relay(stream: Any, answers: "SimpleQueue[Any]") -> None:
    with stream, suppress(EOFError, pickle.UnpicklingError, OSError):
        while True:
            answers.put(pickle.load(stream))
    answers.put(None)


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """Ends the subject and whatever it started."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _hang(seconds: float) -> Outcome:
    return Outcome(failure="hang", message=f"gave no answer within {seconds:g} s")


def _crash(code: int) -> Outcome:
    how = f"on signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with exit code {code}"
    return Outcome(failure="crash", message=f"ended its process {how}")
