"""The types of event that webhooks can receive."""

from typing import Literal, get_args

EventType = Literal[
    "budget.warning",
    "budget.spent",
    "key.expiring",
    "key.created",
    "key.rotated",
    "key.revoked",
    "key.unusual",
    "upstream.down",
    "upstream.up",
]
EVENT_TYPES: tuple[EventType, ...] = get_args(EventType)
ON_REQUEST: tuple[EventType, ...] = ("key.unusual",)  # not for a receiver that asks for `*`
