"""From what a reader types to a query of the index."""
