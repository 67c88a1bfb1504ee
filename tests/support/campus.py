"""A campus, with addresses from the ranges that are kept for documentation."""

ON, PROXY, OFF = "192.0.2.50", "192.0.2.1", "203.0.113.9"
NETWORKS = {
    "CAMPUS_NETWORKS": "192.0.2.0/24 2001:db8:1::/48",
    "TRUSTED_PROXIES": f"{PROXY} 127.0.0.1",
}
RULE, CAMPUS = "campus_access_rights: [campus only]", 'dcterms:accessRights "Campus only"'


def coming_from(address):
    """The options that make a test client's request seem to come from this peer."""
    return {"environ_overrides": {"REMOTE_ADDR": address}}


def is_private(reply):
    """Whether the reply is kept from caches, search engines and other sites' scripts."""
    sent = [(name.lower(), value) for name, value in reply.headers.items()]
    return (
        [value for name, value in sent if name == "cache-control"] == ["private, no-store"]
        and ("x-robots-tag", "noindex") in sent
        and not any(name.startswith("access-control-") for name, _ in sent)
    )


def random_reader(pick):
    """An address on campus or off it, and headers that claim other addresses or make no sense."""

    def address():
        forms = ["192.0.2.{}", "::ffff:192.0.2.{}", "2001:db8:1::{}"]
        forms += ["203.0.113.{}", "::ffff:203.0.113.{}", "2001:db8:2::{}"]
        return pick.choice(forms).format(pick.randint(2, 254))

    def claim():
        return pick.choice([address(), ON, PROXY, f"{ON}:80", f"for={ON}", "unknown", "", "\xff"])

    names = ["X-Forwarded-For"] * 4 + ["Forwarded", "X-Real-IP", "Via", "Origin", "Cookie"]
    return address(), [
        (pick.choice(names), ", ".join(claim() for _ in range(pick.randint(1, 3))))
        for _ in range(pick.randint(0, 2))
    ]
