"""Putting a folder into Fedora."""
