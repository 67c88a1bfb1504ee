"""Running `readingroom check`, and reading its lines."""

import re
from textwrap import dedent

from tests.support.folders import PUBLIC_URL
from tests.support.sites import run


class Checked:
    def __init__(self, *arguments, **settings):
        result = run("check", *arguments, **{"PUBLIC_URL": PUBLIC_URL} | settings)
        assert "Traceback" not in result.stderr, result.stderr
        self.text = result.stdout
        self.lines = re.findall(r"(?m)^(\w+) +([\w ]+): (.*(?:\n +.*)*)", self.text)
        assert result.returncode == int(bool(self.parts("FAULT"))), self.text + result.stderr

    def parts(self, outcome):
        return {part: text for each, part, text in self.lines if each == outcome}

    def has_only(self, outcome, part, *words):
        found = self.parts(outcome)
        assert list(found) == [part] and all(each in found[part] for each in words), self.text

    def items(self, part):
        """The lines under each heading of this part, as they would be pasted."""
        found = (text.partition("\n")[2] for _, each, text in self.lines if each == part)
        return dedent("\n".join(filter(None, found)))
