"""The tokens that stand for a key at the gateway alone: a terminal's, and a child token.

They are signed with a key that comes from the master secret, so making one stores nothing. A
gateway of an earlier release knows neither, and so cannot take one and ignore what narrows it.
"""

from typing import Any, NamedTuple

import jwt

from gateway.cache import BoundedCache
from gateway.domain.errors import Code, Refusal
from gateway.domain.times import HOUR

TERMINAL_AUDIENCE, CHILD_AUDIENCE = "keyturn:terminal", "keyturn:child"
TERMINAL_LIFETIME = HOUR
_HEADER = {"kid": "keyturn"}
# What every one of them starts with, and no other service's token does.
ACCESS_TOKEN_START = jwt.encode({}, bytes(32), "HS256", _HEADER).partition(".")[0].encode()
_MAX_CACHED = 10_000


class AccessToken(NamedTuple):
    digest: bytes  # of the secret that it stands for
    expires_at: int
    # Only a child token has these:
    id: str | None = None
    rules: dict[str, Any] | None = None
    end_user: str | None = None


class AccessTokens:
    def __init__(self, signing_key: bytes) -> None:
        self._signing_key = signing_key
        self._verified = BoundedCache[bytes, AccessToken](_MAX_CACHED)

    def sign(self, token: AccessToken) -> str:
        claims = {
            "aud": CHILD_AUDIENCE if token.id else TERMINAL_AUDIENCE,
            "exp": token.expires_at,
            "secret_digest": token.digest.hex(),
            "jti": token.id,
            "rules": token.rules,
            "end_user": token.end_user,
        }
        given = {name: value for name, value in claims.items() if value}
        return jwt.encode(given, self._signing_key, "HS256", _HEADER)

    def cached(self, text: bytes, now: float) -> AccessToken | None:
        token = self._verified.get(text)
        if token and now >= token.expires_at:
            cure = "Make another" if token.id else "Run `keyturn token` for another"
            raise Refusal(Code.KEY_EXPIRED, f"This token has expired. {cure}.")
        return token

    def verify(self, text: bytes, now: float) -> AccessToken | None:
        """Returns None for any other kind of token."""
        try:
            claims = jwt.decode(
                text,
                self._signing_key,
                ["HS256"],
                {"verify_exp": False},  # it is checked against the gateway's own clock
                audience=(TERMINAL_AUDIENCE, CHILD_AUDIENCE),
            )
        except jwt.PyJWTError:
            return None
        narrowing = map(claims.get, ("jti", "rules", "end_user"))
        digest = bytes.fromhex(claims["secret_digest"])
        self._verified[text] = AccessToken(digest, claims["exp"], *narrowing)
        return self.cached(text, now)
