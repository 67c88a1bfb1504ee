"""The 18 real papers, against their Crossref records."""

from lxml import etree

from tests.support.reading import highwire


def check_papers(server, data):
    folders = sorted((data / "jose").iterdir())
    assert len(folders) == 18
    for folder in folders:
        [article] = etree.parse(folder / "metadata.xml").iterfind(".//{*}journal_article")
        found = highwire(server.get(f"/works/{folder.name}/"))
        title = "".join(article.find("{*}titles/{*}title").itertext())
        assert found["citation_title"] == [" ".join(title.split())]
        assert found["citation_doi"] == [article.findtext("{*}doi_data/{*}doi")]
        assert found["citation_author"] == [
            " ".join(f"{each.findtext('{*}surname')}, {each.findtext('{*}given_name')}".split())
            for each in article.iterfind("{*}contributors/{*}person_name")
        ]
        [pdf] = folder.glob("*.pdf")
        assert server.get(found["citation_pdf_url"][0]).content == pdf.read_bytes()
        assert server.get(f"/works/{folder.name}/metadata.xml").status_code == 404
