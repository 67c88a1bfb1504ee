"""One repository, written as each platform would write it.

The shapes of Valkyrie and Islandora follow their source code. Neither platform was run.
"""

from collections import defaultdict
from urllib.parse import urlsplit

from tests.support.folders import BASE, FUTURE, HYRAX_PUBLIC, MODEL, PAST, quoted

EX, SAMVERA = "http://example.com/predicate/", "http://vocabulary.samvera.org/ns#"
STATE = "http://fedora.info/definitions/1/0/access/ObjState#"
DRUPAL = "https://islandora.example.edu/"
USES = {"original": "OriginalFile", "copy": "IntermediateFile", "thumbnail": "ThumbnailImage"}
# They close the files of a work and leave its page. All others hide the resource itself.
OF_FILES = {
    "embargo": f'fabio:hasEmbargoDate "{FUTURE}"',
    "rights": 'dcterms:accessRights "campus"',
}


class Pcdm:
    """Kinds are `collection`, `work`, `page` (a part with a title) and `set` (a FileSet)."""

    kinds = ("work", "page", "set")
    restrictions = tuple(OF_FILES)
    settings = {}  # noqa: RUF012 (never changed)

    def __init__(self, base=BASE):
        self.base = base
        self.kind, self.title, self.authors = {}, {}, {}
        self.members, self.holders, self.files = defaultdict(list), defaultdict(list), {}
        self.closed = defaultdict(list)

    def add(self, id, kind, parent=None, title=None, authors=()):
        self.kind[id], self.title[id], self.authors[id] = kind, title or f"Title of {id}", authors
        if parent:
            self.members[parent].append(id)
        return self

    def file(self, id, holder, name, content=b"%PDF bytes", use="original"):
        self.files[id] = name, content, use
        self.holders[id].append(holder)
        return self

    def close(self, id, how):
        self.closed[id].append(how)
        return self

    def resources(self):
        """The Turtle of each resource, and the bytes of each binary, by path."""
        self._said, self._bytes = defaultdict(list), {}
        for id in self.kind:
            self._write(id)
        for id in self.files:
            self._write_file(id)
        for id, hows in self.closed.items():
            for how in hows:
                self._write_restriction(id, how)
        return {path: "\n".join(said) for path, said in self._said.items()}, self._bytes

    def to_folder(self, folder):
        described, binaries = self.resources()
        described |= {
            path: f"<{path}> a ldp:NonRDFSource ." for path in binaries.keys() - described
        }
        folder.write("data.ttl", f"@base <{self.base}> .\n" + "\n".join(described.values()))
        for path, content in binaries.items():
            folder.write(path, content)
        return folder

    def to_fedora(self, repo):
        described, binaries = self.resources()
        for path in sorted({*described, *binaries}):
            if path in binaries:
                kind = "application/pdf" if binaries[path].startswith(b"%PDF") else "image/png"
                repo.send("PUT", path, binaries[path], {"Content-Type": kind})
            if path in described:
                repo.put(path + "/fcr:metadata" * (path in binaries), described[path])

    def _say(self, id, about, fragment=""):
        self._said[id].append(f"<{id}{fragment}> {about} .")

    def _parents(self, id):
        return [parent for parent, members in self.members.items() if id in members]

    def _write(self, id):
        classes = {"collection": "pcdm:Collection", "work": "pcdmworks:Work"}
        self._say(id, "a " + classes.get(self.kind[id], "pcdm:Object"))
        if self.kind[id] != "set":
            self._say(id, f"dcterms:title {quoted(self.title[id])}")
        for name in self.authors[id]:
            self._say(id, f"relators:aut {quoted(name)}")
        # Either end may state a link.
        for number, member in enumerate(self.members[id]):
            if number % 2:
                self._say(member, f"pcdm:memberOf <{id}>")
            else:
                self._say(id, f"pcdm:hasMember <{member}>")

    def _write_file(self, id):
        name, self._bytes[id], use = self.files[id]
        self._say(id, f"a pcdmuse:{USES[use]} ; ebucore:filename {quoted(name)}")
        for holder in self.holders[id]:
            self._say(holder, f"pcdm:hasFile <{id}>")

    def _write_restriction(self, id, how):
        self._say(id, OF_FILES[how])


class ActiveFedora(Pcdm):
    kinds = ("work", "set")
    restrictions = ("private", "registered", "under embargo", "lapsed", "in review", *OF_FILES)

    def _write(self, id):
        model = {"collection": "Collection", "work": "Work", "set": "FileSet"}[self.kind[id]]
        self._say(id, f'a <http://projecthydra.org/works/models#{model}> ; {MODEL} "{model}"')
        self._say(id, f"dcterms:title {quoted(self.title[id])} ; acl:accessControl <{id}-ac>")
        for member in self.members[id]:
            self._say(id, f"pcdm:hasMember <{member}>")
        if "private" not in self.closed.get(id, ()):
            group = "registered" if "registered" in self.closed.get(id, ()) else "public"
            agent = HYRAX_PUBLIC.replace("public", group)
            self._say(f"{id}-ac/1", f"acl:accessTo <{id}> ; acl:agent {agent} ; acl:mode acl:Read")

    def _write_restriction(self, id, how):
        if how == "under embargo":
            self._say(id, f"hydra:hasEmbargo <{id}-embargo>")
            self._say(f"{id}-embargo", f'hydra:embargoReleaseDate "{FUTURE}"')
        elif how == "lapsed":
            self._say(id, f"hydra:hasLease <{id}-lease>")
            self._say(f"{id}-lease", f'hydra:leaseExpirationDate "{PAST}"')
        elif how == "in review":
            self._say(id, f"<{STATE}objState> <{STATE}inactive>")
        elif how in OF_FILES:
            super()._write_restriction(id, how)


class Valkyrie(ActiveFedora):
    def _write(self, id):
        models = {"collection": "CollectionResource", "work": "Monograph", "set": "Hyrax::FileSet"}
        self._say(id, f'{MODEL} "{models[self.kind[id]]}" ; dcterms:title {quoted(self.title[id])}')
        self._say(id, 'relators:dpt "depositor@example.edu"')
        for name in self.authors[id]:
            self._say(id, f"dc:creator {quoted(name)}")
        if self.kind[id] == "work":
            self._say(id, 'dcterms:isPartOf <admin-set> ; dcterms:type "Article"')
            self._say(id, 'dcterms:created "2024"')
            self._say("admin-set", f'{MODEL} "AdminSetResource" ; dcterms:title "Admin Set"')
        if self.kind[id] == "collection":
            self._say(id, f'<{EX}collection_type_gid> "gid://app/Hyrax::CollectionType/1"')
            for member in self.members[id]:
                self._say(member, f"<{EX}member_of_collection_ids> <{id}>")
        elif members := self.members[id]:
            self._say(id, f"iana:first <{id}#g0> ; iana:last <{id}#g{len(members) - 1}>")
            for number, member in enumerate(members):
                following = f"; iana:next <{id}#g{number + 1}>" * (number + 1 < len(members))
                self._say(id, f"ore:proxyFor <{member}> {following}", f"#g{number}")
        self._write_permissions(id)

    def _write_permissions(self, id):
        control, closed = f"{id}-acl", self.closed.get(id, ())
        self._say(control, f'{MODEL} "Hyrax::AccessControl" ; acl:accessTo <{id}>')
        for name, agent, mode, is_current in (
            ("#owner", "depositor@example.edu", "edit", True),
            ("#campus", "group/registered", "read", "registered" in closed),
            # Once revoked, it lingers unlinked.
            ("#public", "group/public", "read", not {"private", "registered"} & set(closed)),
        ):
            about = (
                f'acl:accessTo "{id}"^^<{EX}valkyrie_id> ; acl:agent "{agent}" ; acl:mode "{mode}"'
            )
            self._say(control, f'{MODEL} "Hyrax::Permission" ; {about}', name)
            if is_current:
                self._say(control, f"<{SAMVERA}permissions> <{control}{name}>")

    def _write_file(self, id):
        name, self._bytes[f"bytes/{id}/original"], use = self.files[id]
        identifier = f"fedora://fcrepo:8080{urlsplit(self.base).path}bytes/{id}/original"
        self._say(id, f'{MODEL} "Hyrax::FileMetadata" ; ebucore:filename {quoted(name)}')
        self._say(id, f"<{SAMVERA}pcdmUse> pcdmuse:{USES[use]}")
        self._say(id, f'<{SAMVERA}fileIdentifier> "{identifier}"^^<{EX}valkyrie_id>')
        for holder in self.holders[id]:
            self._say(holder, f"pcdm:hasFile <{id}>")

    def _write_restriction(self, id, how):
        terms = {
            "under embargo": ("embargo", "Embargo", "embargo_release_date", FUTURE),
            "lapsed": ("lease", "Lease", "lease_expiration_date", PAST),
        }
        if how not in terms:
            return super()._write_restriction(id, how)
        name, model, predicate, day = terms[how]
        self._say(id, f"<{EX}{name}_id> <{id}-{name}>")
        date = f'"{day}T00:00:00+00:00"^^<{EX}valkyrie_datetime>'
        return self._say(f"{id}-{name}", f'{MODEL} "Hyrax::{model}" ; <{EX}{predicate}> {date}')


class Islandora(Pcdm):
    """As it is in Fedora, where links keep their Drupal addresses."""

    kinds = ("page",)
    restrictions = ("unpublished", *OF_FILES)
    settings = {"ISLANDORA_PUBLISHED": "schema:creativeWorkStatus true"}  # noqa: RUF012

    def _address(self, id):
        return f"{DRUPAL}node/{list(self.kind).index(id) + 1}"

    def _write(self, id):
        collection = ", <http://purl.org/dc/dcmitype/Collection>" * (self.kind[id] == "collection")
        self._say(id, f"a pcdm:Object{collection} ; dcterms:title {quoted(self.title[id])}@en")
        self._say(id, f"<http://schema.org/sameAs> <{self._address(id)}>")
        self._say(id, f'<http://schema.org/author> <{DRUPAL}user/1> ; dcterms:issued "2024"')
        self._write_status(id)
        for parent in self._parents(id):
            place = self.members[parent].index(id) + 9
            self._say(
                id, f"pcdm:memberOf <{self._address(parent)}> ; <http://purl.org/co/index> {place}"
            )
        everyone = sorted({name for names in self.authors.values() for name in names})
        for name in self.authors[id]:
            number = everyone.index(name)
            term = f"<{DRUPAL}taxonomy/term/{number}>"
            self._say(id, f"relators:aut {term} ; dcterms:contributor {term}")
            about = (
                f"<http://schema.org/name> {quoted(name)}@en ; <http://schema.org/sameAs> {term}"
            )
            self._say(f"term-{number}", f"a <http://schema.org/Person> ; {about}")

    def _write_status(self, id):
        status = "false" if "unpublished" in self.closed.get(id, ()) else "true"
        self._say(id, f"<http://schema.org/creativeWorkStatus> {status}")

    def _write_file(self, id):
        name, self._bytes[id], use = self.files[id]
        self._say(id, f"a pcdm:File, pcdmuse:{USES[use]} ; ebucore:filename {quoted(name)}")
        self._write_status(id)
        for holder in self.holders[id]:
            self._say(id, f"pcdm:fileOf <{self._address(holder)}>")

    def _write_restriction(self, id, how):
        if how in OF_FILES:
            super()._write_restriction(id, how)


PLATFORMS = [Pcdm, ActiveFedora, Valkyrie, Islandora]
