"""The gateway's own requests to a server, for its health and its models."""

import re
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

import aiohttp
import orjson
from yarl import URL

from gateway.domain.rules import Key
from gateway.llm.apis.table import MODEL_LISTS
from gateway.llm.apis.terms import ModelList
from gateway.llm.response.model_lists import MAX_LISTING_SIZE, Entries, entries_in
from gateway.upstreams.servers import Server

_TIMEOUT = aiohttp.ClientTimeout(total=5)
_MAX_PAGES = 50
_NOT_IMPLEMENTED = 501
_ABOUT_A_KEY = re.compile(rb"api.key", re.IGNORECASE)


class ProbeFailed(Exception):
    """A probe failed. The message is for the operator."""


class ProbeTimedOut(ProbeFailed):
    """The server accepted the connection, so it may only be busy."""


class NoModelList(ProbeFailed):
    def __init__(self, path: str, status: int) -> None:
        what = "no list of models" if status == 200 else status
        super().__init__(f"GET {path} gave {what}")
        self.is_a_failure = status >= 500 and status != _NOT_IMPLEMENTED
        self.is_a_refusal = status in (401, 403)


class Probe:
    def __init__(
        self, session: aiohttp.ClientSession, server: Server, credential: Mapping[str, str]
    ) -> None:
        self._session, self._server, self._credential = session, server, credential
        # The status with which the server refused the credential, in any of its requests.
        self.credential_refusal: int | None = None

    async def check_path(self, path: str) -> None:
        status, _ = await self._get(path, {}, {})
        if status >= 400:
            raise ProbeFailed(f"GET {path} gave {status}")

    async def find_list(self, likeliest: ModelList | None = None) -> tuple[ModelList, Entries]:
        """Reads the models in whichever format works. Raises the most telling `NoModelList`."""
        problems = []
        for model_list in sorted(MODEL_LISTS, key=lambda candidate: candidate is not likeliest):
            try:
                return model_list, await self.read_list(model_list)
            except NoModelList as problem:
                problems.append(problem)
        raise max(problems, key=lambda error: (error.is_a_failure, error.is_a_refusal))

    async def read_list(self, model_list: ModelList) -> Entries:
        entries: Entries = {}
        query: Mapping[str, str] | None = {}
        for _ in range(_MAX_PAGES):
            status, page = await self._get(
                model_list.path, {**model_list.query, **(query or {})}, model_list.headers
            )
            found = entries_in(page, model_list) if status == 200 else {}
            if model_list.listing.entries not in found:
                raise NoModelList(model_list.path, status)
            for field, by_name in found.items():
                entries.setdefault(field, {}).update(by_name)
            earlier, query = query, model_list.next_page(page) if isinstance(page, dict) else None
            if query in (None, earlier):
                break
        return entries

    async def _get(
        self, path: str, query: Mapping[str, str], headers: Mapping[str, str]
    ) -> tuple[int, Any]:
        server, body = self._server, bytearray()
        url, proxy = (
            URL(server.address.origin + server.address.target_for(path), encoded=True),
            server.proxy,
        )
        login = (
            {"Proxy-Authorization": proxy.authorization} if proxy and proxy.authorization else {}
        )
        try:
            # A redirect would take the credential elsewhere.
            async with self._session.get(
                url,
                params=query,
                # Not among the session's headers, which aiohttp would also send to a proxy.
                headers={**self._credential, **headers},
                allow_redirects=False,
                proxy=proxy and proxy.url,
                proxy_headers=login,
            ) as response:
                async for piece in response.content.iter_any():
                    body += piece
                    if len(body) > MAX_LISTING_SIZE:
                        return response.status, None
        except TimeoutError:
            raise ProbeTimedOut(f"GET {path} gave no answer in {_TIMEOUT.total:g} s") from None
        except aiohttp.ClientConnectorError as error:
            raise ProbeFailed(f"cannot connect: {error.os_error}") from None
        except aiohttp.ClientHttpProxyError as error:
            raise ProbeFailed(f"cannot connect: the proxy gave {error.status}") from None
        except aiohttp.ClientError as error:  # whose text may quote the credential
            raise ProbeFailed(f"GET {path} failed with {type(error).__name__}") from None
        # Gemini and xAI refuse a key with a 400. A 403 may only mean that it cannot list models.
        if response.status == 401 or (response.status == 400 and _ABOUT_A_KEY.search(body)):
            self.credential_refusal = response.status
        try:
            return response.status, orjson.loads(body)
        except ValueError:
            return response.status, None


@asynccontextmanager
async def probing(server: Server, key: Key | None = None) -> AsyncIterator[Probe]:
    upstream, path = server.upstream, server.address.socket_path
    tls = upstream.tls or True
    connector = aiohttp.UnixConnector(path) if path else aiohttp.TCPConnector(ssl=tls)
    credential = await upstream.auth.headers_for(key)
    headers = {name.decode(): value.decode() for name, value in credential.items()}
    async with aiohttp.ClientSession(
        connector=connector, headers={"User-Agent": "keyturn"}, timeout=_TIMEOUT
    ) as session:
        yield Probe(session, server, headers)
