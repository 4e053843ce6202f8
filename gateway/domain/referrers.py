"""Referrer rules. They compare parsed origins, never text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_SCHEME = r"(?P<scheme>[a-z][a-z0-9+.-]*)://"
_HOST = r"(?P<host>[a-z0-9_-]+(?:\.[a-z0-9_-]+)*|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?"
_RULE = re.compile(rf"(?:{_SCHEME})?(?P<wildcard>\*\.)?{_HOST}/?")
# A user part or a backslash makes parsers disagree about the host, so neither matches.
_URL = re.compile(rf"{_SCHEME}{_HOST}(?:[/?#]|\Z)", re.ASCII | re.IGNORECASE)
_DEFAULT_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True, slots=True)
class _Rule:
    scheme: str | None
    host: str
    port: int | None
    subdomains: bool

    def allows(self, scheme: str, host: str, port: int | None) -> bool:
        return (
            (host.endswith("." + self.host) if self.subdomains else host == self.host)
            and (scheme == self.scheme if self.scheme else scheme in _DEFAULT_PORTS)
            and self.port in (None, port)
        )

    def covers(self, other: "_Rule") -> bool:
        if other.subdomains and not self.subdomains:
            return False
        host = "*." + other.host if other.subdomains else other.host
        schemes = [other.scheme] if other.scheme else _DEFAULT_PORTS
        return all(self.allows(scheme, host, other.port) for scheme in schemes)


def normalize_referrer(text: str) -> str:
    """The rule as a browser would spell it: lower case, international names in punycode."""
    try:
        ascii_text = re.sub(
            r"[^.:/]+", lambda label: label[0].encode("idna").decode(), text.strip()
        )
    except UnicodeError:
        ascii_text = ""
    rule = ascii_text.lower().removesuffix("/")
    _parse_rule(rule)
    return rule


def _parse_rule(text: str) -> _Rule:
    match = _RULE.fullmatch(text)
    if match is None or int(match["port"] or 0) > 65535:
        raise ValueError("expected example.com, *.example.com or https://app.example.com")
    return _Rule(match["scheme"], match["host"], _port(match), bool(match["wildcard"]))


def _port(match: re.Match[str]) -> int | None:
    if match["port"]:
        return int(match["port"])
    return _DEFAULT_PORTS.get((match["scheme"] or "").lower())


class Referrers:
    """The sites that may use a key. Test an `Origin` or `Referer` value with `in`."""

    __slots__ = ("_rules",)

    def __init__(self, rules: Iterable[str]) -> None:
        self._rules = tuple(_parse_rule(rule) for rule in rules)

    def covers(self, rule: str) -> bool:
        other = _parse_rule(rule)
        return any(own.covers(other) for own in self._rules)

    def __contains__(self, url: str | None) -> bool:
        match = _URL.match(url) if url else None
        if match is None:
            return False
        scheme, host, port = match["scheme"].lower(), match["host"].lower(), _port(match)
        return any(rule.allows(scheme, host, port) for rule in self._rules)
