"""The identify stage: finds the key that a secret or a token stands for."""

import math

from gateway.auth.access_tokens import ACCESS_TOKEN_START, AccessToken, AccessTokens
from gateway.auth.child_keys import ChildKeys, record_of
from gateway.auth.credentials import read_secrets
from gateway.auth.exchange_tokens import ExchangeTokens
from gateway.auth.follower import ChangeFollower
from gateway.auth.key_cache import KeyCache
from gateway.auth.keyring import Keyring
from gateway.auth.workloads import Workloads, unchecked_claims
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET, TokenRecord
from gateway.domain.rules import Key

_JWT_START = b"eyJ"
_NO_ISSUER = "This token is no API key, and its issuer is not under trusted_issuers."


class Identifier:
    def __init__(
        self,
        keyring: Keyring,
        exchange_tokens: ExchangeTokens,
        workloads: Workloads,
        access_tokens: AccessTokens,
        child_keys: ChildKeys,
        cache: KeyCache,
        follower: ChangeFollower,
    ) -> None:
        self._keyring, self._exchange_tokens, self._workloads = keyring, exchange_tokens, workloads
        self._access_tokens, self._child_keys = access_tokens, child_keys
        self._cache, self._follower = cache, follower

    async def identify(self, request: RequestInfo) -> Key:
        """Takes the first secret that is a key here. A client may send another service's too."""
        secrets, now = read_secrets(request.client.header_values), request.started_at
        await self._follower.catch_up()
        if len(secrets) > 1:  # an agent may add a credential of its own, which has no budget
            secrets = self._child_tokens_among(secrets) or secrets
        refusal = None
        for secret in secrets:
            if len(secret) > LONGEST_SECRET:
                continue
            if secret.startswith(_JWT_START):
                try:
                    token = await self._read_token(secret, now)
                except Refusal as error:
                    refusal = refusal or error
                    continue
                if token:
                    return await self._key_for(token, now)
                refusal = refusal or Refusal(Code.INVALID_KEY, _NO_ISSUER)
            if key := await self._cache.find(self._keyring.digest(secret), now, secret):
                return key
        raise refusal or Refusal(Code.INVALID_KEY)

    async def refresh(self, key: Key, now: float) -> Key:
        """Finds a key as it is now, still narrowed by any child token."""
        return await self._find(key.digest, key.record.token, now)

    def borrowed_until(self, request: RequestInfo) -> float:
        """When the request's exchange or workload token expires. Infinite if it has neither."""
        secrets, now = read_secrets(request.client.header_values), request.started_at
        expiries = (
            unchecked_claims(secret).get("exp")
            for secret in secrets
            if secret.startswith(_JWT_START) and not self._access_tokens.cached(secret, now)
        )
        return min((at for at in expiries if isinstance(at, int | float)), default=math.inf)

    async def catch_up(self) -> None:
        """Returns once this gateway knows that it has missed no change to a key."""
        await self._follower.catch_up()

    def has_changed(self, key: Key) -> bool:
        return not self._cache.history.holds(key.record)

    def _child_tokens_among(self, secrets: list[bytes]) -> list[bytes]:
        """Expired ones too, so that they do not give way to a broader credential."""
        tokens = self._access_tokens
        return [
            secret
            for secret in secrets
            if secret.startswith(ACCESS_TOKEN_START)
            and (token := tokens.cached(secret, now=0) or tokens.verify(secret, now=0))
            and token.id
        ]

    async def _read_token(self, token: bytes, now: float) -> AccessToken | bytes | None:
        """For a token of another kind than an access token, returns its secret's digest."""
        return (
            self._access_tokens.cached(token, now)
            or self._workloads.cached(token, now)
            or self._exchange_tokens.digest_in(token, now)
            or self._access_tokens.verify(token, now)
            or await self._workloads.digest_for(token, now)
        )

    async def _key_for(self, token: AccessToken | bytes, now: float) -> Key:
        if isinstance(token, bytes):
            return await self._find(token, None, now)
        return await self._find(token.digest, record_of(token) if token.id else None, now)

    async def _find(self, digest: bytes, child: TokenRecord | None, now: float) -> Key:
        while key := await self._cache.find(digest, now):
            if child is None:
                return key
            key = await self._child_keys.narrowed(key, child, now)
            if not self.has_changed(key):  # while the token's spending was read
                return key
        raise Refusal(Code.INVALID_KEY)
