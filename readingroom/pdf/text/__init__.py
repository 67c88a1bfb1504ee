"""A PDF's plain text for search: its order, its broken words, and which file it comes from."""
