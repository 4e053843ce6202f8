"""An upstream as the settings have it, and its servers, whose state outlives a reload."""

import time
from typing import TYPE_CHECKING, NamedTuple

from gateway.cache import BoundedCache
from gateway.config.schema import Settings
from gateway.config.sockets import upstream_tls
from gateway.config.values import AUTO, UpstreamAddress
from gateway.domain.models import Models
from gateway.domain.rule_fields import PRIORITIES
from gateway.http.pool import Pool, Timeouts
from gateway.http.proxies import proxy_for
from gateway.llm.apis import gemini, ollama
from gateway.llm.apis.terms import ModelList
from gateway.llm.names import ModelNames, Names
from gateway.upstreams.auth.protocol import AuthContext, IssueToken
from gateway.upstreams.auth.table import AUTH_KINDS
from gateway.upstreams.lanes import Lane

if TYPE_CHECKING:
    from gateway.upstreams.queue import Waiter

_MAX_FAILURES = 3
_MAX_REMEMBERED_CALLERS = 50_000
# A server that fails its calls may still answer probes.
_MIN_EJECTION_SECONDS = 5.0
_MAX_RESTING_MODELS = 256
_CHECKED_FOR_SECONDS = 60.0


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
        self.names = ModelNames({entry: {} for entry in entries if "*" not in entry})
        self.patterns = [entry for entry in entries if "*" in entry]
        is_default = name == all_settings.default_upstream
        self.takes_the_rest = is_default and all_settings.chooses_by_model and not settings.models
        # Only its servers can say which models it has.
        self.is_listed = self.is_auto or self.takes_the_rest or bool(self.patterns)

        self.slots = 0  # for each server, in this process. Zero is any number.
        if cap := settings.max_concurrent:
            share, spare = divmod(cap, all_settings.workers)
            self.slots = max(1, share + (worker < spare))

        is_openai = settings.provider in ("openai", "azure")
        self.chat_cap = settings.output_cap_field or (
            "max_completion_tokens" if is_openai else "max_tokens"
        )
        # The account is the operator's, so a caller can neither choose it nor mend its credential.
        self.uses_an_account = settings.auth == "static"
        self.auth = AUTH_KINDS[settings.auth](AuthContext(settings, self.audience, issue_token))

    def allows(self, model: str) -> bool:
        return self.allowed is None or model in self.allowed


class Server:
    def __init__(self, upstream: Upstream, address: UpstreamAddress) -> None:
        self.address, self.url = address, str(address)
        self.join(upstream)
        self.models: ModelNames | None = None  # until the server lists them
        self.model_lists: frozenset[ModelList] = frozenset()  # which show the APIs that it speaks
        self.sole_model: str | None = None  # which it runs under any name

        self.is_healthy = True
        self.cause: str | None = None
        self.failures = self._errors = 0  # both consecutive
        self._ejected_until = self._deprioritized_until = self._checked_until = 0.0
        self._resting_until = BoundedCache[int, float](_MAX_RESTING_MODELS)  # by a name's hash
        # The status with which it has refused the gateway's own credential, in a probe.
        self.credential_refusal: int | None = None

        # `FairQueue` maintains these.
        self.in_flight = self.slots_taken = self.queued = self.last_turn = 0
        self.turns = BoundedCache[str, int](_MAX_REMEMBERED_CALLERS)  # each caller's latest
        self.lanes: dict[str, Lane[Waiter]] = {priority: Lane() for priority in PRIORITIES}

    def join(self, upstream: Upstream) -> None:
        address = self.address
        self.upstream = upstream
        upstream.servers.append(self)
        may_use_proxy = address.tls and upstream.settings.use_proxy
        self.proxy = proxy_for(*address.endpoint) if may_use_proxy and address.endpoint else None
        self.pool = Pool(
            address.endpoint or address.socket_path or "",
            upstream.tls if address.tls else None,
            Timeouts(*(getattr(upstream.settings, name) for name in Timeouts._fields)),
            self.proxy,
        )

    def names_of(self, model: str) -> Names:
        """Every name of the model that this server would run, or none if that is not known."""
        lists, upstream = self.model_lists, self.upstream
        if not (self.models or upstream.names):
            return ()
        folds = ollama.MODELS in lists if lists else not upstream.settings.provider
        listed = self.models.find(model, folds=folds) if self.models else ()
        return listed or upstream.names.find(model, folds=folds)

    def allows(self, model: str) -> bool:
        """Whether its upstream's `models` cover the model, by any of its names."""
        upstream = self.upstream
        return any(map(upstream.allows, (model, gemini.unprefixed(model), *self.names_of(model))))

    @property
    def is_checked(self) -> bool:
        """Whether its health is known, and not merely assumed."""
        return not self.is_healthy or time.monotonic() < self._checked_until

    def rest(self, model: str | None, seconds: float) -> None:
        """Makes it the last choice for a model. Providers limit each model by itself."""
        self._resting_until[hash(model)] = time.monotonic() + seconds

    def is_resting(self, model: str | None) -> bool:
        rests = self._resting_until
        return bool(rests) and time.monotonic() < rests.get(hash(model), 0)

    @property
    def is_deprioritized(self) -> bool:
        return self._errors >= _MAX_FAILURES and time.monotonic() < self._deprioritized_until

    def mark_down(self, cause: str) -> None:
        self.is_healthy, self.cause, self.failures = False, cause, max(self.failures, 1)

    def note_refused_credential(self, status: int) -> None:
        self.mark_down(f"it answers {status} to the gateway's own credential")
        self.credential_refusal = status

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
        self._checked_until = time.monotonic() + _CHECKED_FOR_SECONDS
        if not (self.failures or self._errors):
            return False
        self._errors, self.credential_refusal = 0, None
        self.is_healthy, self.cause, self.failures, self._ejected_until = True, None, 0, 0.0
        return True

    def note_probe_success(self) -> None:
        """Ends an ejection but keeps the failure count, so one more failure ejects it again."""
        now = time.monotonic()
        self._checked_until, self.credential_refusal = now + _CHECKED_FOR_SECONDS, None
        if now >= self._ejected_until:
            self.is_healthy, self.cause = True, None


class Candidate(NamedTuple):
    """A server that could take a call."""

    server: Server
    model: str | None = None  # the model sent, if it is not the one asked for
    rank: int = 0  # of its target, in an alias
    name: str | None = None  # the server's own for the model, if it was chosen by its model
    max_wait: float | None = None  # in its queue, before the call may go to the next target
