"""From a Digital Commons archive to a folder."""
