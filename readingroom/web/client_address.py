"""Whose request this is: the peer's address, or the one that trusted proxies pass on."""

from collections.abc import Sequence
from typing import NamedTuple
from wsgiref.types import WSGIEnvironment

from readingroom.common.networks import IpAddress, Network, network_of, read_address

# The Host header as it came. The middleware puts PUBLIC_URL's host in its place.
SENT_HOST_KEY = "readingroom.sent_host"
_FORWARDED_FOR = "HTTP_X_FORWARDED_FOR"
_SIGNS_OF_A_PROXY = (
    *(_FORWARDED_FOR, "HTTP_FORWARDED", "HTTP_X_REAL_IP", "HTTP_VIA"),
    *("HTTP_X_FORWARDED_HOST", "HTTP_X_FORWARDED_PROTO"),
)
# The nginx example of versions 1.0 and 1.1 sends this Host, and the client's own X-Forwarded-For.
_HOST_OF_EARLIER_EXAMPLE = "readingroom"
_THIS_MACHINE = "127.0.0.1"


class ClientAddress(NamedTuple):
    """The nearest address that is no trusted proxy's. It is None if there is none to be had."""

    address: IpAddress | None
    doubt: str | None = None  # why it may not be the reader's own, as a clause for the log

    def is_surely_in(self, networks: Sequence[Network]) -> bool:
        return bool(self.address and not self.doubt and network_of(self.address, networks))


def client_address(environ: WSGIEnvironment, trusted: Sequence[Network]) -> ClientAddress:
    """The address of a request's client, given the networks of the proxies that are believed."""
    # The peer of a Unix socket has no address. It is on this machine, and is always a proxy.
    is_unix_socket = environ.get("REMOTE_ADDR") == ""
    peer = read_address(_THIS_MACHINE if is_unix_socket else environ.get("REMOTE_ADDR", ""))
    if peer is None:
        return ClientAddress(None, "the server does not give its peer's address")
    is_earlier_example = environ.get(SENT_HOST_KEY) == _HOST_OF_EARLIER_EXAMPLE
    if not network_of(peer, trusted):
        has_sign = any(each in environ for each in _SIGNS_OF_A_PROXY)
        is_proxy = has_sign or is_unix_socket or is_earlier_example
        return ClientAddress(peer, _untrusted(peer) if is_proxy else None)
    if is_earlier_example:
        return ClientAddress(None, "nginx lacks the example's lines for Host and X-Forwarded-For")
    return _forwarded(environ.get(_FORWARDED_FOR, ""), peer, trusted)


def _forwarded(header: str, peer: IpAddress, trusted: Sequence[Network]) -> ClientAddress:
    """The last address in X-Forwarded-For that is not trusted. Servers join several such headers."""
    entries = map(read_address, header.split(","))
    others = [each for each in entries if each is None or not network_of(each, trusted)]
    if not others or (last := others[-1]) is None:
        return ClientAddress(None, f"the proxy {peer} named no client in X-Forwarded-For")
    # Whoever names another client before itself is a proxy. nginx's realip module repeats an address.
    return ClientAddress(last, _untrusted(last) if set(others) != {last} else None)


def _untrusted(proxy: IpAddress) -> str:
    return f"it came through {proxy}, which is not in TRUSTED_PROXIES"
