"""Where the triples are: a SPARQL endpoint, or a folder on an embedded store."""
