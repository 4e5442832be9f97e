"""Judging floating-point implementations of Sinkhorn and IPF."""
