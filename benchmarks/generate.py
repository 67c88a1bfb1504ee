"""A seeded, realistic repository of any size, as a depositor's Turtle."""

import itertools
import random
import textwrap
import zlib
from pathlib import Path

from stdnum.iso7064 import mod_11_2

BASE = "http://localhost/"
PREFIXES = """\
@prefix bibo: <http://purl.org/ontology/bibo/> .
@prefix dbo: <https://dbpedia.org/ontology/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix edm: <http://www.europeana.eu/schemas/edm/> .
@prefix fabio: <http://purl.org/spar/fabio/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix frapo: <http://purl.org/cerif/frapo/> .
@prefix ids: <https://w3id.org/idsa/core/> .
@prefix pcdm: <http://pcdm.org/models#> .
@prefix pcdmuse: <http://pcdm.org/use#> .
@prefix pcdmworks: <http://pcdm.org/works#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix relators: <http://id.loc.gov/vocabulary/relators/> .
"""
SYLLABLES = [a + b for a in "bcdfglmnprstv" for b in ("a", "e", "i", "o", "u", "an", "er", "is")]
COLLECTIONS, LARGE_COLLECTION = 200, "series-large"


class Author:
    """Invents text whose word frequencies follow Zipf's law, as real abstracts do."""

    def __init__(self, seed=1):
        self.random = random.Random(seed)
        self.vocabulary = [self._word() for _ in range(30_000)]
        self.weights = list(itertools.accumulate(1 / rank for rank in range(1, 30_001)))
        self.people = [f"{self._word().title()}, {self._word().title()}" for _ in range(60_000)]

    def _word(self):
        return "".join(self.random.choices(SYLLABLES, k=self.random.randint(2, 4)))

    def words(self, count):
        return " ".join(self.random.choices(self.vocabulary, cum_weights=self.weights, k=count))

    def term(self, among):
        return self.vocabulary[100 + self.random.randrange(among)].title()


def orcid(name):
    """The property that gives this person an iD of their own."""
    digits = f"{zlib.crc32(name.encode()):015}"
    groups = textwrap.wrap(digits + mod_11_2.calc_check_digit(digits), 4)
    return f'frapo:hasORCID "https://orcid.org/{"-".join(groups)}"'


def is_embargoed(number):
    return number % 50 == 49


def collection_of(number):
    """Half of the works are in one collection."""
    return (
        LARGE_COLLECTION if number // 20 % 2 == 0 else f"series-{number * 7919 % 997 % COLLECTIONS}"
    )


def collections(author):
    """The id of each, and its properties."""
    author.random.seed("collections")
    for number in range(COLLECTIONS):
        parent = f"; pcdm:memberOf <{BASE}series-{number % 10}>" if number >= 10 else ""
        title = f'dcterms:title "Papers in {author.words(2)}"'
        yield f"series-{number}", f"a pcdm:Collection ; {title} {parent}"
    yield LARGE_COLLECTION, 'a pcdm:Collection ; dcterms:title "Half of everything"'


def described(number, author):
    """A work's properties, less its list of authors; and their names. The number is the seed."""
    pick, iri = author.random, f"{BASE}work-{number}"
    pick.seed(number)
    kind = pick.choices(["Article", "Thesis", "Technical Report"], [6, 3, 1])[0]
    names = pick.sample(author.people, 1 if kind == "Thesis" else pick.randint(1, 6))
    issued = f"{pick.randint(1985, 2025)}-{pick.randint(1, 12):02}-{pick.randint(1, 28):02}"
    own = {
        "Article": f'dcterms:isPartOf "Journal of {author.term(800)}" ; bibo:volume "{number % 60}"'
        f' ; bibo:issue "2" ; bibo:pageStart "11" ; bibo:pageEnd "29" ;',
        "Thesis": f'relators:dgg "Example University" ; frapo:hasMilestone "{issued}" ;'
        f' bibo:degree "Master of {author.term(12)}" ;'
        f' relators:ths "{author.people[pick.randrange(2000)]}" ;',
        "Technical Report": "",
    }[kind]
    embargo = 'fabio:hasEmbargoDate "2999-01-01" ;' if is_embargoed(number) else ""
    quoted = [f'"{name}"' for name in names]
    properties = f"""a pcdmworks:Work ; edm:hasType "{kind}" ; {own} {embargo}
  dcterms:title "{author.words(pick.randint(6, 14)).capitalize()}" ;
  dcterms:abstract "{author.words(pick.randint(100, 220)).capitalize()}." ;
  relators:aut {", ".join(quoted)} ;
  dcterms:issued "{issued}" ; dcterms:dateSubmitted "{issued}" ; dcterms:language "en" ;
  bibo:doi "10.5555/bench.{number}" ; dbo:college "College of {author.term(14)}" ;
  dbo:classification "{author.term(8)}" ; dcterms:subject "{author.term(3000)}" ;
  <http://dbpedia.org/ontology/academicDiscipline> "{author.term(300)}" ;
  ids:keyword "{author.words(2)}", "{author.words(1)}", "{author.words(2)}" ;
  pcdm:memberOf <{BASE}{collection_of(number)}> ;
  pcdm:hasFile <{iri}/paper>, <{iri}/record>"""
    return properties, quoted


def work(number, author):
    iri, (properties, names) = f"{BASE}work-{number}", described(number, author)
    first = f"[ foaf:name {names[0]} ; {orcid(names[0])} ]"
    return f"""
<{iri}> {properties} ; bibo:authorList ( {first} {" ".join(names[1:])} ) .
<{iri}/paper> a pcdmuse:OriginalFile ; rdfs:label "paper-{number}.pdf" ; pcdm:fileOf <{iri}> .
<{iri}/record> a pcdm:File ; rdfs:label "metadata.xml" ; pcdm:fileOf <{iri}> .
"""


def repository(path: Path, works: int) -> Path:
    author = Author()
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as out:
        out.write(PREFIXES)
        for id, properties in collections(author):
            out.write(f"<{BASE}{id}> {properties} .\n")
        for number in range(works):
            out.write(work(number, author))
    return path


def with_files(folder: Path, works: int) -> Path:
    """A folder that `readingroom load` takes."""
    repository(folder / "works.ttl", works)
    for number, name in itertools.product(range(works), ("paper", "record")):
        (folder / f"work-{number}").mkdir(exist_ok=True)
        (folder / f"work-{number}" / name).write_text(f"{name} {number}")
    return folder
