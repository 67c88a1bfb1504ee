"""One module per group of routes. Views load, then render."""
