"""Works, files and collections, and how they are read from RDF."""
