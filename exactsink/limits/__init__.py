"""The limit matrix."""
