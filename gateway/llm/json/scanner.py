"""Picks a few top-level fields out of a JSON object that arrives in pieces.

Invariants:
- Time is linear in the input, and memory is bounded by the fields that are kept.
- The top level is read strictly. Inside a value only strings and brackets are tracked, so a
  document that passes here and is still malformed is one that no real parser reads another way.
"""

import re
import sys
from collections.abc import Callable, Collection
from enum import Enum, auto
from typing import Any, NamedTuple

import orjson

from gateway.llm.json.nesting import Nesting

_MAX_NAME_SIZE = 256
_MAX_KEPT_VALUE_SIZE = 64 * 1024
_MAX_KEPT_FIELDS = 64
_MAX_FIELDS = 2048  # each takes Python some microseconds, and other calls wait meanwhile
_MAX_STRIDE = 32 * 1024

_SPACE = re.compile(rb"[ \t\r\n]*+")
_SCALAR_REST = re.compile(rb"[-+.0-9A-Za-z]*+")


class Field(NamedTuple):
    name: str  # as spelled
    value: Any
    start: int  # of the value, in the whole input
    end: int


class Member(NamedTuple):
    """Where any top-level field is, whether it is wanted or not."""

    name: str
    name_start: int
    start: int  # of the value
    end: int


class _Next(Enum):
    OBJECT = auto()
    NAME_OR_END = auto()
    NAME = auto()
    COLON = auto()
    VALUE = auto()
    COMMA_OR_END = auto()
    NOTHING = auto()


_PUNCTUATION = {
    (_Next.OBJECT, ord("{")): _Next.NAME_OR_END,
    (_Next.NAME_OR_END, ord("}")): _Next.NOTHING,
    (_Next.COLON, ord(":")): _Next.VALUE,
    (_Next.COMMA_OR_END, ord(",")): _Next.NAME,
    (_Next.COMMA_OR_END, ord("}")): _Next.NOTHING,
}


class JsonScanner:
    """Keeps the `wanted` fields in any letter case, at the top level or inside a `nested` one.

    Wanted fields that are also `unparsed` may have any size, and are kept as bytes.
    """

    def __init__(
        self, wanted: Collection[str], nested: Collection[str] = (), unparsed: Collection[str] = ()
    ) -> None:
        self.fields: list[Field] = []
        self.members: list[Member] = []
        self.is_broken = False
        self._wanted, self._nested, self._unparsed = wanted, nested, unparsed
        self._spaces = 0
        self._next = _Next.OBJECT
        self._offset = 0
        self._name = ""
        self._name_start = 0
        # The name or value being read:
        self._skip: Callable[[bytes, int], int | None] | None = None
        self._start = self._room = 0
        self._nesting = Nesting()
        self._kept: bytearray | None = None
        self._inner: JsonScanner | None = None

    @property
    def is_whole(self) -> bool:
        return self._next is _Next.NOTHING and not self.is_broken

    @property
    def spaces(self) -> int:
        return self._spaces + self._nesting.spaces

    @property
    def path(self) -> tuple[str, ...]:
        """The names of the fields whose value it is in the middle of, outermost first."""
        if self._next is not _Next.VALUE:
            return ()
        return self._name, *(self._inner.path if self._inner else ())

    @property
    def has_found_any(self) -> bool:
        inner = self._inner
        return bool(self.fields or (inner and (inner.fields or inner.is_broken)))

    def values(self) -> dict[str, Any]:
        return {field.name: field.value for field in self.fields}

    def values_so_far(self) -> dict[str, Any]:
        """Also has what was found in a nested field that has not ended yet."""
        return self.values() | ({self._name: self._inner.values_so_far()} if self._inner else {})

    def feed(self, data: bytes) -> None:
        at = 0
        try:
            while at < len(data) and not self.is_broken:
                at = self._continue_token(data, at) if self._skip else self._step(data, at)
        except ValueError:
            self.is_broken = True
        self._offset += len(data)

    def _step(self, data: bytes, at: int) -> int:
        start, at = at, _end_of(_SPACE, data, at)
        self._spaces += at - start
        if at == len(data):
            return at
        if following := _PUNCTUATION.get((self._next, data[at])):
            self._next = following
            return at + 1
        is_name = self._next in (_Next.NAME, _Next.NAME_OR_END) and data[at] == ord('"')
        if not is_name and (self._next is not _Next.VALUE or data[at] in b",:]}"):
            raise ValueError
        self._start = self._offset + at
        self._skip = self._skip_nested if data[at] in b'"[{' else self._skip_scalar
        if is_name or self._name in self._wanted or self._name.casefold() in self._wanted:
            self._kept = bytearray()
            self._room = sys.maxsize if self._name in self._unparsed else _MAX_KEPT_VALUE_SIZE
        elif self._name in self._nested and data[at] == ord("{"):
            self._inner = JsonScanner(self._wanted, set(self._nested) - {self._name})
        return at

    def _continue_token(self, data: bytes, at: int) -> int:
        assert self._skip is not None
        end = self._skip(data, at)
        if self._inner is not None:
            self._inner.feed(data[at:end])
        elif self._kept is not None and len(self._kept) <= self._room:
            self._kept += data[at:end]
        if end is None:
            return len(data)
        self._finish_token(self._offset + end)
        return end

    def _finish_token(self, end: int) -> None:
        kept, inner, self._skip, self._kept, self._inner = self._kept, self._inner, None, None, None
        if self._next is not _Next.VALUE:
            self._name = orjson.loads(kept) if kept and len(kept) <= _MAX_NAME_SIZE else ""
            self._next, self._name_start = _Next.COLON, self._start
            if len(self.members) >= _MAX_FIELDS:
                raise ValueError
            return
        self._next = _Next.COMMA_OR_END
        if end == self._start or len(self.fields) >= _MAX_KEPT_FIELDS:
            raise ValueError
        self.members.append(Member(self._name, self._name_start, self._start, end))
        if inner is not None:
            self.fields.append(Field(self._name, inner.values(), self._start, end))
        elif kept is not None:
            if end - self._start > self._room:
                raise ValueError
            value = kept if self._name in self._unparsed else orjson.loads(kept)
            self.fields.append(Field(self._name, value, self._start, end))

    def _skip_scalar(self, data: bytes, at: int) -> int | None:
        end = _end_of(_SCALAR_REST, data, at)
        return end if end < len(data) else None

    def _skip_nested(self, data: bytes, at: int) -> int | None:
        """Skips to the end of a string, array or object. None if that is in a later piece."""
        while at < len(data):
            # Strides grow with the value, so that little is read beyond a short one.
            stride = min(self._offset + at - self._start + 64, _MAX_STRIDE)
            if end := self._nesting.end_in(data[at : at + stride]):
                return at + end
            at += stride
        return None


def _end_of(pattern: re.Pattern[bytes], data: bytes, at: int) -> int:
    match = pattern.match(data, at)
    return match.end() if match else at
