"""Samples in the shapes of Valkyrie and Islandora, put into real Fedora and synced."""

import pytest

from tests.support import platform_samples
from tests.support.platforms import Islandora, Valkyrie


@pytest.mark.parametrize("platform", [Valkyrie, Islandora])
def test_public_works_are_served_with_their_authors_tags_and_bytes(
    platform, repo, store, new_graph, command, serve
):
    repository = platform(repo.url + "/")
    hidden = platform_samples.write(repository)
    repository.to_fedora(repo)
    settings = repo.settings | store.settings(new_graph()) | platform.settings
    command("sync", **settings)
    site = serve(**settings, TIMEOUT_SECONDS=60, FULL_TEXT=False).index()
    platform_samples.check(site, repository, *hidden)

    # Fedora itself enforces none of the platform's rules, and its own still count.
    binaries = {path for path in repository.resources()[1] if platform_samples.MARK in path}
    assert all(map(repo.admits_anonymous, binaries))
    repo.acl("bytes/z/original" if platform is Valkyrie else "z", 'acl:agent "staff"')
    assert site.get("/works/bees/bees.pdf").status_code == 404
