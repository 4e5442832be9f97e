"""Certificates: writing them, and a checker that needs nothing else."""
