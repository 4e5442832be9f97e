"""The Coq library of the paper's theorems, in theory/, a checker of examples, and their writer."""
