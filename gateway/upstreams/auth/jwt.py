"""`auth: jwt` sends a short-lived token that names the key and its owner."""

from collections.abc import Mapping

from gateway.domain.rules import Key
from gateway.upstreams.auth.protocol import AuthContext, scheme_for


class JwtAuth:
    def __init__(self, context: AuthContext) -> None:
        header = context.settings.header
        self._header, self._scheme = header.encode(), scheme_for(header)
        self._audience, self._issue_token = context.audience, context.issue_token

    async def headers_for(self, key: Key | None) -> Mapping[bytes, bytes]:
        if key is None or self._issue_token is None:
            return {}
        return {self._header: self._scheme + self._issue_token(key, self._audience)}
