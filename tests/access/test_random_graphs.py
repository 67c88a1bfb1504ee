"""Seeded random repositories in every dialect, each served before and after more restrictions."""

import json
import random
import re
from collections import defaultdict
from itertools import pairwise, product

import pytest

from tests.support.folders import EX, Folder
from tests.support.platforms import OF_FILES, PLATFORMS, USES, Islandora, Pcdm
from tests.support.reading import files

GRAPHS, MARKS = 20, 3


class FilesAsMembers(Pcdm):
    """Most of its files are members that are typed pcdm:File, linked from either end."""

    def _write_file(self, id):
        name, self._bytes[id], use = self.files[id]
        classes = ["pcdm:File", "pcdm:File, pcdm:Object"][len(self._bytes) % 2]
        self._say(id, f'a {classes}, pcdmuse:{USES[use]} ; ebucore:filename "{name}"')
        for number, holder in enumerate(self.holders[id], len(self._bytes)):
            links = [(holder, "hasMember", id), (id, "memberOf", holder)] * 2
            subject, link, other = [*links, (holder, "hasFile", id)][number % 5]
            self._say(subject, f"pcdm:{link} <{other}>")


def grow(repository, pick, prefix):
    """Members may have several parents and form cycles, and files several holders."""
    ids = [f"{prefix}n{number}" for number in range(pick.randint(3, 6))]
    repository.add(ids[0], "work")
    for number, id in enumerate(ids[1:], 1):
        kind = pick.choice([*repository.kinds, repository.kinds[-1]])
        repository.add(id, kind, pick.choice(ids[:number]))
    for _ in range(pick.randint(0, 2)):
        parent, member = pick.choice(ids), pick.choice(ids[1:])
        if member != parent and member not in repository.members[parent]:
            repository.members[parent].append(member)
    for number in range(pick.randint(2, 6)):
        id, use = f"{prefix}f{number}", pick.choice(["original", "original", "copy", "thumbnail"])
        for holder in pick.sample(ids, pick.choice([1, 1, 2])):
            repository.file(id, holder, f"{id}.png", id.encode(), use)
    return [*ids, *(id for id in repository.files if id.startswith(prefix))]


def restrict(repository, pick, id):
    is_binary = id in repository.files and not isinstance(repository, Islandora)
    repository.close(id, pick.choice(list(OF_FILES) if is_binary else repository.restrictions))


def shown(site, repository):
    """Pairs of a page, and a resource that it names or a file that can be had through it."""
    seen = set()
    for id in (id for id, kind in repository.kind.items() if kind != "set"):
        if (page := site.get(f"/works/{id}/")).status_code == 200:
            seen |= {(id, other) for other in re.findall(r"Title of (\w+)", page.text)}
            seen |= {(id, name.removesuffix(".png")) for name in files(page)}
            if "/thumbnails/" in page.text:
                seen.add((id, site.get(f"/thumbnails/{id}").text))
    return seen


def belongs_to(repository, id):
    """Worked out from the model, not from the triples. Islandora has no class for a work."""
    found, waiting = set(), list(repository.holders.get(id) or [id])
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            if repository.kind[each] != "work" or isinstance(repository, Islandora):
                waiting += [parent for parent, its in repository.members.items() if each in its]
    return found - {id}


@pytest.mark.parametrize("platform", [*PLATFORMS, FilesAsMembers])
def test_restrictions_only_close_and_reach_all_that_belongs_to_them(platform, serve, tmp_path):
    pick, repository = random.Random(11), platform()
    graphs = [grow(repository, pick, f"g{number}") for number in range(GRAPHS)]
    seen = []
    for stage in range(3):
        folder = repository.to_folder(Folder(tmp_path / f"stage-{stage}"))
        seen.append(shown(serve(FOLDER=folder.path, **repository.settings), repository))
        visible, closed = {other for _, other in seen[-1]}, set(repository.closed)
        for id in visible:
            assert closed.isdisjoint(belongs_to(repository, id)), id
            leaves_the_page = id in repository.kind and set(repository.closed.get(id, ())) <= {
                *OF_FILES
            }
            assert id not in closed or leaves_the_page, id
            if id in repository.files and repository.files[id][2] == "thumbnail":
                holders = set(repository.holders[id])
                beside = {each for each, its in repository.holders.items() if holders & set(its)}
                sources = {each for each in beside if repository.files[each][2] != "thumbnail"}
                assert sources <= visible, id
        if not stage:
            content = {id for id, (_, _, use) in repository.files.items() if use != "thumbnail"}
            assert content <= visible
        for ids in graphs:
            restrict(repository, pick, pick.choice(ids))
    assert seen[0] > seen[1] > seen[2] > set()


def mark(folder, repository, pick, ids):
    """Gives random resources the classes and values that the random rules name."""
    for id in ids:
        for number in range(MARKS):
            if pick.random() < 0.15:
                folder.turtle(
                    f"<{id}> {pick.choice([f'a <{EX}C{number}>', f'<{EX}p> {number}'])} ."
                )
        if id in repository.kind and pick.random() < 0.9:
            folder.turtle(f'<{id}> a <{EX}Published> ; <{EX}state> "{pick.choice("aaaab")}" .')


@pytest.mark.parametrize("platform", [*PLATFORMS, FilesAsMembers])
def test_adding_a_rule_never_shows_more(platform, serve, folder, site_profile):
    pick, repository = random.Random(24), platform()
    ids = [id for number in range(GRAPHS // 2) for id in grow(repository, pick, f"g{number}")]
    mark(repository.to_folder(folder), repository, pick, ids)
    waiting = [("required", {"class": "ex:Published"})]
    waiting.append(("required", {"property": "ex:state", "value": "a"}))
    for number, effect in enumerate(("hidden", "closed", "campus")):
        waiting.append((effect, {"class": f"ex:C{number}"}))
        waiting.append((effect, {"property": "ex:p", "value": (number + 1) % MARKS}))
    pick.shuffle(waiting)
    rules, seen = defaultdict(list), []
    for added in ([], *(waiting[start : start + 2] for start in range(0, len(waiting), 2))):
        for effect, rule in added:
            rules[effect].append(rule)
        profile = site_profile(f"access: {json.dumps(rules)}")
        seen.append(shown(serve(PROFILE=profile, **repository.settings), repository))
    thumbnails = {id for id, (_, _, use) in repository.files.items() if use == "thumbnail"}
    for before, after in pairwise(seen):
        # A page uses the first of its open thumbnails, so another may take a closed one's place.
        replaced = {page for page, id in before - after if id in thumbnails}
        assert after - before <= set(product(replaced, thumbnails))
    assert len(seen[0]) > len(seen[2]) > len(seen[-1]) > 0
    stated = (folder.path / "data.ttl").read_text()
    marked = set(re.findall(rf"<(\w+)> (?:a <{EX}C|<{EX}p>)", stated))
    for id in {other for _, other in seen[-1]}:
        assert marked.isdisjoint(belongs_to(repository, id)), id
        assert id not in marked or id not in repository.files, id
