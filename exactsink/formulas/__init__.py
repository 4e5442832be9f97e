"""The formula language: nodes, their evaluation in each arithmetic, and comparisons."""
