"""From a grid of cells to a matrix: deciding how a table is laid out, and reading it so."""
