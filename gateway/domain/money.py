"""Amounts of money. They are counted in billionths, which Redis scripts can add exactly."""

import re
from decimal import Decimal, InvalidOperation

UNIT = 10**9
LARGEST_AMOUNT = 5_000_000

# The ISO 4217 codes that a sign can stand for.
_SIGNS = {
    "$": "USD CAD AUD NZD SGD HKD TWD MXN BRL ARS CLP COP DOP UYU JMD TTD BSD BBD BMD FJD NAD XCD",
    "€": "EUR",
    "£": "GBP EGP GIP",
    "¥": "JPY CNY",
    "₹": "INR",
    "₩": "KRW",
}
_OTHER_NAMES = {"R$": "BRL", "NT$": "TWD", "RMB": "CNY", "EURO": "EUR"}
_CURRENCY = rf"[A-Z]{{0,2}}[{''.join(_SIGNS)}]|[A-Z]{{3}}|(?i:usd|eur|gbp)"
_TYPED = re.compile(rf"(?:{_CURRENCY})?\s*(-?[0-9.,'\s]+?)\s*(?:{_CURRENCY})?")
# The thousands' mark and the decimal mark, in order of likelihood: 1,000 is a thousand.
_SPELLINGS = [
    re.compile(rf"(-?(?:[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}})+|[0-9]*))(?:{point}([0-9]*))?")
    for thousands, point in ((r"[,'\s]", r"\."), (r"[.'\s]", ","))
]


def parse_amount(value: object, currency: str | None = None) -> int | float:
    """Parses an amount from a number, or from text such as `$20`, `1,000.50` or `12,50 EUR`.

    Given a currency, it refuses text that names another.
    """
    try:
        amount = Decimal(_plain(value) if isinstance(value, str) else repr(value))
    except InvalidOperation:
        raise ValueError("expected an amount such as 20 or 12.50") from None
    if not (amount.is_finite() and 0 <= amount <= LARGEST_AMOUNT):
        raise ValueError(f"must be from 0 to {LARGEST_AMOUNT:,}")
    if 0 < amount * UNIT < 1:
        raise ValueError("must be 0, or at least 0.000000001")
    if currency and any(_codes(name).isdisjoint(_codes(currency)) for name in currencies_in(value)):
        raise ValueError(f"expected an amount in {currency}; other currencies are not converted")
    return int(amount) if amount == int(amount) else float(amount)


def currencies_in(amount: object) -> list[str]:
    """Returns the signs and codes that a typed amount has."""
    return re.findall(_CURRENCY, amount) if isinstance(amount, str) else []


def _codes(name: str) -> set[str]:
    """Returns the currencies that a code or a sign can mean. `CA$` narrows `$` by its letters."""
    name = _OTHER_NAMES.get(name.upper(), name.upper())
    codes = {code for code in _SIGNS.get(name[-1], "").split() if code.startswith(name[:-1])}
    return codes or {name}


def _plain(text: str) -> str:
    if re.fullmatch(r"[0-9.]+e-[0-9]{1,2}", text := text.strip()):  # as a small float is printed
        return text
    typed = _TYPED.fullmatch(re.sub(r"^-\s*(\D+)", r"\1-", text)) if len(text) < 40 else None
    for spelling in _SPELLINGS if typed else ():
        if typed and (parts := spelling.fullmatch(typed[1])):
            return re.sub(r"[^0-9-]", "", parts[1]) + "." + (parts[2] or "")
    raise InvalidOperation


def in_units(amount: float) -> int:
    return round(Decimal(repr(amount)) * UNIT)


def spell_amount(amount: float, currency: str = "") -> str:
    """Formats an amount for people. A small one keeps enough digits not to look like zero."""
    text = f"{amount:,.2f}" if not 0 < amount < 0.1 else f"{Decimal(f'{amount:.2g}'):f}"
    return f"{text} {currency}".strip()
