"""Section 3: blocks, p*, scalability and Hall blockers, from exact maximum flows."""
