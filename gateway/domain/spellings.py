"""Parses whole numbers as people and spreadsheets write them."""

import re
from decimal import Decimal

_MULTIPLES = {"k": 10**3, "m": 10**6, "million": 10**6, "b": 10**9, "billion": 10**9}
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.'\u2019_\s])(?:[0-9]{2,3}\1)*[0-9]{3}")


def parse_count(value: object) -> int:
    """Parses `60`, `60.0`, `5,000,000`, `5M` or `5E+06`. Raises `ValueError`."""
    text = str(value).strip().lower()
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text):
        raise ValueError("expected a whole number; a point here could mean thousands or decimals")
    ungrouped = re.sub(r"[.,]0{1,2}$", "", text)
    if _GROUPED.fullmatch(ungrouped):
        return int(re.sub(r"[^0-9]", "", ungrouped))
    parts = re.fullmatch(
        r"([0-9]{1,19}(?:[.,][0-9]{1,2}|\.[0-9]{3,9})?(?:e\+?[0-9]{1,2})?)\s*([a-z]*)", text
    )
    if parts and (not parts[2] or parts[2] in _MULTIPLES):
        count = Decimal(parts[1].replace(",", ".")) * _MULTIPLES.get(parts[2], 1)
        if count == int(count):
            return int(count)
    raise ValueError("expected a whole number, such as 60, 5,000 or 5M")
