"""A folder of RDF and files, in place of Fedora and a triplestore."""
