"""POST `/_keyturn/tokens`, which makes a child token."""

from gateway.auth.access_tokens import AccessToken, AccessTokens
from gateway.auth.token_requests import read_token_request
from gateway.auth.tokens import TokenIssuer
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET, new_token_id
from gateway.domain.rules import Key
from gateway.domain.times import rfc3339
from gateway.http.exchange import Exchange
from gateway.llm.apis.terms import Document
from gateway.proxy.calls import OpenCall
from gateway.proxy.stages import Stages

TOKENS_PATH = "/_keyturn/tokens"
_LARGEST_BODY = 16 * 1024


class ChildTokens:
    def __init__(
        self, stages: Stages, access_tokens: AccessTokens, issuer: TokenIssuer, currency: str
    ) -> None:
        self._stages, self._access_tokens = stages, access_tokens
        self._issuer, self._currency = issuer, currency

    async def make(self, call: OpenCall, exchange: Exchange) -> Document:
        stages, request = self._stages, call.request
        await self._parent(call)  # before a stranger's body is held
        if not await exchange.hold(_LARGEST_BODY, stages.reading.memory):
            raise Refusal(Code.BODY_TOO_LARGE, "A request for a token may have at most 16 KB.")
        body = b"".join(exchange.held or ())
        wanted = read_token_request(body, self._issuer.scopes, self._currency)
        parent = await self._parent(call)  # which may have changed meanwhile
        expires_at = int(
            min(
                request.started_at + wanted.lifetime,
                parent.record.expires_at or float("inf"),
                stages.identifier.borrowed_until(request),
            )
        )
        if expires_at <= request.started_at:
            raise Refusal(Code.KEY_EXPIRED, "This credential ends too soon to make a token.")
        id = new_token_id(expires_at)
        token = AccessToken(parent.digest, expires_at, id, wanted.rules, wanted.end_user)
        if len(text := self._access_tokens.sign(token)) > LONGEST_SECRET:
            raise Refusal(Code.BAD_REQUEST, "These rules do not fit into a token. List fewer.")
        call.grant = await stages.admission.admit_own(request, call.plan, parent, wanted.end_user)
        return {"token": text, "id": id, "expires_at": rfc3339(expires_at)}

    async def _parent(self, call: OpenCall) -> Key:
        self._stages.calls.check_usable(
            call, key := await self._stages.identifier.identify(call.request)
        )
        if key.parent is not None:
            message = "A child token cannot make another. Use the key or the login that made it."
            raise Refusal(Code.PERMISSION_DENIED, message)
        return key
