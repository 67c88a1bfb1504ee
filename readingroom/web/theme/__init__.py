"""What a theme adds to the site: its colours and pages, and what is wrong with it."""
