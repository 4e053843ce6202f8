"""`auth: static` sends the operator's `credential` with every call. `auth: none` has none."""

from collections.abc import Mapping

from gateway.domain.rules import Key
from gateway.upstreams.auth.protocol import AuthContext, scheme_for


class StaticAuth:
    def __init__(self, context: AuthContext) -> None:
        settings = context.settings
        self._headers: dict[bytes, bytes] = {}
        if settings.credential is not None:
            secret = settings.credential.get_secret_value().encode()
            # One with a space in it, such as `Basic …`, names its own scheme.
            scheme = b"" if b" " in secret else scheme_for(settings.header)
            self._headers[settings.header.encode()] = scheme + secret

    async def headers_for(self, key: Key | None) -> Mapping[bytes, bytes]:
        return self._headers
