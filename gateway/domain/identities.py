"""Keys that have no secret, for which a JWT of a trusted issuer stands."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from gateway.domain.patterns import matches

Claims = Mapping[str, Any]

# In place of a master secret's fingerprint. Such a key's digest is random, so no secret has it.
NO_SECRET = "identity"


class Identity(NamedTuple):
    digest: bytes  # a new one whenever the rest changes
    issuer: str
    claims: Mapping[str, str]
    ends_at: float  # in the past if it is revoked or expired

    def fits(self, token: Claims) -> bool:
        return all(
            any(matches(pattern.split("*"), text) for text in _texts_of(token.get(name)))
            for name, pattern in self.claims.items()
        )


def _texts_of(claim: object) -> Iterator[str]:
    for value in claim if isinstance(claim, list) else [claim]:
        if isinstance(value, str | int):
            yield str(value).lower() if isinstance(value, bool) else str(value)
