"""Counts the calls of billed tools in a response, however large it is and however it is cut."""

import re
from collections import Counter
from collections.abc import Sequence

from gateway.llm.apis.terms import ToolFee

_LONGEST_MATCH = 16 * 1024
_STRING = re.compile(rb'"(?:[^"\\]|\\.)*"')


class ToolCallCounter:
    """Generated text cannot match a pattern, since its quotes are escaped."""

    def __init__(self, fees: Sequence[ToolFee]) -> None:
        # A stream's later events repeat the earlier ones, so the highest count stands.
        self.counts = Counter[str]()
        self._patterns = [
            (fee.unit, re.compile(pattern), sign)
            for fee in fees
            for pattern, sign in ((fee.pattern, 1), (fee.exempt, -1))
            if pattern
        ]
        self._in_document, self._unsearched = Counter[str](), b""

    def feed(self, data: bytes) -> None:
        self._unsearched += data
        if len(self._unsearched) > 4 * _LONGEST_MATCH:
            self._search(len(self._unsearched) - _LONGEST_MATCH)

    def end_document(self) -> None:
        self._search(len(self._unsearched))
        self.counts |= self._in_document
        self._in_document = Counter()

    def _search(self, end: int) -> None:
        text, self._unsearched = self._unsearched, self._unsearched[end:]
        for unit, pattern, sign in self._patterns:
            for match in pattern.finditer(text):
                if match.start() < end:
                    strings = set(_STRING.findall(match[1])) - {b'""'} if match.groups() else None
                    self._in_document[unit] += sign if strings is None else len(strings)
