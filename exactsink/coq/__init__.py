"""The Coq library of the paper's theorems, in theory/, and what is built on it."""
