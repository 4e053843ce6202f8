"""The client for the company's OpenID provider: the code flow, with PKCE."""

import hashlib
import hmac
from base64 import b64encode, urlsafe_b64encode
from typing import Any, NamedTuple
from urllib.parse import quote

from yarl import URL

from admin_api.services.key_secrets import random_text
from admin_api.services.people.claims import is_email_verified, with_userinfo
from admin_api.services.refusals import denied
from gateway.backends.openid import IssuerError, OpenIdIssuer, endpoint_in, fetch_document
from gateway.config.schema import OidcSettings
from gateway.domain.errors import Refusal
from gateway.domain.identities import Claims
from gateway.domain.times import Clock

CALLBACK_PATH = "/auth/oidc/callback"


class Attempt(NamedTuple):
    """The state of a sign-in, which the browser keeps in a sealed cookie until it returns."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> "Attempt":
        return cls(random_text(32), random_text(32), random_text(64))


class Provider:
    def __init__(self, settings: OidcSettings, site: str, clock: Clock) -> None:
        self._settings, self._callback = settings, site + CALLBACK_PATH
        self._issuer = OpenIdIssuer(settings.issuer, settings.client_id, clock)

    async def authorization_url(self, attempt: Attempt) -> str:
        discovered, settings = await self._issuer.discover(), self._settings
        # Some providers need this scope for the claim, and others refuse one that they lack.
        has_scope = "groups" in _listed(discovered, "scopes_supported")
        requests_groups = needs_groups(settings) and has_scope
        challenge = urlsafe_b64encode(hashlib.sha256(attempt.verifier.encode()).digest())
        query = {
            "response_type": "code",
            "client_id": settings.client_id,
            "redirect_uri": self._callback,
            "scope": "openid email profile" + " groups" * requests_groups,
            "state": attempt.state,
            "nonce": attempt.nonce,
            "code_challenge": challenge.rstrip(b"=").decode(),
            "code_challenge_method": "S256",
        }
        return str(URL(endpoint_in(discovered, "authorization_endpoint")).update_query(query))

    async def claims_for(self, code: str, attempt: Attempt) -> Claims:
        discovered = await self._issuer.discover()
        try:
            tokens = await self._redeem(discovered, code, attempt.verifier)
        except IssuerError as error:
            if str(error.cause).endswith("invalid_grant"):
                raise denied("The provider no longer accepts this sign-in. Start again.") from None
            raise
        await self._issuer.load_keys()
        try:
            claims = await self._issuer.verified(
                str(tokens.get("id_token")).encode(errors="replace")
            )
        except Refusal as refusal:
            raise denied(f"The provider's ID token was refused. {refusal.message}") from None
        is_ours = claims.get("azp", self._settings.client_id) == self._settings.client_id
        nonce = str(claims.get("nonce")).encode(errors="replace")
        if not (
            is_ours and claims.get("sub") and hmac.compare_digest(nonce, attempt.nonce.encode())
        ):
            raise denied("The provider's ID token is for another sign-in. Start again.")
        return await self._completed(claims, discovered, str(tokens.get("access_token")))

    async def try_out(self) -> None:
        """Tests the client's credentials by redeeming a made-up code and reading the error."""
        attempt = Attempt.new()
        await self.authorization_url(attempt)
        await self._issuer.load_keys()
        try:
            await self._redeem(await self._issuer.discover(), "keyturn-check", attempt.verifier)
        except IssuerError as error:
            if any(sign in str(error.cause) for sign in ("gave 401", "_client")):
                raise IssuerError(f"check client_id and client_secret: {error.cause}") from None
            if "gave 4" not in str(error.cause):
                raise

    async def _redeem(self, discovered: dict[str, Any], code: str, verifier: str) -> dict[str, Any]:
        client_id, secret = (
            self._settings.client_id,
            self._settings.client_secret.get_secret_value(),
        )
        form = {"grant_type": "authorization_code", "code": code, "code_verifier": verifier}
        form, headers = {**form, "redirect_uri": self._callback}, {}
        methods = _listed(discovered, "token_endpoint_auth_methods_supported")
        if "client_secret_post" in methods and "client_secret_basic" not in methods:
            form |= {"client_id": client_id, "client_secret": secret}
        else:
            pair = f"{quote(client_id, safe='')}:{quote(secret, safe='')}"
            headers["Authorization"] = f"Basic {b64encode(pair.encode()).decode()}"
        url = endpoint_in(discovered, "token_endpoint")
        return await fetch_document(url, "POST", data=form, headers=headers)

    async def _completed(self, claims: Claims, discovered: dict[str, Any], token: str) -> Claims:
        """Adds claims from the userinfo endpoint, since some providers keep the ID token short."""
        settings, needed = self._settings, []
        if settings.allowed_domains:
            needed += [claims.get("email"), is_email_verified(claims)]
        if needs_groups(settings):
            needed.append(claims.get(settings.groups_claim))
        if None not in needed or "userinfo_endpoint" not in discovered:
            return claims
        url = endpoint_in(discovered, "userinfo_endpoint")
        more = await fetch_document(url, headers={"Authorization": f"Bearer {token}"})
        if more.get("sub") != claims["sub"]:
            raise IssuerError(f"{url} described somebody else")
        return with_userinfo(claims, more)


def needs_groups(settings: OidcSettings) -> bool:
    return bool(settings.allowed_groups or settings.roles)


def _listed(discovered: dict[str, Any], name: str) -> list[Any]:
    return found if isinstance(found := discovered.get(name), list) else []
