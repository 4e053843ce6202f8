"""An upstream as the settings have it, and its servers, whose state outlives a reload."""

import time
from typing import TYPE_CHECKING, NamedTuple

from gateway.auth.tokens import TokenIssuer
from gateway.config.schema import Settings
from gateway.config.sockets import upstream_tls
from gateway.config.values import AUTO, UpstreamAddress
from gateway.domain.models import Models, without_default_tag
from gateway.domain.rules import Key
from gateway.http.pool import Pool, Timeouts
from gateway.llm.apis.terms import ModelList

if TYPE_CHECKING:
    from gateway.upstreams.queue import Waiter

_MAX_FAILURES = 3
# A server that fails its calls may still answer probes.
_MIN_EJECTION_SECONDS = 5.0


class Upstream:
    def __init__(self, name: str, all_settings: Settings, worker: int = 0) -> None:
        self.name = name
        settings = self.settings = all_settings.upstreams[name]
        self.audience = settings.audience or name
        self.tls = upstream_tls(settings, name)
        self.include_usage = settings.include_usage or all_settings.llm.include_usage
        self.servers: list[Server] = []

        self.is_auto = settings.models == AUTO
        entries = () if self.is_auto else settings.models or ()
        self.allowed = Models(entries) if entries else None
        self.names = {without_default_tag(it): it for it in entries if "*" not in it}
        self.patterns = [it for it in entries if "*" in it]
        is_default = name == all_settings.default_upstream
        self.takes_the_rest = is_default and all_settings.chooses_by_model and not settings.models
        # Only its servers can say which models it has.
        self.is_listed = self.is_auto or self.takes_the_rest or bool(self.patterns)

        self.slots = 0  # for each server, in this process. Zero is any number.
        if cap := settings.max_concurrent:
            each, spare = divmod(cap, all_settings.workers)
            self.slots = max(1, each + (worker < spare))

        self.header = settings.header.encode()
        self._scheme = b"Bearer " * (settings.header.lower() == "authorization")
        self._static_credential = b""
        if settings.credential is not None:
            secret = settings.credential.get_secret_value().encode()
            # One with a space in it, such as `Basic …`, names its own scheme.
            self._static_credential = secret if b" " in secret else self._scheme + secret
        self._takes_tokens = settings.auth == "jwt"

    def credential_for(self, key: Key | None, tokens: TokenIssuer | None, now: float) -> bytes:
        """The value that takes the key's place, if any does."""
        if key is None or tokens is None or not self._takes_tokens:
            return self._static_credential
        return self._scheme + tokens.token_for(key, self.audience, now)


class Server:
    def __init__(self, upstream: Upstream, address: UpstreamAddress) -> None:
        self.address, self.url = address, str(address)
        scheme = "https" if address.tls else "http"
        self.base_url = f"{scheme}://{address.authority}{address.base_path}".encode()
        self.join(upstream)
        # By the name that each is matched by. None until it has said.
        self.models: dict[str, str] | None = None
        self.forms: frozenset[ModelList] = frozenset()  # which show the APIs that it speaks

        self.is_healthy = True
        self.cause: str | None = None
        self.failures = self._errors = 0  # each in a row
        self._ejected_until = self._deprioritized_until = 0.0

        # The queue keeps these.
        self.in_flight = self.slots_taken = self.queued = self.last_turn = 0
        self.turns: dict[str, int] = {}  # each caller's latest
        self.line: dict[str, dict[Waiter, None]] = {}  # by caller, oldest first

    def join(self, upstream: Upstream) -> None:
        address = self.address
        self.upstream = upstream
        upstream.servers.append(self)
        self.pool = Pool(
            address.endpoint or address.socket_path or "",
            upstream.tls if address.tls else None,
            Timeouts(*(getattr(upstream.settings, it) for it in Timeouts._fields)),
        )

    @property
    def is_full(self) -> bool:
        return 0 < self.upstream.slots <= self.slots_taken

    @property
    def is_deprioritized(self) -> bool:
        return self._errors >= _MAX_FAILURES and time.monotonic() < self._deprioritized_until

    def mark_down(self, cause: str) -> None:
        self.is_healthy, self.cause, self.failures = False, cause, max(self.failures, 1)

    def note_failure(self, cause: str) -> None:
        """One failure may be the call's own fault, or one model's."""
        self.failures += 1
        if self.failures >= _MAX_FAILURES:
            self.is_healthy, self.cause = False, cause
            self._ejected_until = time.monotonic() + _MIN_EJECTION_SECONDS

    def note_server_error(self) -> None:
        """Any caller can provoke these, so they only make it the last choice among its replicas."""
        self._errors += 1
        self._deprioritized_until = time.monotonic() + _MIN_EJECTION_SECONDS

    def note_success(self) -> bool:
        """Returns whether it had been in doubt."""
        if not (self.failures or self._errors):
            return False
        self._errors = 0
        self.is_healthy, self.cause, self.failures, self._ejected_until = True, None, 0, 0.0
        return True

    def note_probe_success(self) -> None:
        """Its strikes stand, so one that still fails calls is soon out again."""
        if time.monotonic() >= self._ejected_until:
            self.is_healthy, self.cause = True, None


class Candidate(NamedTuple):
    """A place where a call could go."""

    server: Server
    model: str | None = None  # to send in place of an alias
    rank: int = 0  # of its target, in an alias
