"""Running a Python file that the user named as code: claims, or a function to audit. Data is never run."""

import os
import sys
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from exactsink.errors import InputError


def run_file(path: str | os.PathLike[str]) -> ModuleType:
    file = Path(path)
    if file.suffix != ".py":
        raise InputError(f"{file} is not a Python file. Give one whose name ends in .py.")
    try:
        source = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None
    module = ModuleType(f"exactsink_user_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    # As with `python file.py`, it can import its neighbours.
    if (folder := str(file.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source, str(file), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{file}{line_in(error, str(file))}: {error_text(error)}") from error
    return module


def line_in(error: BaseException, filename: str) -> str:
    """', line 12' for the innermost place of `error` in that file."""
    line, trace = error.lineno if isinstance(error, SyntaxError) else None, error.__traceback__
    while trace is not None:
        line, trace = (trace.tb_lineno if trace.tb_frame.f_code.co_filename == filename else line, trace.tb_next)
    return "" if line is None else f", line {line}"


def error_text(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"{type(error).__name__}: {getattr(error, 'msg', error)}. Correct the code there."


def pickled(code: object, *owners: object) -> bytes:
    """A user's function, or what holds some `owners`, for another process, which may not find their modules."""
    import cloudpickle

    modules = {sys.modules.get(getattr(owner, "__module__", None) or "") for owner in owners or [code]}
    own = [module for module in modules if module is not None and _is_users(module)]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(code)  # type: ignore[no-any-return]
    except Exception as error:
        raise InputError(
            f"the function cannot be sent to another process ({error}). Name the file it is in instead."
        ) from error
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _is_users(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None) or ""
    is_installed = "site-packages" in file or module.__name__.split(".")[0] in (*sys.stdlib_module_names, "exactsink")
    return file.endswith(".py") and not is_installed
