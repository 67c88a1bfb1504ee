"""On seeded random repositories, /campus/ gives the files that campus alone closes, and no other."""

import random
from ipaddress import ip_address, ip_network

import pytest

from tests.access.test_random_graphs import belongs_to, grow, restrict
from tests.support.campus import CAMPUS, NETWORKS, OFF, ON, PROXY, RULE, coming_from, random_reader
from tests.support.folders import rule, staff_only
from tests.support.platforms import PLATFORMS

GRAPHS = 12


@pytest.mark.parametrize("platform", PLATFORMS)
def test_bytes_only_where_campus_is_the_sole_restriction(platform, folder, serve, site_profile):
    pick, repository = random.Random(24), platform()
    graphs = [grow(repository, pick, f"g{number}") for number in range(GRAPHS)]
    for ids in graphs[::2]:
        restrict(repository, pick, pick.choice(ids))
    repository.to_folder(folder)
    marked = {id for ids in graphs for id in pick.sample(ids, pick.randint(0, 2))}
    folder.turtle("".join(f"<{id}> {CAMPUS} ." for id in sorted(marked)))
    locked, admitting = (set(pick.sample(sorted(repository.files), 5)) for _ in range(2))
    admitting -= locked
    folder.turtle("".join(map(staff_only, sorted(locked))))
    folder.turtle("".join(rule(id, 'acl:agent "campus"') for id in sorted(admitting)))
    site = serve(PROFILE=site_profile(RULE), **NETWORKS, **repository.settings)

    expected, given = set(), set()
    for id, (name, content, use) in repository.files.items():
        guards = {id, *belongs_to(repository, id)}
        is_closed = id in locked or guards & set(repository.closed)
        if guards & marked and not is_closed and use != "thumbnail":
            expected.add(id)
        graph = next(each for each in graphs if id in each)
        for work in (each for each in graph if repository.kind.get(each, "set") != "set"):
            path = f"/campus/{work}/{name}"
            if site.get(path, **coming_from(ON)).data == content:
                given.add(id)
                assert site.get(path, **coming_from(OFF)).status_code in (403, 404)
                assert site.get(f"/works/{work}/{name}", **coming_from(ON)).status_code == 404
    assert given == expected and len(given) > 5


def test_bytes_only_for_a_reader_whose_own_address_is_on_campus(folder, serve, site_profile):
    """Whatever a reader sends, directly or through a proxy that adds the address which it sees."""
    folder.work("w", CAMPUS).file("w", "f", "a.txt", "words")
    site, pick = serve(PROFILE=site_profile(RULE), **NETWORKS), random.Random(24)
    networks, served = list(map(ip_network, NETWORKS["CAMPUS_NETWORKS"].split())), 0
    for _ in range(300):
        own, headers = random_reader(pick)
        address = ip_address(own.removeprefix("::ffff:"))
        is_inside, is_plain, peer = any(address in each for each in networks), not headers, own
        if pick.random() < 0.5:
            peer, headers = PROXY, [*headers, ("X-Forwarded-For", own)]
        reply = site.get("/campus/w/a.txt", headers=headers, **coming_from(peer))
        is_served = reply.text == "words"
        assert is_served == is_inside if is_plain else is_served <= is_inside, (peer, headers)
        served += is_served
    assert served > 30
