"""A JSON object that arrives in pieces: parsed whole if it is small, and else scanned."""

import re
from typing import Any

import orjson

from gateway.llm.json.editor import Layout
from gateway.llm.json.nesting import spaces_in
from gateway.llm.json.scanner import JsonScanner

_LARGEST_SMALL = 64 * 1024
_ESCAPED_LETTER = re.compile(rb"\\u00[5-7]")


class JsonDocument:
    def __init__(
        self,
        wanted: frozenset[str],
        nested: tuple[str, ...] = (),
        unparsed: frozenset[str] = frozenset(),
    ) -> None:
        self.small = b""  # all of it, until it is scanned
        self._wanted, self._nested, self._unparsed = wanted, nested, unparsed
        self._scanner: JsonScanner | None = None
        self._names: list[str] = []

    @property
    def spaces(self) -> int:
        return self._scanner.spaces if self._scanner else spaces_in(self.small)

    @property
    def layout(self) -> Layout:
        """What is known of its top level, once its values have been read."""
        if self._scanner is None:
            return Layout(self._names)
        return Layout([member.name for member in self._scanner.members], self._scanner.members)

    def feed(self, data: bytes) -> None:
        if self._scanner is None and len(self.small) + len(data) <= _LARGEST_SMALL:
            self.small += data
        else:
            self.scanner().feed(data)

    def scanner(self) -> JsonScanner:
        if self._scanner is None:
            self._scanner = JsonScanner(self._wanted, self._nested, self._unparsed)
            self._scanner.feed(self.small)
            self.small = b""
        return self._scanner

    def values(self) -> dict[str, Any]:
        """Reads the fields leniently. The result may have more than the wanted ones."""
        if self._scanner is not None:
            return self._scanner.values()
        return values_in(self.small, self._wanted, self._nested)

    def values_if_plain(self) -> dict[str, Any] | None:
        """Reads the wanted fields with the C parser. None if one may be repeated or respelled."""
        text, wanted = self.small, self._wanted
        try:
            document = orjson.loads(text) if text else None
        except ValueError:
            return None
        # The parser keeps only the last of a repeated name, so the text is searched for others.
        if not isinstance(document, dict) or (b"\\u00" in text and _ESCAPED_LETTER.search(text)):
            return None
        values, self._names = {}, list(document)
        for name in document:
            if name.casefold() in wanted:
                is_flat = name in wanted and name not in self._unparsed
                if not is_flat or text.count(b'"%b"' % name.encode()) > 1:
                    return None
                values[name] = document[name]
        return values


def values_in(text: bytes, wanted: frozenset[str], nested: tuple[str, ...] = ()) -> dict[str, Any]:
    """The same as `JsonDocument.values`, for all of a document at once."""
    if len(text) <= _LARGEST_SMALL:
        try:
            document = orjson.loads(text)
            return document if type(document) is dict else {}
        except ValueError:  # cut short, or with text that is not UTF-8
            pass
    scanner = JsonScanner(wanted, nested)
    scanner.feed(text)
    return scanner.values()
