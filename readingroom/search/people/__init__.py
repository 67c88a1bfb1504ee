"""Lists of authors, and the names that are like a given one."""
