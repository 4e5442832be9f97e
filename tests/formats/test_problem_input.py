import inspect
import subprocess
import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer.testing import CliRunner

from exactsink.cli.problem_input import reads_problems, takes_problem
from exactsink.errors import InputError
from exactsink.formats import load

if TYPE_CHECKING:
    from exactsink.problem import Problem

app = typer.Typer()


@app.command()
@takes_problem
def one(problem: "Problem", times: Annotated[int, typer.Option()] = 1) -> None:
    print(repr(problem) * times)


@app.command()
@reads_problems
def many(read, sources: list[str]) -> None:
    print([read(source).shape for source in sources])


def run(*arguments):
    return CliRunner().invoke(app, arguments)


def test_one_problem():
    result = run("one", "1 -2", "--abs", "--rows", "1/2", "--times", "2")
    assert result.output.strip() == "Problem('1 2', rows='1/2')" * 2
    assert isinstance(run("one", "1 -2").exception, InputError)


def test_any_number_of_problems():
    assert run("many", "1 -2", "example:triangular", "--abs").output == "[(1, 2), (2, 2)]\n"


def test_options_are_named_as_in_python():
    assert set(inspect.signature(one).parameters) - {"problem", "times"} == set(inspect.signature(load).parameters) - {
        "source"
    }


def test_importing_it_loads_nothing_heavy():
    code = "import sys, exactsink.cli.problem_input; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
