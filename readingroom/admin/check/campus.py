"""Campus-only files: risky settings, what they make of an address, and ACLs that shut files out."""

from collections.abc import Iterable, Iterator

from readingroom.access.policy import Policy
from readingroom.access.reasons import Reason, Rule
from readingroom.admin.check.results import OK, WARNING, Result
from readingroom.common.networks import Network, network_of, read_address, read_networks
from readingroom.errors import InputError
from readingroom.model.work import File, Work
from readingroom.services import Services
from readingroom.settings import Settings

_LOOPBACK = [*read_networks("127.0.0.0/8"), *read_networks("::1")]
# By IP version. No institution has a network with a shorter prefix.
_SHORTEST_PREFIX = {4: 8, 6: 16}
_UNIQUE_LOCAL = read_networks("fc00::/7")


def check_address(settings: Settings, text: str) -> Result:
    """What the site would make of a reader who has this address."""
    if (address := read_address(text)) is None:
        raise InputError(f"--address: {text!r} is no IPv4 or IPv6 address")
    if proxy := network_of(address, settings.trusted_proxies):
        verdict = f"a trusted proxy, by {proxy} in TRUSTED_PROXIES. It is never on campus itself"
        verdict += ", and the address that it gives in X-Forwarded-For counts"
    elif network := network_of(address, settings.campus_networks):
        verdict = f"on campus, by {network} in CAMPUS_NETWORKS"
    elif settings.campus_networks:
        verdict = "off campus, since nothing in CAMPUS_NETWORKS holds it"
    else:
        verdict = "off campus, since CAMPUS_NETWORKS is not set"
    return Result(OK, "Address", f"{address} is {verdict}.")


def check_networks(settings: Settings) -> Iterator[Result]:
    """Warnings about settings that could let in the whole world, or nobody."""
    campus, proxies = settings.campus_networks, settings.trusted_proxies
    for name, networks, harm in (
        ("CAMPUS_NETWORKS", campus, "so strangers get campus-only files"),
        ("TRUSTED_PROXIES", proxies, "so strangers may claim any address"),
    ):
        for each in filter(_is_too_wide, networks):
            text = f"{each} holds much or all of the internet, {harm}. List only your own."
            yield Result(WARNING, name, text)
    for each in (each for each in campus if not _is_too_wide(each)):
        if proxy := next(filter(each.overlaps, proxies), None):
            text = (
                f"{each} overlaps the trusted proxy {proxy}. A proxy is never on campus itself, "
                "but whoever has its address may claim any other. Make sure that TRUSTED_PROXIES "
                "holds only your proxies, and all of them."
            )
            yield Result(WARNING, "CAMPUS_NETWORKS", text)
        if any(map(each.overlaps, _LOOPBACK)):
            text = (
                f"{each} is this machine itself. Behind a proxy that passes no address on, "
                "everyone would be on campus. Take it out before you publish."
            )
            yield Result(WARNING, "CAMPUS_NETWORKS", text)
    if campus and not proxies:
        text = "It is not set, so nobody is on campus if a proxy such as nginx is in front."
        yield Result(WARNING, "TRUSTED_PROXIES", f"{text} Set it to the proxy's address.")
    if settings.campus_proxy_url and not campus:
        text = "It has no effect alone. Set CAMPUS_NETWORKS, with the proxy's address among them."
        yield Result(WARNING, "CAMPUS_PROXY_URL", text)


def _is_too_wide(network: Network) -> bool:
    return network.prefixlen < _SHORTEST_PREFIX[network.version] and network not in _UNIQUE_LOCAL


def check_campus_files(services: Services, work_ids: Iterable[str]) -> Iterator[Result]:
    """Whether the rules and the networks go together, and the files that an ACL keeps from campus."""
    has_networks = bool(services.settings.campus_networks)
    if not services.profile.access.has_campus:
        if has_networks:
            text = "CAMPUS_NETWORKS is set, but the profile keeps nothing for campus."
            yield Result(WARNING, "Campus", f"{text} Add access.campus or campus_access_rights.")
        return
    offered, shut_out = set(), {}
    for policy, work, _ in services.catalog.decisions(work_ids):
        listed = {file.iri for file in policy.campus_files(work)}
        for file in filter(policy.is_marked_for_campus, work.files):
            if not file.is_content:
                continue
            if node := _closed_by_acl(policy, work, file, file.iri in listed):
                shut_out[file.iri] = f"{work.id}: {file.name!r}, by the ACL for {node}"
            elif file.iri in listed:
                offered.add(file.iri)
    count = f"Files for readers on campus only: {len(offered):,}."
    if has_networks:
        yield Result(OK, "Campus", count)
    else:
        yield Result(WARNING, "Campus", f"{count} Nobody gets them until you set CAMPUS_NETWORKS.")
    if shut_out:
        text = (
            "These are marked for campus, but an ACL closes them there too. A file's ACL must "
            "admit the public or the agent “campus”, and its work's the public. If `load` wrote "
            "it, run `load --overwrite`."
        )
        yield Result(WARNING, "Campus ACLs", text, tuple(shut_out.values()))


def _closed_by_acl(policy: Policy, work: Work, file: File, is_listed: bool) -> str | None:
    """The resource whose ACL is all that keeps the file from campus, once any embargo is over."""
    if is_listed:
        return policy.on_campus.refused_now(work, file.id)
    reasons = policy.on_campus.every_reason(work, file) or policy.every_reason(work)
    causes = (each for each in map(_first_cause, reasons) if not each.is_embargo)
    lasting = [each for each in causes if each.rule is not Rule.CAMPUS]
    return lasting[0].node if {each.rule for each in lasting} == {Rule.WEBAC} else None


def _first_cause(reason: Reason) -> Reason:
    return _first_cause(reason.cause) if reason.cause else reason
