"""What a search knows of English."""

_LITTLE_WORDS = frozenset(
    {"a", "an", "the", "and", "or", "as", "at", "by", "for", "from", "in", "into", "of", "on"}
    | {"to", "with", "about", "via", "is", "are", "its", "their"}
)


def is_little(word: str) -> bool:
    """Whether this is a word such as `of`. In capitals, as in `OR gate`, it is not."""
    return word.lower() in _LITTLE_WORDS and (len(word) == 1 or not word.isupper())
