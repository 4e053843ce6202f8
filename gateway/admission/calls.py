"""The one object for a call. Each stage fills in what the later ones need."""

from collections.abc import Callable
from dataclasses import dataclass, field

from gateway.domain.calls import CallRecord
from gateway.domain.errors import Refusal
from gateway.domain.limits import Claim
from gateway.domain.routes import Route
from gateway.domain.rules import Client, Key
from gateway.domain.verdicts import Allowances
from gateway.llm.apis import Api
from gateway.llm.editors import Editor
from gateway.llm.meter import Meter
from gateway.llm.prompts import Prompt


@dataclass(slots=True, eq=False)
class Call(CallRecord):
    # Read
    began: float = field(init=False)  # on the clock for durations
    client: Client = field(init=False)
    route_method: str = field(init=False)  # `method`, or WEBSOCKET for a handshake
    withdraw: Callable[[Refusal], None] = field(init=False)  # ends it, whatever it is waiting for
    # Route
    api: Api = field(init=False)
    # Authorize
    rights: Key | None = None
    granted_route: Route = field(init=False)
    # Inspect
    prompt: Prompt | None = None
    is_being_inspected: bool = False
    models: list[str] | None = None  # all that it names, once a rule has asked
    editor: Editor | None = None
    # Reserve
    claim: Claim | None = None
    allowances: Allowances = (None, None)
    # Relay
    meter: Meter | None = None

    def admit(self, now: float) -> None:
        self.admitted, self.admission_seconds = True, now - self.began
