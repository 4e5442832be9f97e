"""Why a table will not balance, and how to repair it."""
