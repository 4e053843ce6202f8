"""What each kind of credential provides, and what it is made from."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

from gateway.config.schema import UpstreamSettings
from gateway.domain.rules import Key

IssueToken = Callable[[Key, str], bytes]  # signs a JWT for a key and an audience


class UpstreamAuth(Protocol):
    async def headers_for(self, key: Key | None) -> Mapping[bytes, bytes]:
        """The headers that take the place of the client's key. A public route has no key."""


class AuthContext(NamedTuple):
    settings: UpstreamSettings
    audience: str
    issue_token: IssueToken | None  # only a running gateway has the signing keys


def scheme_for(header: str) -> bytes:
    return b"Bearer " if header.lower() == "authorization" else b""
