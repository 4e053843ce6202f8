"""An OpenID issuer: its discovery document, its public keys, and whether a token is its own."""

import asyncio
import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import aiohttp
import jwt
import orjson

from gateway.config.values import check_issuer_url
from gateway.domain.errors import Code, Refusal
from gateway.domain.identities import Claims
from gateway.domain.times import MINUTE, Clock

log = logging.getLogger("keyturn")

_TIMEOUT = aiohttp.ClientTimeout(total=5)
_LARGEST_DOCUMENT = 2**20
_MAX_KEYS = 100
_REFRESH_INTERVAL = 5 * MINUTE
_PAUSE = 5.0  # between fetches that callers cause, since anybody can name an unknown key
_CLOCK_SKEW = MINUTE
_RSA = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512")
_ASYMMETRIC = (*_RSA, "ES256", "ES384", "ES512", "EdDSA")
_TIMES_UNCHECKED: Any = {"verify_exp": False, "verify_nbf": False, "verify_iat": False}


class IssuerError(Refusal):
    def __init__(self, cause: str) -> None:
        super().__init__(Code.ISSUER_UNAVAILABLE, cause=cause)


async def fetch_document(url: str, method: str = "GET", **options: Any) -> dict[str, Any]:
    try:
        async with (
            aiohttp.ClientSession(timeout=_TIMEOUT, trust_env=url.startswith("https:")) as session,
            session.request(method, url, allow_redirects=False, **options) as response,
        ):
            body = bytearray()
            while len(body) <= _LARGEST_DOCUMENT and (piece := await response.content.readany()):
                body += piece
    except TimeoutError:
        raise IssuerError(f"{url} did not answer in {_TIMEOUT.total:g} s") from None
    except aiohttp.ClientConnectorError as error:
        raise IssuerError(f"cannot connect to {url}: {error.os_error}") from None
    except (aiohttp.ClientError, ValueError) as error:  # whose text may quote a credential
        raise IssuerError(f"{url} failed with {type(error).__name__}") from None
    document = None
    with suppress(ValueError):
        document = orjson.loads(body)
    if not isinstance(document, dict):
        raise IssuerError(f"{url} gave {response.status} and no JSON object")
    if response.status != 200:
        raise IssuerError(
            f"{url} gave {response.status} {str(document.get('error', ''))[:60]}".strip()
        )
    return document


def endpoint_in(discovered: dict[str, Any], name: str) -> str:
    try:
        return check_issuer_url(str(discovered.get(name)))
    except ValueError as error:
        raise IssuerError(f"{name} in the discovery document: {error}") from None


class OpenIdIssuer:
    def __init__(
        self, issuer: str, audience: str, clock: Clock, jwks_url: str | None = None
    ) -> None:
        self.url, self.audience = issuer, audience
        self.generation = 0
        self._jwks_url, self._clock = jwks_url, clock
        self._published: list[dict[str, Any]] = []
        self._keys: list[jwt.PyJWK] = []
        self._last_error: str | None = None  # of the latest fetch
        self._fetch: asyncio.Task[None] | None = None
        self._pause_until = 0.0
        self._lock = asyncio.Lock()

    async def discover(self) -> dict[str, Any]:
        document = await fetch_document(self.url.rstrip("/") + "/.well-known/openid-configuration")
        if (own_name := document.get("issuer")) != self.url:
            raise IssuerError(f"the issuer calls itself {str(own_name)[:200]}, not {self.url}")
        return document

    async def load_keys(self) -> int:
        url = self._jwks_url or endpoint_in(await self.discover(), "jwks_uri")
        listed = (await fetch_document(url)).get("keys")
        listed = listed[:_MAX_KEYS] if isinstance(listed, list) else None
        if listed is None:
            raise IssuerError(f"{url} gave no list of keys")
        self.generation += any(entry not in listed for entry in self._published)
        self._published, self._keys = listed, [key for entry in listed for key in _keys_in(entry)]
        if not self._keys:
            raise IssuerError(f"{url} has no public key for signatures")
        return len(listed)

    async def refresh_forever(self) -> None:
        """Reloads the issuer's keys regularly, so that a withdrawn key stops working."""
        try:
            while True:
                await self._refresh()
                await asyncio.sleep(_REFRESH_INTERVAL)
        finally:
            if self._fetch is not None:
                self._fetch.cancel()

    async def verified(self, token: bytes) -> Claims:
        try:
            header = jwt.get_unverified_header(token)
        except jwt.PyJWTError:
            raise _bad_token("is not a JWT") from None
        kid, algorithm = header.get("kid"), header.get("alg")
        if algorithm not in _ASYMMETRIC:
            raise _bad_token("is not signed with a public-key algorithm")
        claims = await self._signed_claims(token, kid, algorithm)
        if claims is None:
            if self._clock() >= self._pause_until:
                self._pause_until = self._clock() + _PAUSE
                await self._refresh()
            elif self._fetch is not None:
                await asyncio.shield(self._fetch)
            claims = await self._signed_claims(token, kid, algorithm)
        if claims is not None:
            return _in_time(claims, self._clock())
        if self._last_error and not any(kid == key.key_id for key in self._keys):
            raise IssuerError(self._last_error)
        raise _bad_token("was not signed by any key that its issuer publishes")

    async def _signed_claims(self, token: bytes, kid: str | None, algorithm: str) -> Claims | None:
        async with self._lock:  # one in each turn of the loop, so that a flood delays no other call
            for key in self._keys:
                if kid in (None, key.key_id) and key.algorithm_name == algorithm:
                    await asyncio.sleep(0)
                    if (claims := self._decode(token, key)) is not None:
                        return claims
        return None

    def _decode(self, token: bytes, key: jwt.PyJWK) -> Claims | None:
        algorithms = [key.algorithm_name]
        try:
            return jwt.decode(
                token, key, algorithms, _TIMES_UNCHECKED, audience=self.audience, issuer=self.url
            )
        except jwt.InvalidSignatureError:
            return None
        except jwt.PyJWTError as error:
            raise _bad_token(f"fails a check ({error})") from None

    async def _refresh(self) -> None:
        self._fetch = self._fetch or asyncio.create_task(self._try_to_load())
        await asyncio.shield(self._fetch)

    async def _try_to_load(self) -> None:
        try:
            await self.load_keys()
            self._last_error = None
        except IssuerError as error:
            if error.cause != self._last_error:
                log.warning("Cannot fetch an issuer's keys: %s", error.cause)
            self._last_error = error.cause
        finally:
            self._fetch = None


def _keys_in(entry: Any) -> Iterator[jwt.PyJWK]:
    """Yields a JWK entry's public key once for each algorithm that it may be used with."""
    if not isinstance(entry, dict) or entry.get("use", "sig") != "sig" or "d" in entry:
        return
    for algorithm in _RSA if entry.get("kty") == "RSA" and "alg" not in entry else [None]:
        with suppress(jwt.PyJWTError, ValueError, TypeError, KeyError, NotImplementedError):
            if (key := jwt.PyJWK(entry, algorithm)).algorithm_name in _ASYMMETRIC:
                yield key


def _in_time(claims: Claims, now: float) -> Claims:
    times = ends, *starts = claims.get("exp"), claims.get("nbf", 0), claims.get("iat", 0)
    if not all(type(time) in (int, float) and abs(time or 0) < math.inf for time in times):
        raise _bad_token("needs an exp, and times that are numbers")
    if now >= (ends or 0):
        raise Refusal(Code.KEY_EXPIRED, "This token has expired. Get a new one from its issuer.")
    if max(starts) > now + _CLOCK_SKEW:
        raise _bad_token("is not valid yet")
    return claims


def _bad_token(problem: str) -> Refusal:
    return Refusal(Code.INVALID_KEY, f"This token {problem}.")
