"""Trying the whole set-up, without changing it."""
