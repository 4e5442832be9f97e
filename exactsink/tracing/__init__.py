"""Listing the iterates and both sides of each relation, iteration by iteration."""
