"""The audit on many copies of each real paper, each with one fault planted in its record."""

import random

from tests.support.auditing import checks
from tests.support.folders import quoted


def test_spoilt_records_of_real_papers_are_caught(data, folder, serve):
    site, expected, pick = serve(FOLDER=data / "jose"), {}, random.Random(7)
    for source in sorted((data / "jose").iterdir()):
        work = site.services.catalog.work(source.name)
        names, words = [each.name for each in work.authors], work.title.split()
        plants = [("title-incomplete", " ".join(words[: len(words) // 2]), names)]
        plants += [("title-incomplete", " ".join(words[len(words) // 2 :]), names)]
        for n in {0, len(names) - 1, pick.randrange(len(names))}:
            rest = names[:n], names[n + 1 :]
            renamed = f"{work.authors[n].surname}, Winifred"
            plants.append(("given-name-differs", work.title, [*rest[0], renamed, *rest[1]]))
            check = "author-missing-from-metadata" if len(names) > 1 else "scholar-field-missing"
            plants.append((check, work.title, [*rest[0], *rest[1]]))
        for number, (check, title, authors) in enumerate(plants):
            expected[id := f"{source.name}-{number}"] = check
            stated = f'dcterms:issued "2020" ; bibo:authorList ({" ".join(map(quoted, authors))})'
            folder.work(id, stated, title)
            folder.file(id, "f", "a.pdf", next(source.glob("*.pdf")).read_bytes())
    found = checks(serve())
    assert {id: check for id, check in expected.items() if check not in found[id]} == {}


def test_every_planted_fault_in_real_papers_is_caught(data, folder, serve):
    sources, expected = sorted((data / "jose").iterdir()), {}
    pick = random.Random(5)
    site = serve(FOLDER=data / "jose")
    for source, other in zip(sources, sources[1:] + sources[:1], strict=True):
        work = site.services.catalog.work(source.name)
        names, year = [author.name for author in work.authors], work.date.year
        plants = [("title-not-on-first-page", other, names, year)]
        plants += [
            ("year-not-on-first-page", source, names, year + by)
            for by in (-1, 1, -pick.randint(2, 9))
        ]
        plants += [("author-order-differs", source, names[::-1], year)] * (len(names) > 1)
        for number, (check, pdf_of, authors, issued) in enumerate(plants):
            id = f"{source.name}-{number}"
            expected[id] = check
            stated = f'dcterms:issued "{issued}" ; relators:aut {", ".join(map(quoted, authors))}'
            folder.work(id, stated, work.title).file(
                id, "f", "a.pdf", next(pdf_of.glob("*.pdf")).read_bytes()
            )
    found = checks(serve())
    assert {id: check for id, check in expected.items() if check not in found[id]} == {}
