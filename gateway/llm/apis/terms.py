"""The terms in which each module of this package describes an API.

A field is named by its path in the JSON: `tools.model` is the `model` of `tools`, or of each of
its items. In a longer path, the second name may stand at any depth.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum, auto
from typing import Any, NamedTuple

import orjson

from gateway.domain.errors import Refusal
from gateway.domain.scopes import Action

Document = dict[str, Any]
ANY_METHOD = ""


class ModelIn(Enum):
    """Where a call names its model."""

    NOWHERE = auto()
    JSON = auto()
    FORM = auto()  # a multipart field, or JSON if the content type says so, and it may name none
    PATH = auto()  # the first parameter
    QUERY = auto()
    LISTING = auto()  # the response is a list of models


class Cost(Enum):
    FREE = auto()
    AS_REPORTED = auto()  # no estimate is possible from the request
    INPUT = auto()
    INPUT_AND_OUTPUT = auto()


class Items(Enum):
    """What each item is, in a response that is a JSON array or a sequence of objects."""

    EVENTS = auto()
    RESPONSES = auto()


class Access(Enum):
    """Who may name a resource that is on record."""

    OWNER = auto()
    ANYONE = auto()  # the record only says which server has it
    NOBODY = auto()


class ResourceKind(NamedTuple):
    """Something that a server holds for the caller who created it, under an id of its choosing."""

    noun: str
    # Prefixes the stored id and owner id, so that one kind cannot evict another's records.
    prefix: str = ""
    shared_by: str | None = None  # the scope that may use anyone's
    is_cached: bool = False  # for a kind that every call names
    access: Access = Access.OWNER


class ResourceId(NamedTuple):
    kind: ResourceKind
    id: str
    must_be_known: bool = False  # otherwise an id that is not on record is left to the server


# Files, conversations, containers, batches and the like. Each vendor's ids say which they are.
STORED_OBJECT = ResourceKind("object", "object:", is_cached=True, access=Access.ANYONE)
# Parts of a response that a later request sends back. There are many, so they are kept apart.
OUTPUT_ITEM = ResourceKind("item", "item:", is_cached=True, access=Access.ANYONE)


class IdField(NamedTuple):
    """A field, at any depth, that holds an id, a list of ids or an object with an `id`."""

    kind: ResourceKind
    name: str
    only_with: tuple[bytes, ...] = ()  # it is looked for only if the request has one of these
    never_with: tuple[bytes, ...] = ()  # and none of these
    value_start: bytes = b""  # a pattern for the values that count, in a request


def stored_objects(*names: str, only_with: tuple[bytes, ...] = ()) -> tuple[IdField, ...]:
    return tuple(IdField(STORED_OBJECT, name, only_with) for name in names)


class ToolFee(NamedTuple):
    """A built-in tool whose calls are billed, but are not counted in a response's usage."""

    unit: str  # as the price data names it
    pattern: bytes  # matches one call, or else its group holds a string for each
    exempt: bytes = b""  # matches one of those calls that is not billed


def unnamed_event(error: Document) -> bytes:
    return b"data: %b\n\n" % orjson.dumps(error)


def named_event(error: Document) -> bytes:
    return b"event: error\n" + unnamed_event(error)


@dataclass(frozen=True, slots=True, eq=False)
class Api:
    """One kind of call."""

    model_in: ModelIn = ModelIn.NOWHERE
    cost: Cost = Cost.FREE
    caps: tuple[str, ...] = ()  # the fields that cap the output
    copies: tuple[str, ...] = ("n", "best_of", "n_cmpl")  # the fields that multiply it
    # For a key's cap on output:
    obeyed_caps: tuple[str, ...] = ()  # those that it is put in. With none, it cannot be enforced.
    has_chat_cap: bool = False  # the upstream's `output_cap_field` is obeyed in their place
    other_caps: tuple[str, ...] = ()  # which only some servers read, so they are only lowered
    thinking_budgets: tuple[str, ...] = ()
    prompt_lists: tuple[str, ...] = ()  # a list here gets an answer for each of its prompts
    capped_lists: tuple[str, ...] = ()  # whose items may have a `max_tokens` of their own
    has_two_spellings: bool = False  # camel case and snake case
    nests_in: str = ""  # some servers read a request's fields from this one, if it is there
    carries_calls: bool = False  # that run a model, and that the gateway cannot edit
    model_fields: tuple[str, ...] = ("model",)  # one of these names the model
    # SGLang's adapters, and built-in tools. A function's own parameters lie deeper.
    other_models: tuple[str, ...] = ("lora_path", "tools.model")
    takes_form: bool = False  # its body may be multipart
    model_prefix: str = ""  # comes before a model's name in a body, and not in a rule
    has_media_lists: bool = False  # takes files as an array of base64
    takes_stream_options: bool = False
    repeats_output: bool = False  # its streams repeat each text in full at its end
    array_items: Items | None = None
    error_event: Callable[[Document], bytes] = unnamed_event  # given an error response's body
    blind_spot: str | None = None  # what the gateway cannot see, so that no rule can apply
    # What else decides its price:
    # Each field that asks for output other than text, with the modality for each of its values.
    media_fields: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # Each field that chooses a variant of the price, with its name in the price data.
    variant_fields: Mapping[str, str] = field(default_factory=dict)
    makes_images: bool = False  # as many as its `copies`
    tool_fees: tuple[ToolFee, ...] = ()
    reports_steps: bool = False  # its usage says what each of several models used
    # Resources that belong to whoever created them:
    creates: ResourceKind | None = None  # the response's `id` is that of a new one
    id_fields: tuple[tuple[ResourceKind, str], ...] = ()  # where a request names one
    id_in_path: ResourceKind | None = None
    # Resources that anyone may name, but only one server has:
    hands_out: tuple[IdField, ...] = ()  # in a response
    rarely_hands_out: bool = False  # so the response to an unread request is not searched
    refers_to: tuple[IdField, ...] = ()  # in a request
    socket: "Socket | None" = None
    model_list: "ModelList | None" = None
    model_entry: "ModelList | None" = None  # the response is one entry of this list

    is_metered: bool = field(init=False)
    is_estimated: bool = field(init=False)  # where the upstream reports nothing

    def __post_init__(self) -> None:
        object.__setattr__(self, "is_metered", self.cost is not Cost.FREE)
        object.__setattr__(self, "is_estimated", self.cost in (Cost.INPUT, Cost.INPUT_AND_OUTPUT))


def generating(*caps: str, **more: Any) -> Api:
    """The first of the caps is the one that servers obey."""
    return Api(ModelIn.JSON, Cost.INPUT_AND_OUTPUT, caps, **{"obeyed_caps": caps[:1], **more})


NO_MODEL = Api()
UNKNOWN = Api(ModelIn.FORM, Cost.AS_REPORTED, takes_form=True)
UNREAD_SOCKET = Api(blind_spot="the messages on this WebSocket")
READS_INPUT = Api(ModelIn.JSON, Cost.INPUT)
FREE_OF_CHARGE = Api(ModelIn.JSON)
ONE_MODEL = Api(ModelIn.PATH)
PRIVATE_TRAFFIC = Api(
    blind_spot="what is done with the access that this call gives", carries_calls=True
)
ONE_OBJECT = Api(id_in_path=STORED_OBJECT)
NEW_OBJECT = Api(
    id_in_path=STORED_OBJECT,
    hands_out=stored_objects("id"),
    refers_to=stored_objects("file_id", "file_ids", "input_file_id"),
)
BATCH = replace(NEW_OBJECT, blind_spot="the calls in a batch", carries_calls=True)


@dataclass(frozen=True, slots=True)
class Socket:
    """The messages on a WebSocket, by their `type`."""

    message: Api  # how any message from the client is read
    starts_work: tuple[str, ...]
    must_name_model: tuple[str, ...]
    began: str
    ended: tuple[str, ...]
    joins_work: tuple[str, ...]  # may lead to a response, which the server then starts itself
    reports_alone: tuple[str, ...]  # the usage of work that is no response
    refused: tuple[str, ...]  # the upstream will not start the requested work
    not_text: str  # ends the types of events whose size says nothing of tokens
    starts_work_itself: bool
    error_event: Callable[[Refusal, Document], Document]  # given the message that it answers


class Row(NamedTuple):
    """Built-in routes. `scopes`, `methods` and `paths` are lists separated by spaces."""

    scopes: str
    methods: str
    paths: str
    api: Api | None = None
    action: Action | None = None
    was_unlisted: bool = False  # in an earlier release, so keys with `other` may be calling it


def added(*rows: Row) -> tuple[Row, ...]:
    """Marks routes that were added after the first release."""
    return tuple(row._replace(was_unlisted=True) for row in rows)


class Counts(NamedTuple):
    """Tokens as one report gives them, unchecked. None is unreported."""

    input: Any = None
    output: Any = None
    total: Any = None
    # Included in `input`:
    cached: Any = None
    written: Any = None
    # In addition to `input`:
    also_cached: Any = None
    also_written: Any = None


class Details(NamedTuple):
    """What else a report says that a vendor bills by, unchecked."""

    units: Mapping[str, Any] = {}  # kinds of token, and fees, as the price data names them
    variant: Mapping[str, Any] = {}
    cost: Decimal | None = None  # in USD
    # Each has its model, if that is not the one sent, and a report of its own.
    steps: Sequence[tuple[Any, Document]] = ()


@dataclass(frozen=True, slots=True)
class UsageFormat:
    fields: frozenset[str]  # `read` uses these, and is skipped if a response has none
    marker: bytes  # a pattern for what follows a quote in any event that has such usage
    read: Callable[[Document], Counts]
    goes_on: Callable[[Document], bool] = lambda event: False  # more usage will follow
    large_fields: tuple[str, ...] = ()  # `read` also uses these, which are too large to keep
    envelopes: Mapping[str, str] = field(default_factory=dict)  # by `type`: what holds the usage
    details: Callable[[Document], Details] | None = None
    detail_fields: tuple[str, ...] = ()  # `details` also uses these


class Listing(NamedTuple):
    """Where a list of models has its entries, and an entry its name."""

    entries: str
    name: str
    prefix: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class ModelList:
    """A route that lists models: how to request it from a server, and how to write one."""

    path: str
    listing: Listing
    # Makes an entry for a model that no server listed in this format. If None, it is left out.
    entry_for: Callable[[str], Document] | None = None
    beside_entries: Mapping[str, Any] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    query: Mapping[str, str] = field(default_factory=dict)
    next_page: Callable[[Document], dict[str, str] | None] = lambda page: None  # as a query
    # The page size to request when filtering, for an SDK that fails on an emptied page.
    max_page_size: tuple[str, int] | None = None

    @property
    def api(self) -> Api:
        return Api(ModelIn.LISTING, model_list=self)

    @property
    def entry_api(self) -> Api:
        return Api(ModelIn.PATH, model_entry=self)


@dataclass(frozen=True, slots=True)
class Dialect:
    rows: tuple[Row, ...]
    usage: tuple[UsageFormat, ...] = ()
    listings: tuple[Listing, ...] = ()
    own_list: ModelList | None = None  # a server that gives it speaks this API
    texts: tuple[str, ...] = ()  # the names under which its responses have generated text
    other_outputs: tuple[str, ...] = ()  # and those of vectors and of a tool's arguments
    likes: Mapping[str, str] = field(default_factory=dict)  # for `like`, a route of that API
    error_body: Callable[[Refusal, str], Document] | None = None  # given the request's id
    # The other names that its servers take for a model, given its name and its entry in a list.
    other_names: Callable[[str, Document], Iterable[Any]] = lambda name, entry: ()
    # With these a client chooses which of its accounts pays, or which part of one.
    account_headers: tuple[bytes, ...] = ()


def part(document: Any, *names: str) -> Document:
    """The object at that path, or an empty one."""
    for name in names:
        document = document.get(name) if isinstance(document, dict) else None
    return document if isinstance(document, dict) else {}


def sum_of(*counts: Any) -> int | None:
    valid = [count for count in counts if type(count) is int and count >= 0]
    return sum(valid) if valid else None


def any_unfinished(choices: Any, reason: str) -> bool:
    return isinstance(choices, list) and not all(part(choice).get(reason) for choice in choices)


def amount_in(document: Document, name: str) -> Decimal | None:
    amount: Any = document.get(name)
    return Decimal(repr(amount)) if type(amount) in (int, float) and amount >= 0 else None
