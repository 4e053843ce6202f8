"""Edits the fields of a JSON object by dotted path. All other bytes stay as they are."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import orjson

from gateway.llm.json.scanner import JsonScanner, Member

Changes = Mapping[str, bytes | None]  # the new text of top-level fields. None removes one.
NO_CHANGES: Changes = MappingProxyType({})


class Splice(NamedTuple):
    start: int
    end: int
    text: bytes


class Layout(NamedTuple):
    names: Sequence[str]
    members: Sequence[Member] | None = None  # unless only the C parser has read it


class AmbiguousField(Exception):
    """A field is repeated or oddly spelled, so servers could disagree on its value."""


class NotAnObject(Exception):
    """A path leads through a value that has no fields."""


class ObjectEditor:
    def __init__(
        self,
        pieces: Sequence[bytes],
        layout: Layout,
        changes: Changes,
        ignores_underscores: bool = False,
    ) -> None:
        """With `ignores_underscores`, `top_k` and `topK` are one field, as they are to Gemini."""
        self.changes = dict(changes)
        self._pieces, (self._names, self._members) = pieces, layout
        self._ignores_underscores = ignores_underscores

    def get(self, path: str) -> bytes | None:
        """Returns a value's text, or None if it is absent or null."""
        name, _, rest = path.partition(".")
        if rest:
            has_parts = (self.get(name) or b"").startswith((b"{", b"["))
            inner = self.inner(name) if has_parts else None
            return inner.get(rest) if inner else None
        name = self._spelling_of(name)
        text = self.changes[name] if name in self.changes else self._original(name)
        return None if text == b"null" else text

    def set(self, path: str, text: bytes) -> None:
        name, _, rest = path.partition(".")
        if rest:
            inner = self.inner(name) or ObjectEditor([b"{}"], Layout([], []), {})
            inner.set(rest, text)
            text = inner.text()
        self.changes[self._spelling_of(name)] = text

    def drop(self, path: str) -> None:
        name, _, rest = path.partition(".")
        if not rest:
            if (name := self._spelling_of(name)) in self._names or name in self.changes:
                self.changes[name] = None
        elif inner := self.inner(name):
            inner.drop(rest)
            if inner.changes:
                self.changes[self._spelling_of(name)] = inner.text()

    def text(self) -> bytes:
        return b"".join(spliced(self._pieces, self.splices()))

    def splices(self) -> list[Splice]:
        changes, splices, has_fields = self.changes, [], bool(self._names)
        if not changes.keys().isdisjoint(self._names):
            members = self._scanned()
            kept = [
                at for at, member in enumerate(members) if changes.get(member.name, b"") is not None
            ]
            has_fields, last_kept = bool(kept), max(kept, default=-1)
            for at, (name, name_start, start, end) in enumerate(members[: last_kept + 1]):
                if text := changes.get(name):
                    splices.append(Splice(start, end, text))
                elif name in changes:  # with the comma after it
                    splices.append(Splice(name_start, members[at + 1].name_start, b""))
            if last_kept < len(members) - 1:  # with the comma before them
                start = members[last_kept].end if kept else members[0].name_start
                splices.append(Splice(start, members[-1].end, b""))
        added = [
            b"%b:%b" % (orjson.dumps(name), text)
            for name, text in changes.items()
            if text and name not in self._names
        ]
        if added:
            brace = self._closing_brace()
            splices.append(Splice(brace, brace, b"," * has_fields + b",".join(added)))
        return splices

    def _spelling_of(self, name: str) -> str:
        wanted = self._folded(name)
        if self._members is None and wanted in map(self._folded, self._names):
            self._scanned()  # since the C parser shows a repeated name only once
        found = [other for other in self._names if self._folded(other) == wanted]
        found = found or [other for other in self.changes if self._folded(other) == wanted]
        allowed = (
            (name, _camel_case(name), _snake_case(name)) if self._ignores_underscores else (name,)
        )
        if found and (len(found) > 1 or found[0] not in allowed):
            raise AmbiguousField(name)
        return found[0] if found else name

    def _folded(self, name: str) -> str:
        return name.casefold().replace("_", "") if self._ignores_underscores else name.casefold()

    def _original(self, name: str) -> bytes | None:
        if name not in self._names:
            return None
        member = next(member for member in self._scanned() if member.name == name)
        return b"".join(_between(self._pieces, member.start, member.end))

    def inner(self, name: str) -> "ObjectEditor | None":
        if (text := self.get(name)) is None:
            return None
        (scanner := JsonScanner(())).feed(text)
        if not scanner.is_whole:
            raise NotAnObject(name)
        layout = Layout([member.name for member in scanner.members], scanner.members)
        return ObjectEditor([text], layout, {}, self._ignores_underscores)

    def _scanned(self) -> Sequence[Member]:
        if self._members is None:
            (scanner := JsonScanner(())).feed(b"".join(self._pieces))
            if not scanner.is_whole:  # it has more fields than the scanner takes
                raise NotAnObject("the body")
            self._members = scanner.members
            self._names = [member.name for member in scanner.members]
        return self._members

    def _closing_brace(self) -> int:
        end = sum(map(len, self._pieces))
        for piece in reversed(self._pieces):
            end -= len(piece)
            if (brace := piece.rfind(b"}")) >= 0:
                return end + brace
        raise NotAnObject("the body")


def spliced(pieces: Iterable[bytes], splices: Iterable[Splice]) -> list[bytes]:
    pending, edited, offset, copied_to = deque(sorted(splices)), [], 0, 0
    for piece in pieces:
        parts: list[bytes] = []
        while pending and pending[0].start < offset + len(piece):
            start, end, text = pending.popleft()
            parts += piece[max(copied_to - offset, 0) : start - offset], text
            copied_to = end
        edited.append(b"".join([*parts, piece[max(copied_to - offset, 0) :]]))
        offset += len(piece)
    return edited


def _between(pieces: Iterable[bytes], start: int, end: int) -> Iterator[bytes]:
    for piece in pieces:
        if start < len(piece) and end > 0:
            yield piece[max(start, 0) : end]
        start, end = start - len(piece), end - len(piece)


def _camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


def _snake_case(name: str) -> str:
    return "".join(f"_{char.lower()}" if char.isupper() else char for char in name)
