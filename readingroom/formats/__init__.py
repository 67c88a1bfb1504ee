"""Pure functions from public records to tags, RDF, citations and XML."""
