"""Talking to Fedora."""
