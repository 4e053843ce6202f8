"""How the console spells values for people."""

import json
from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import Any

from gateway.domain.errors import Code
from gateway.domain.money import spell_amount
from gateway.domain.times import DAY, HOUR, MINUTE

STATUS_REASONS = {
    "date": "It has passed its expiry date. A new date makes it work again.",
    "inactivity": "It went unused for too long. Create a new key.",
    "permission_lost": "Its owner lost the permission to hold it. Create a new key.",
    "left_project": "Its owner left its project. Create a new key.",
    "disabled_by_admin": "An admin disabled it, and only an admin can enable it.",
    "disabled_by_owner": "Its owner disabled it. Enable it to use it again.",
    "owner_disabled": "Its owner is disabled, so it does not work until an admin enables them.",
    "owner_not_signed_in": "Its owner must sign in with their company account before it works.",
    "logged_out": "This login was ended by a logout, a new password or a loss of access.",
    "too_many_logins": "This login was the longest idle when its owner made one too many.",
    "refresh_token_reused": "This login's refresh token was used twice, so it may be stolen.",
    "leaked": "Someone who had its secret reported it as leaked.",
    "ancestor_revoked": "A key that made it, or took its secret, was revoked with its descendants.",
}


def day(moment: date | str) -> str:
    moment = date.fromisoformat(moment) if isinstance(moment, str) else moment
    return f"{moment.day} {moment:%b %Y}"


def ago(moment: datetime, now: float) -> str:
    seconds = now - moment.timestamp()
    if not 0 <= seconds < 30 * DAY:
        return day(moment.astimezone(UTC))
    for unit, size in (("day", DAY), ("hour", HOUR), ("minute", MINUTE)):
        if seconds >= size:
            return f"{plural(int(seconds // size), unit)} ago"
    return "Just now"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def brief(number: float) -> str:
    for suffix, size in (("B", 1e9), ("M", 1e6), ("k", 1e3)):
        if number >= size:
            return f"{number / size:.3g}{suffix}"
    return f"{number:g}"


def money(amount: float) -> str:
    return spell_amount(amount)


def cure(code: str) -> str:
    known = Code.__members__.get(code.upper())
    return known.message if known else ""


def value(content: Any) -> str:
    if content in (None, "", [], {}):
        return "none"
    return content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)


def changes(before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """Yields each changed field with both values. For a nested object, only the changed parts."""
    for name, new in after.items():
        old = before.get(name)
        if isinstance(old, dict) and isinstance(new, dict):
            for part, was, now in changes(old, dict.fromkeys(old) | new):
                if was != now:
                    yield f"{name}.{part}", was, now
        else:
            yield name, old, new


def saved(name: str, keys_expired: int) -> str:
    return f"Saved {name}." + f" {plural(keys_expired, 'key')} expired." * bool(keys_expired)
