"""Small parts that know nothing of repositories."""
