"""The one object for a call. Each stage fills in what the later ones need."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from gateway.domain.calls import CallRecord
from gateway.domain.errors import Refusal
from gateway.domain.limits import Reservation
from gateway.domain.ports import OwnedResource
from gateway.domain.routes import Route
from gateway.domain.rules import Client, Key
from gateway.domain.verdicts import Allowances
from gateway.llm.apis.terms import NO_MODEL, Api
from gateway.llm.mcp.tool_calls import Message
from gateway.llm.request.body import Body
from gateway.llm.request.reader import Prompt
from gateway.llm.response.edits import Editor
from gateway.llm.response.meter import Meter


@dataclass(slots=True, eq=False)
class Call(CallRecord):
    # Read
    began: float = field(init=False)  # on the clock for durations
    client: Client = field(init=False)
    route_method: str = field(init=False)  # `method`, or WEBSOCKET for a handshake
    withdraw: Callable[[Refusal], None] = field(init=False)  # ends it, whatever it is waiting for
    has_body: bool = True
    traceparent: bytes | None = None  # for the upstream, if it is traced
    # Route
    api: Api = NO_MODEL
    in_path: tuple[str, ...] = ()  # its model or id, in each way that the path can be read
    prefix: str = ""
    # Authorize
    rights: Key | None = None
    granted_route: Route = field(init=False)
    socket: "Call | None" = None  # of work that a WebSocket's message starts
    # Inspect
    prompt: Prompt | None = None
    is_being_inspected: bool = False
    models: list[str] | None = None  # all that it names, once a rule has asked
    editor: Editor | None = None
    body: Body | None = None  # while it may be edited, or sent again
    chosen_by: str | None = None  # the model that decides where it goes, and what it may cost
    is_model_a_hint: bool = False  # only the query names it, and the upstream may not read that
    makes_media: bool = False
    other_models: Collection[str] = ()
    continues: Sequence[str] = ()  # the ids of stored responses
    stores_response: bool = False
    held_at: OwnedResource | None = None  # the stored response or the session that it belongs to
    named_end_user: str | None = None
    may_be_mcp: bool = False
    message: Message | None = None  # to an MCP server, once the rule on tools has read it
    session: str = ""
    # Reserve
    reservation: Reservation | None = None
    allowances: Allowances = (None, None)
    is_over_limit: bool = False  # refused, but only when the upstream had begun
    # Choose
    vacate: Callable[[], None] | None = None  # gives up its place on a server
    sent_model: str | None = None  # in place of an alias
    # Relay
    meter: Meter | None = None

    def admit(self, now: float) -> None:
        self.admitted, self.admission_seconds = True, now - self.began
