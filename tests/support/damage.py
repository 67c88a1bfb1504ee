"""What a power cut or a failing disk does to a file."""

from pathlib import Path


def cut_short(path, size):
    """As a new file. Tantivy reads on a thread of its own just after an index is opened, and to
    cut a file that it has mapped would end the process that the tests run in."""
    (shorter := path.with_name(".shorter")).write_bytes(path.read_bytes()[:size])
    shorter.replace(path)


def overwrite(path, offset, content):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(content)


def zero_half(path):
    overwrite(path, 0, bytes(path.stat().st_size // 2))


def scramble(path):
    """Changes one byte."""
    if content := path.read_bytes():
        overwrite(path, len(content) // 3, bytes([content[len(content) // 3] ^ 0xFF]))


HARMS = {
    "removed": Path.unlink,
    "emptied": lambda path: cut_short(path, 0),
    "cut short": lambda path: cut_short(path, path.stat().st_size // 2),
    "zeroed": zero_half,
    "one wrong byte": scramble,
}
