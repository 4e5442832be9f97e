import doctest
import re
import runpy
from pathlib import Path

import nbformat
from nbclient import NotebookClient

DOCS = Path(__file__).parent.parent / "docs"
PAGE = (DOCS / "tutorial.md").read_text("utf-8")


def test_the_notebook_is_made_from_the_tutorial():
    made = runpy.run_path(DOCS / "make_notebook.py")["notebook"](PAGE)
    assert (DOCS / "tutorial.ipynb").read_text("utf-8") == made, "run python docs/make_notebook.py"


def test_jupyter_runs_it_and_shows_what_the_tutorial_shows(tmp_path):
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "".join("".join(output.get("text") or output["data"]["text/plain"] for output in outputs).split())
    blocks = re.findall(r"^```pycon\n(.*?)^```", PAGE, re.M | re.S)
    wanted = [example.want for block in blocks for example in doctest.DocTestParser().get_examples(block)]
    assert [want for want in wanted if "".join(want.split()) not in shown] == []
    assert "Verified." in shown and {"jobs.json", "jobs.tex", "Jobs.v"} <= {path.name for path in tmp_path.iterdir()}
