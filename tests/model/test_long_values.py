r"""No text of a record takes time with the square of its length, or worse.

Each case needs a fraction of a second, and is stopped after `SECONDS` of processor time.
`python -m tests.model.test_long_values` names those that were stopped.
"""

import resource
import signal
import subprocess
import sys
import time
import unicodedata
from pathlib import Path

from readingroom.admin.audit import first_page, matching
from readingroom.admin.migrate import journals, people, restriction_phrases
from readingroom.formats.citations.title_case import SHORT_WORDS, title_case
from readingroom.index.name_keys import keys_of
from readingroom.reading.graph import Graph, Literal
from readingroom.values import languages, names, syntax
from readingroom.values.markup import links, rendering

SECONDS, LONG = 5, 300_000


def long(unit, length=LONG):
    return unit * (length // len(unit))


def normalised(text):
    graph = Graph().read([("work", "title", Literal(text))])
    return unicodedata.normalize("NFC", graph.text("work", "title"))


class FirstPage:
    def text(self, name):
        return f"1{long(' ')}2" if name == "fpage" else ""


CASES = {
    "TeX in JATS": lambda: rendering.render(f"<tex-math>{long('x + y ', 2 * LONG)}</tex-math>"),
    "dollars in JATS": lambda: rendering.render(f"<tex-math>x{long('$')}x</tex-math>"),
    "a tag's prefix": lambda: rendering.render(f"<{long('a')}:a>x</{long('a')}:a>"),
    "nested scripts": lambda: rendering.render(
        f"<i>x</i>{('<script>' + 'a' * 100) * 3000}{'</script>' * 3000}"
    ),
    "accents": lambda: normalised("a" + long("\u0301\u0316")),
    "an ISBN": lambda: (syntax.isbn(long("(")), syntax.issn(long("("))),
    "an ARK": lambda: syntax.handle(f"http://a/{long('ark:12345/')} x"),
    "a host": lambda: syntax.url("http://" + "".join(map(chr, range(0x4E00, 0x9FA0)))),
    "a language": lambda: languages.language(f"tl{'_' * 55}!"),
    "several languages": lambda: languages.each_language(f"x{long(' ')}x"),
    "a described name": lambda: keys_of(names.person("King", long(" van") + " Ada")),
    "a title in title case": lambda: title_case(long("a-") + long(" [b]"), SHORT_WORDS, "[]"),
    "bare addresses": lambda: links.linked(long("http://a.example/(") + long(" www.")),
    "a title of commands": lambda: list(matching.title_spans(r"\alpha" * 20 + " z", "a" * 300)),
    "a first page": lambda: first_page._own_years(long("a.")),
    "an archive's name": lambda: people.tidied_name(f"King{long(' ')}x", "Ada", ""),
    "a committee": lambda: people.names_in(f"Ada{long(' ')}King ({'emerit' * 50}!)"),
    "an archive's pages": lambda: journals.journal_details(
        FirstPage(), "", journals.JournalDetails()
    ),
    "an archive's label": lambda: restriction_phrases.label_restricts(long("thesis ", LONG // 2)),
}


def test_each_reader_finishes_a_long_and_awkward_value():
    command, root = [sys.executable, "-m", __name__], Path(__file__).parents[2]
    child = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=1200)
    assert (child.returncode, child.stdout.splitlines()) == (0, []), child.stderr


def _stop(*_):
    raise TimeoutError


if __name__ == "__main__":
    signal.signal(signal.SIGXCPU, _stop)
    _, hard = resource.getrlimit(resource.RLIMIT_CPU)
    for name, case in CASES.items():
        resource.setrlimit(resource.RLIMIT_CPU, (round(time.process_time()) + SECONDS, hard))
        try:
            case()
        except TimeoutError:
            print(name)
