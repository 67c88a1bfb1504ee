"""PDF work, done in limited child processes and kept in a disk cache."""
