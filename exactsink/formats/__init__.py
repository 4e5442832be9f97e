"""Reading problems from text, files and tables, and writing tables back. Layouts of tables are in `tables`."""

from exactsink.formats.load import as_problem, load

__all__ = ["as_problem", "load"]
