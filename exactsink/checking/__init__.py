"""Running claims over the iterations of a problem."""
