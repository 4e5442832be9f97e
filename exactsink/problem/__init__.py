"""A matrix and its targets as exact sparse data."""

from exactsink.problem.core import Core
from exactsink.problem.problem import Problem

__all__ = ["Core", "Problem"]
