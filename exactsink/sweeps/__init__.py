"""Checking claims on every small matrix, or on a folder of problems."""
