"""Exchange tokens: a JWT that stands for one secret of one key, for a short while."""

import jwt

from gateway.auth.signing import SigningKeySet, stored_algorithm
from gateway.auth.tokens import TokenIssuer, claims_of, signed
from gateway.cache import BoundedCache
from gateway.config.schema import JwtSettings
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key

AUDIENCE = "keyturn:exchange"
LIFETIME = 900
_SECRET_CLAIM = "secret_digest"
_MAX_CACHED = 10_000


def new_exchange_token(
    key: Key,
    digest: bytes,
    scopes: list[str],
    keys: SigningKeySet,
    settings: JwtSettings,
    now: float,
) -> str:
    claims = claims_of(key, scopes, AUDIENCE, settings.issuer, now, LIFETIME)
    claims |= {"preferred_username": claims["username"], _SECRET_CLAIM: digest.hex()}
    return signed(claims, keys, stored_algorithm(settings), now)


class ExchangeTokens:
    def __init__(self, issuer: TokenIssuer) -> None:
        self._issuer = issuer
        self._keys = issuer.keys
        self._verified = BoundedCache[bytes, tuple[bytes, float]](_MAX_CACHED)

    def digest_in(self, token: bytes, now: float) -> bytes | None:
        """Returns the digest of the token's secret, or None if it is not an exchange token."""
        if self._keys is not self._issuer.keys:  # a signing key may have been withdrawn
            self._keys = self._issuer.keys
            self._verified.clear()
        verified = self._verified.get(token) or self._verify(token, now)
        if verified is None:
            return None
        if now >= verified[1]:
            raise Refusal(Code.KEY_EXPIRED, "This token has expired. Exchange the API key again.")
        return verified[0]

    def _verify(self, token: bytes, now: float) -> tuple[bytes, float] | None:
        try:
            kid = jwt.get_unverified_header(token).get("kid")
            [signer] = [key for key in self._keys.published(now) if key.stored.kid == kid]
            claims = jwt.decode(
                token,
                signer.private.public_key(),
                [signer.stored.algorithm],
                # Times are checked against the gateway's own clock.
                {"verify_exp": False, "verify_nbf": False, "verify_iat": False},
                audience=AUDIENCE,
            )
            verified = self._verified[token] = bytes.fromhex(claims[_SECRET_CLAIM]), claims["exp"]
        except (jwt.PyJWTError, KeyError, ValueError):
            return None
        return verified
