"""The identify stage: finds the key that a secret or a token stands for."""

from gateway.auth.credentials import read_secrets
from gateway.auth.exchange_tokens import ExchangeTokens
from gateway.auth.follower import ChangeFollower
from gateway.auth.key_cache import KeyCache
from gateway.auth.keyring import Keyring
from gateway.auth.workloads import Workloads
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET
from gateway.domain.rules import Key

_JWT_START = b"eyJ"
_NO_ISSUER = "This token is no API key, and its issuer is not under trusted_issuers."


class Identifier:
    def __init__(
        self,
        keyring: Keyring,
        exchange_tokens: ExchangeTokens,
        workloads: Workloads,
        cache: KeyCache,
        follower: ChangeFollower,
    ) -> None:
        self._keyring, self._exchange_tokens, self._workloads = keyring, exchange_tokens, workloads
        self._cache, self._follower = cache, follower

    async def identify(self, request: RequestInfo) -> Key:
        """Takes the first secret that is a key here. A client may send another service's too."""
        secrets, now = read_secrets(request.client.header_values), request.started_at
        await self._follower.catch_up()
        refusal = None
        for secret in secrets:
            if len(secret) > LONGEST_SECRET:
                continue
            if secret.startswith(_JWT_START):
                try:
                    digest = await self._digest_in(secret, now)
                except Refusal as error:
                    refusal = refusal or error
                    continue
                if digest:
                    return await self.find(digest, now)
                refusal = refusal or Refusal(Code.INVALID_KEY, _NO_ISSUER)
            if key := await self._cache.find(self._keyring.digest(secret), now, secret):
                return key
        raise refusal or Refusal(Code.INVALID_KEY)

    async def find(self, digest: bytes, now: float) -> Key:
        if (key := await self._cache.find(digest, now)) is None:
            raise Refusal(Code.INVALID_KEY)
        return key

    async def catch_up(self) -> None:
        """Returns once this gateway knows that it has missed no change to a key."""
        await self._follower.catch_up()

    def has_changed(self, key: Key) -> bool:
        return not self._cache.history.holds(key.record)

    async def _digest_in(self, token: bytes, now: float) -> bytes | None:
        return (
            self._workloads.cached(token, now)
            or self._exchange_tokens.digest_in(token, now)
            or await self._workloads.digest_for(token, now)
        )
