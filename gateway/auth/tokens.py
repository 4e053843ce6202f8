"""The short-lived JWT that an upstream gets in place of the key."""

import os
from typing import Any

import jwt

from gateway.auth.keyring import Keyring
from gateway.auth.signing import SigningKeySet, stored_algorithm
from gateway.config.schema import JwtSettings
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.ports import SigningKeySource
from gateway.domain.rules import Key, SignedToken

_CLOCK_SKEW = 30
_SHARED_KID = "shared"
_ITSELF = "keyturn:gateway"


class TokenIssuer:
    def __init__(
        self, settings: JwtSettings, source: SigningKeySource, keyring: Keyring, scopes: list[str]
    ) -> None:
        """`scopes` are those of all upstream routes. A token lists the ones that its key has."""
        self.settings = settings
        self.keys = SigningKeySet([], keyring)
        self._source = source
        self._keyring = keyring
        self.scopes = scopes
        self._generation = 0

    async def reload(self) -> None:
        self.keys = SigningKeySet(await self._source.load(), self._keyring)
        self._generation += 1

    def set_scopes(self, scopes: list[str]) -> None:
        self.scopes = scopes
        self._generation += 1

    def can_sign(self, now: float) -> bool:
        return self.keys.signer(stored_algorithm(self.settings), now) is not None

    def token_for(self, key: Key, audience: str, now: float) -> bytes:
        token = key.tokens.get(audience)
        if token is None or now >= token.reuse_until or token.generation != self._generation:
            settings = self.settings
            claims = claims_of(key, self.scopes, audience, settings.issuer, now, settings.lifetime)
            reuse_until = (int(now) + claims["exp"]) / 2
            token = SignedToken(self._sign(claims, now).encode(), reuse_until, self._generation)
            key.tokens[audience] = token
        return token.text

    def _sign(self, claims: dict[str, Any], now: float) -> str:
        algorithm = self.settings.algorithm
        if shared := self.settings.shared_secret:
            return jwt.encode(claims, shared.get_secret_value(), algorithm, {"kid": _SHARED_KID})
        return signed(claims, self.keys, algorithm, now)


def gateways_own_key() -> Key:
    """The key, owned by no user, whose token the gateway sends when it probes a server."""
    owner = OwnerRecord(id=_ITSELF, created_at=0, username=_ITSELF)
    return Key(KeyRecord(id=_ITSELF, created_at=0, owner=owner, rules={"scopes": ["read:models"]}))


def signed(claims: dict[str, Any], keys: SigningKeySet, algorithm: str, now: float) -> str:
    signer = keys.signer(algorithm, now)
    if signer is None:
        raise StoreUnavailable(f"there is no {algorithm} signing key")
    return jwt.encode(claims, signer.private, algorithm, {"kid": signer.stored.kid})


def claims_of(
    key: Key, scopes: list[str], audience: str, issuer: str, now: float, lifetime: float
) -> dict[str, Any]:
    record = key.record
    return {
        "iss": issuer,
        "aud": audience,
        "sub": record.owner.id,
        "iat": int(now) - _CLOCK_SKEW,
        "nbf": int(now) - _CLOCK_SKEW,
        "exp": int(now) + int(lifetime),
        "jti": os.urandom(12).hex(),
        "key_id": record.id,
        "username": record.owner.username,
        "email": record.owner.email,
        "roles": list(record.owner.roles),
        "scope": " ".join(key.granted(scopes)),
        "project": record.project,
        "project_id": record.project_id,
        "environment": record.environment,
    }
