"""Callers that bring a JWT of a trusted issuer in place of a secret."""

import asyncio
from base64 import urlsafe_b64decode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import orjson

from gateway.cache import BoundedCache
from gateway.domain.changes import History
from gateway.domain.errors import Code, Refusal
from gateway.domain.identities import Claims, Identity
from gateway.domain.ports import IdentitySource, Issuer

_MAX_CACHED = 10_000


@dataclass(slots=True)
class _Verified:
    claims: Claims
    ends_at: float
    names: list[str]  # under `trusted_issuers`
    issuer: Issuer
    generation: int
    digest: bytes = b""
    matched_at: int = -1  # the change number for which `digest` holds


class Workloads:
    def __init__(
        self, issuers: Mapping[str, Issuer], own_name: str, source: IdentitySource, history: History
    ) -> None:
        self._issuers, self._own_name = issuers, own_name
        self._source, self._history = source, history
        self._verified = BoundedCache[bytes, _Verified](_MAX_CACHED)
        self._identities: Sequence[Identity] = ()
        self._read_at = -1
        self._reading = asyncio.Lock()

    def cached(self, token: bytes, now: float) -> bytes | None:
        entry = self._cached_verification(token, now)
        return entry.digest if entry and entry.matched_at == self._history.applied else None

    async def digest_for(self, token: bytes, now: float) -> bytes | None:
        """Returns the digest of the key that the token matches. None if no issuer is trusted."""
        verified = self._cached_verification(token, now) or await self._verify(token)
        if verified is None:
            return None
        async with self._reading:
            if self._read_at != (applied := self._history.applied):
                self._identities, self._read_at = await self._source.identities(), applied
        of_issuer = (identity for identity in self._identities if identity.issuer in verified.names)
        matches = [identity for identity in of_issuer if identity.fits(verified.claims)]
        # A live key wins over an expired one, which is otherwise kept to explain the refusal.
        matches = [identity for identity in matches if now < identity.ends_at] or matches[:1]
        if len(matches) != 1:
            count = "more than one key" if matches else "no key"
            raise Refusal(Code.INVALID_KEY, f"This token's claims match {count}. Ask an admin.")
        verified.digest, verified.matched_at = matches[0].digest, self._read_at
        return verified.digest

    def _cached_verification(self, token: bytes, now: float) -> _Verified | None:
        entry = self._verified.get(token)
        is_valid = entry and now < entry.ends_at and entry.generation == entry.issuer.generation
        return entry if is_valid else None

    async def _verify(self, token: bytes) -> _Verified | None:
        unverified = unchecked_claims(token) if self._issuers else {}
        url, audience = unverified.get("iss"), unverified.get("aud")
        issuers = {name: issuer for name, issuer in self._issuers.items() if issuer.url == url}
        if not issuers:
            return None
        if url == self._own_name:
            raise Refusal(Code.INVALID_KEY, "A token that Keyturn made for an upstream is no key.")
        audiences = audience if isinstance(audience, list) else [audience]
        names = [name for name, issuer in issuers.items() if issuer.audience in audiences]
        if not names:
            raise Refusal(Code.INVALID_KEY, "This token is for another audience. Check its aud.")
        issuer = issuers[names[0]]
        claims = await issuer.verified(token)
        verified = _Verified(claims, claims["exp"], names, issuer, issuer.generation)
        self._verified[token] = verified
        return verified


def unchecked_claims(token: bytes) -> Claims:
    try:
        claims = orjson.loads(urlsafe_b64decode(token.split(b".")[1] + b"=="))
    except (ValueError, IndexError):
        return {}
    return claims if isinstance(claims, dict) else {}
