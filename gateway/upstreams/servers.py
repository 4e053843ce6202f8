"""An upstream as the settings have it, and its servers, whose state outlives a reload."""

import time
from typing import TYPE_CHECKING, NamedTuple

from gateway.cache import BoundedCache
from gateway.config.schema import Settings
from gateway.config.sockets import upstream_tls
from gateway.config.values import AUTO, UpstreamAddress
from gateway.domain.models import Models, without_default_tag
from gateway.http.pool import Pool, Timeouts
from gateway.llm.apis.terms import ModelList
from gateway.upstreams.auth.protocol import AuthContext, IssueToken
from gateway.upstreams.auth.table import AUTH_KINDS

if TYPE_CHECKING:
    from gateway.upstreams.queue import Waiter

_MAX_FAILURES = 3
_MAX_REMEMBERED_CALLERS = 50_000
# A server that fails its calls may still answer probes.
_MIN_EJECTION_SECONDS = 5.0


class Upstream:
    def __init__(
        self,
        name: str,
        all_settings: Settings,
        worker: int = 0,
        issue_token: IssueToken | None = None,
    ) -> None:
        self.name = name
        settings = self.settings = all_settings.upstreams[name]
        self.audience = settings.audience or name
        self.tls = upstream_tls(settings, name)
        self.include_usage = settings.include_usage or all_settings.llm.include_usage
        self.servers: list[Server] = []

        self.is_auto = settings.models == AUTO
        entries = () if self.is_auto else settings.models or ()
        self.allowed = Models(entries) if entries else None
        self.names = {without_default_tag(entry): entry for entry in entries if "*" not in entry}
        self.patterns = [entry for entry in entries if "*" in entry]
        is_default = name == all_settings.default_upstream
        self.takes_the_rest = is_default and all_settings.chooses_by_model and not settings.models
        # Only its servers can say which models it has.
        self.is_listed = self.is_auto or self.takes_the_rest or bool(self.patterns)

        self.slots = 0  # for each server, in this process. Zero is any number.
        if cap := settings.max_concurrent:
            share, spare = divmod(cap, all_settings.workers)
            self.slots = max(1, share + (worker < spare))

        self.auth = AUTH_KINDS[settings.auth](AuthContext(settings, self.audience, issue_token))

    def allows(self, model: str) -> bool:
        return self.allowed is None or model in self.allowed


class Server:
    def __init__(self, upstream: Upstream, address: UpstreamAddress) -> None:
        self.address, self.url = address, str(address)
        scheme = "https" if address.tls else "http"
        self.base_url = f"{scheme}://{address.authority}{address.base_path}".encode()
        self.join(upstream)
        # Listed names, by their names without the default tag. None until the server lists them.
        self.models: dict[str, str] | None = None
        self.model_lists: frozenset[ModelList] = frozenset()  # which show the APIs that it speaks

        self.is_healthy = True
        self.cause: str | None = None
        self.failures = self._errors = 0  # both consecutive
        self._ejected_until = self._deprioritized_until = 0.0

        # `FairQueue` maintains these.
        self.in_flight = self.slots_taken = self.queued = self.last_turn = 0
        self.turns = BoundedCache[str, int](_MAX_REMEMBERED_CALLERS)  # each caller's latest
        self.waiters: dict[str, dict[Waiter, None]] = {}  # by caller, oldest first

    def join(self, upstream: Upstream) -> None:
        address = self.address
        self.upstream = upstream
        upstream.servers.append(self)
        self.pool = Pool(
            address.endpoint or address.socket_path or "",
            upstream.tls if address.tls else None,
            Timeouts(*(getattr(upstream.settings, name) for name in Timeouts._fields)),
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
        """Ejects the server after several in a row. One may be due to the call, or to one model."""
        self.failures += 1
        if self.failures >= _MAX_FAILURES:
            self.is_healthy, self.cause = False, cause
            self._ejected_until = time.monotonic() + _MIN_EJECTION_SECONDS

    def note_server_error(self) -> None:
        """Counts a 5xx. Any caller can provoke one, so they only deprioritize the server."""
        self._errors += 1
        self._deprioritized_until = time.monotonic() + _MIN_EJECTION_SECONDS

    def note_success(self) -> bool:
        """Resets the counts of failures and errors. Returns whether there were any."""
        if not (self.failures or self._errors):
            return False
        self._errors = 0
        self.is_healthy, self.cause, self.failures, self._ejected_until = True, None, 0, 0.0
        return True

    def note_probe_success(self) -> None:
        """Ends an ejection but keeps the failure count, so one more failure ejects it again."""
        if time.monotonic() >= self._ejected_until:
            self.is_healthy, self.cause = True, None


class Candidate(NamedTuple):
    """A server that could take a call."""

    server: Server
    model: str | None = None  # the model sent, if it is not the one asked for
    rank: int = 0  # of its target, in an alias
