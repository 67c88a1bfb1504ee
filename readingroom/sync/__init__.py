"""Copying between Fedora, the triplestore and folders."""
