"""Sums and maxima of a vector over groups of its entries, such as the blocks. No group may be empty."""

import numpy as np

from exactsink.arithmetic.rationals import Indices
from exactsink.claims import Value


def group_sums(vector: Value, group: Indices) -> Value:
    return vector[np.argsort(group, kind="stable")].sums(_starts(group))


def group_maxima(vector: Value, group: Indices) -> Value:
    return vector[np.argsort(group, kind="stable")].maxima(_starts(group))


def _starts(group: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(np.bincount(group))])
