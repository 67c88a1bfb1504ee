"""One full work of each type, with the names and titles that are easily spoilt."""

_COMMON = """relators:aut "van der Berg, Anna", "Ray Hill, Jr.", "Harbor Research Council" ;
    dcterms:issued "2021-05-14" ; dcterms:abstract "Half (50%) of R&D costs $5." ;
    relators:pbl "Example Press" ; dcterms:language "en" ; """
_PAGES = 'bibo:pageStart "10" ; bibo:pageEnd "20"'
_EDITED = 'relators:edt "Zed, Zoe", "Abe, Al" ; bibo:isbn "978-0-306-40615-7"'
TITLE = "DNA repair in Lake Tahoe"
TYPES = {
    "Article": f"""dcterms:isPartOf "River Letters" ; bibo:volume "3" ; bibo:issue "2" ; {_PAGES} ;
        bibo:issn "20493630" ; bibo:doi "10.5555/a_b" """,
    "Book": f'{_EDITED} ; relators:pup "Alderton"',
    "Book Chapter": f'dcterms:isPartOf "Handbook of Rivers" ; {_EDITED} ; {_PAGES}',
    "Conference Proceeding": f'bibo:presentedAt "Ninth River Workshop" ; {_EDITED} ; {_PAGES}',
    "Technical Report": 'bibo:number "TR-12"',
    "Thesis": 'bibo:degree "M.Ed." ; relators:dgg "Example University"',
    "Dataset": 'schema:version "2.1"',
    "Video": "",
    "Audio": "",
    "Image": "",
    "Poster": 'bibo:presentedAt "Ninth River Workshop" ; relators:pup "Alderton"',
    "Presentation": 'bibo:presentedAt "Ninth River Workshop"',
    "Software": 'schema:version "2.1"',
    "Citation": 'schema:url <https://example.org/x> ; dcterms:isPartOf "River Letters"',
    "Archival Item": "",
    "Other": "",
}


_DATED = 'dcterms:issued "2021" ; relators:pbl "Example Press" ; '
_MANY = ", ".join(f'"Name{n}, Al"' for n in range(25))
# By id: the title, type and other values of works that lack something, or have much of it.
UNUSUAL = {
    "edited": (TITLE, "Book", _DATED + _EDITED),
    "anonymous": (TITLE, "Article", _DATED + 'dcterms:isPartOf "River Letters"'),
    "anonymous-book": (TITLE, "Book", _DATED),
    "anonymous-data": (TITLE, "Dataset", _DATED),
    "undated": ("Why do bees dance?", "Article", 'relators:aut "Zed, Zoe-Ann B.", "Abe, Al"'),
    "many": ("Bees", "Article", f'{_DATED} dcterms:isPartOf "Hive" ; relators:aut {_MANY}'),
    "bare-thesis": (TITLE, "Thesis", 'dcterms:issued "2021" ; relators:aut "Núñez, Inés"'),
}


def id_of(name):
    return name.lower().replace(" ", "-")


def write_all(folder, unusual=True):
    for name, more in TYPES.items():
        folder.work(id_of(name), _COMMON + more, TITLE, name)
    for id, (title, kind, more) in UNUSUAL.items() if unusual else ():
        folder.work(id, more, title, kind)
    return folder
