"""Files whose bytes are in the stand-in for Fedora, or where it says they are."""

import pytest

from readingroom.errors import Unavailable
from tests.support.container import STAFF
from tests.support.downloads import CONTENT, check_download
from tests.support.faults import Stub

URL = "/works/w/a.pdf"


@pytest.fixture
def site(repo, linked, command, serve):
    repo.work("w")
    repo.file("w", "a.pdf", CONTENT)
    command("sync", **linked)
    return serve(**linked)


def test_bytes_in_fedora(site):
    check_download(site, URL)


def test_bytes_that_fedora_redirects_to_are_fetched_with_no_login(repo, site):
    dated = {"Last-Modified": "Tue, 01 Jan 2019 00:00:00 GMT"}
    with Stub(lambda request: request.reply(200, CONTENT, dated)) as outside:
        how = 'rel="http://fedora.info/definitions/fcrepo#ExternalContent"; handling="redirect"'
        link = f'<{outside.origin}/x>; {how}; type="application/pdf"'
        repo.send("PUT", "w/a.pdf", b"", {"Link": link})
        check_download(site, URL)
    assert {"Authorization" in sent for _, _, sent in outside.requests} == {False}


def test_fedora_is_asked_again_for_each_download(repo, site):
    before = site.get(URL).headers["ETag"]
    repo.file("w", "a.pdf", b"Revised")
    assert site.get(URL, headers={"If-None-Match": before}).data == b"Revised"
    repo.acl("w/a.pdf", STAFF)
    assert site.get(URL).status_code == 404


@pytest.mark.parametrize(
    ("fault", "options"),
    [
        ("failing", {"method": "GET"}),
        ("stalling", {}),
        ("stalling", {"after": 0}),
        ("cutting", {"after": 0}),
    ],
    ids=["answers-500", "never-answers", "stalls-after-headers", "closes-after-headers"],
)
def test_a_download_that_fails_before_its_first_byte_is_a_503(
    stand_in, site, serve, linked, fault, options
):
    impatient = serve(**linked, TIMEOUT_SECONDS=3) if fault == "stalling" else site
    for headers in ({}, {"Range": "bytes=5-9"}):
        with getattr(stand_in, fault)("/a.pdf", **options):
            reply = impatient.get(URL, headers=headers)
        assert (reply.status_code, "Retry-After" in reply.headers) == (503, True)
    assert impatient.get(URL).data == CONTENT


@pytest.mark.parametrize("after", [1, 14_882, 49_999])
def test_a_small_file_is_sent_whole_or_is_a_503(stand_in, repo, site, after):
    repo.file("w", "a.pdf", CONTENT[:50_000])
    with stand_in.cutting("/a.pdf", after=after):
        assert site.get(URL).status_code == 503


def test_a_download_that_is_cut_later_breaks_off_and_does_not_end_quietly(stand_in, site):
    with stand_in.cutting("/a.pdf", after=len(CONTENT) - 1), pytest.raises(Unavailable):
        site.get(URL)


def test_a_file_replaced_between_fedoras_two_answers_is_a_503(stand_in, repo, site):
    def replace_after_head(request, *_):
        if request.command == "HEAD" and request.path.endswith("/a.pdf"):
            repo.file("w", "a.pdf", CONTENT[::-1])

    stand_in.fault = replace_after_head
    assert site.get(URL).status_code == 503
