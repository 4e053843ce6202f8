"""What every kind of price takes and gives."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple, Protocol

from gateway.domain.calls import Usage
from gateway.domain.money import UNIT

MAX_CALL_COST = 10**6 * UNIT

# Vendors' names for the plain service. "auto" leaves the choice to the account's settings.
_STANDARD = ("default", "standard", "standard_only", "on_demand", "unspecified")
STANDARD, UNDECIDED = "default", "auto"


class Order(NamedTuple):
    """What a request asks for, besides its model and its tokens, that decides its price."""

    variant: Mapping[str, str] = {}  # such as the service tier
    media: frozenset[str] = frozenset()  # the modalities of its output, other than text
    images: int | None = None  # for an API that makes them, if the request could be read
    has_extras: bool = False  # plugins and the like, which OpenRouter bills even for a free model


PLAIN_ORDER = Order()


class Cost(NamedTuple):
    amount: int
    is_complete: bool = True  # False if it leaves out something whose price is not known


FREE = Cost(0)


class Price(Hashable, Protocol):
    @property
    def is_flat(self) -> bool:
        """Whether the cost is independent of what the response reports."""

    @property
    def is_free(self) -> bool: ...

    @property
    def is_public(self) -> bool:
        """Whether it is a provider's, and so covers its other models and units besides tokens."""

    @property
    def takes_reported_cost(self) -> bool:
        """Whether the response says what the call cost, whichever models it used."""

    def estimate(self, order: Order, usage: Usage) -> int | None:
        """The cost to reserve. None if the cost could not be known even afterwards."""

    def estimate_prompt(self, order: Order, tokens: int) -> int | None:
        """The part of that which is due even if nothing is generated."""

    def cost(self, order: Order, usage: Usage) -> Cost | None:
        """None if no part of it is known."""


def variant_name(value: object) -> str:
    name = str(value).strip().lower().removeprefix("service_tier_")
    return STANDARD if name in _STANDARD else name
