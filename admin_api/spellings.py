"""Parses dates, flags and lists as people and their tools write them, or raises `ValueError`."""

import csv
import json
import re
from contextlib import suppress
from datetime import UTC, datetime

from gateway.domain.money import currencies_in, parse_amount
from gateway.domain.times import parse_duration

_MONTHS = "january february march april may june july august september october november december"
_TIME_OF_DAY = re.compile(
    r"(?:T|\b)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?\s*([ap]m)?\s*(?:utc|gmt|z)?$", re.I
)
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0"), False),
}
_SURELY_SECONDS = 1000


def parse_flag(value: object) -> bool:
    if (flag := _FLAGS.get(str(value).strip().lower().removesuffix(".0"))) is None:
        raise ValueError("expected true or false")
    return flag


def parse_list(value: object) -> list[str]:
    """Parses a JSON, PostgreSQL or Python list, or entries separated by commas or spaces."""
    if isinstance(value, list):
        if not all(isinstance(entry, str) for entry in value):
            raise ValueError("expected a list of names")
        return value
    if not isinstance(value, str):
        raise ValueError("expected a list")
    text = value.strip()
    if text[:1] + text[-1:] in ("[]", "{}"):
        with suppress(json.JSONDecodeError):
            return parse_list(json.loads(text) or [])
        quote = "'" if text.startswith("['") else '"'
        rows = csv.reader([text[1:-1]], quotechar=quote, escapechar="\\", skipinitialspace=True)
        return [entry.strip() for entry in next(rows) if entry.strip()]
    if text.startswith(("[", "{")):
        raise ValueError("a bracket is not closed")
    return re.findall(r"[^\s,;|]+", text)


def check_has_unit(duration: object) -> str | None:
    """Returns a warning for a large duration with no unit, and refuses a small one."""
    seconds, text = parse_duration(str(duration)), str(duration).strip()
    if not (seconds and re.fullmatch(r"[0-9.]+", text)):
        return None
    if seconds < _SURELY_SECONDS:
        raise ValueError(f"{text} needs a unit, such as {text}d or {text}h")
    return f"{text} has no unit, so it is taken as seconds"


def parse_instant(value: object) -> float:
    """Parses a time. A date alone is its first moment, and a time with no zone is UTC."""
    text = str(value).strip()
    if re.fullmatch(r"[0-9]{10}([0-9]{3})?(\.[0-9]+)?", text):  # since 1970, in s or ms
        return float(text) / (1000 if float(text) > 10**11 else 1)
    try:
        moment = datetime.fromisoformat(re.sub(r"\s*(UTC|GMT)$|\s(?=[-+][0-9:]+$)", "", text))
    except ValueError:
        moment = _written_moment(text.lower())
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _written_moment(text: str) -> datetime:
    hour = minute = second = 0
    if time := _TIME_OF_DAY.search(text):
        hour, minute, second = (int(part or 0) for part in time.groups()[:3])
        hour = hour % 12 + 12 * (time[4] == "pm") if time[4] else hour
        text = text[: time.start()]
    text = re.sub(
        r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=[0-9])(st|nd|rd|th)\b|\b(of|at)\b", "", text
    )
    numbers, words = re.findall(r"[0-9]+", text), re.findall(r"[^\W\d]+", text)
    named = [
        n
        for n, month_name in enumerate(_MONTHS.split(), 1)
        for word in words
        if len(word) > 2 and month_name.startswith(word)
    ]
    years = [number for number in numbers if len(number) == 4]
    others = [int(number) for number in numbers if len(number) <= 2]
    unreadable = ValueError(
        "expected a date such as 2030-03-04 or 4 Mar 2030, and any zone as +01:00"
    )
    if (
        len(years) != 1
        or len(named) != len(words)
        or len(named + others) != 2
        or len(named) > 1
        or len(numbers) != len(others) + 1
    ):
        raise unreadable
    month, day = named + others
    if not named and numbers[0] != years[0] and month != day:
        if max(month, day) <= 12:
            raise ValueError("the day and the month could be swapped; write it as 2030-03-04")
        month, day = sorted((month, day))
    try:
        return datetime(int(years[0]), month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        raise unreadable from None


def amount_to_send(value: object) -> float | str:
    """Checks an amount. One that names a currency stays text, for the admin app to compare."""
    amount = parse_amount(value)
    return str(value) if currencies_in(value) else amount
