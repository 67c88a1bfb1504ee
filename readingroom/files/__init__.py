"""Where the bytes are: Fedora, or a folder."""
