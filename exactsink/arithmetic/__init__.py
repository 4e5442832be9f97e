"""Exact numbers and enclosures. All rounding lives here."""
