"""Counting views and downloads. Nothing here is imported unless USAGE_DB is set."""
