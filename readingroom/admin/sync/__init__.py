"""Keeping a triplestore true to Fedora."""
