"""IP addresses and networks, read from text. An IPv4 address in IPv6's form counts as IPv4."""

import ipaddress
import re
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network

IpAddress = IPv4Address | IPv6Address
Network = IPv4Network | IPv6Network
_WITH_PORT = re.compile(r"\[(.+)\](?::[0-9]{1,5})?|([0-9.]+):[0-9]{1,5}")
_MAPPED = IPv6Network("::ffff:0:0/96")


def read_address(text: str) -> IpAddress | None:
    """The address without its port or zone, or None if the text is no address.

    >>> [str(read_address(each)) for each in ("[::ffff:192.0.2.1]:80", "fe80::1%eth0", "unknown")]
    ['192.0.2.1', 'fe80::1', 'None']
    """
    text = text.strip(" \t")
    if with_port := _WITH_PORT.fullmatch(text):
        text = with_port[1] or with_port[2]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    if isinstance(address, IPv6Address):
        return address.ipv4_mapped or IPv6Address(address.packed)
    return address


def read_networks(text: str) -> list[Network]:
    """The networks that a CIDR block, an address or a range stands for. Raises ValueError.

    >>> list(map(str, read_networks("192.0.2.0-192.0.2.4")))
    ['192.0.2.0/30', '192.0.2.4/32']
    """
    first, dash, last = text.partition("-")
    try:
        if dash:
            ends = ipaddress.ip_address(first), ipaddress.ip_address(last)
            if ends[0] <= ends[1]:  # type: ignore[operator]
                return list(map(_unmapped, ipaddress.summarize_address_range(*ends)))
        else:
            given = ipaddress.ip_interface(text)
    except (TypeError, ValueError):
        forms = "192.0.2.0/24, 2001:db8::/32, 192.0.2.7 or 192.0.2.7-192.0.2.99"
        raise ValueError(f"{text!r} is no network, address or range, such as {forms}") from None
    if dash:
        raise ValueError(f"{text!r} is a reversed range. Put the lower address first")
    # A slip in the length could admit far more than was meant, so it is not rounded off.
    if given.ip.packed != given.network.network_address.packed:
        problem = f"{text!r} is not the start of its network. Check the length after the slash"
        network = _unmapped(given.network)
        # A short length cuts the mark off a mapped IPv4 address, and then holds all of IPv4.
        if network.prefixlen >= (8 if network.version == 4 else 32) and not network.overlaps(
            _MAPPED
        ):
            either = f"{given.network} for all of it, or {given.ip} for the one address"
            problem += f". If it is right, write {either}"
        raise ValueError(problem)
    return [_unmapped(given.network)]


def _unmapped(network: Network) -> Network:
    if isinstance(network, IPv6Network) and network.subnet_of(_MAPPED):
        return IPv4Network((network.network_address.packed[-4:], network.prefixlen - 96))
    return network


def network_of(address: IpAddress, networks: Iterable[Network]) -> Network | None:
    """The first of the networks that holds the address, or None."""
    return next((each for each in networks if address in each), None)
