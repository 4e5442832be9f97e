"""Reading problems from text, files and tables, and writing tables back."""

from exactsink.formats.loading import as_problem, load

__all__ = ["as_problem", "load"]
