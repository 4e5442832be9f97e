"""The Sinkhorn sequence in each arithmetic."""
