"""Lists of models: reading them, filtering one, and merging several."""

from collections.abc import Callable, Iterable
from typing import Any

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.domain.models import without_default_tag
from gateway.llm.apis.table import DIALECTS
from gateway.llm.apis.terms import Document, ModelList
from gateway.llm.names import all_names

MAX_LISTING_SIZE = 16 * 2**20

# The entries of one response, by the field that they are in and then by their model's name.
# A server may return the lists of several APIs at once.
Entries = dict[str, dict[str, Document]]

# `name` goes last, since it is often only for display.
_LISTINGS = [listing for dialect in DIALECTS for listing in dialect.listings]
_LISTINGS.sort(key=lambda listing: listing.name == "name")
_FIELDS = {listing.entries for listing in _LISTINGS}
_FOR_DISPLAY, _OTHER_NAMES = ("display_name", "displayName"), ("aliases", "canonical_slug")


class ModelListFilter:
    """Leaves only the models that a key may use."""

    def __init__(self, allows: Callable[[str], bool]) -> None:
        self._allows = allows
        self._body = bytearray()

    @property
    def held_size(self) -> int:
        return len(self._body)

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        self._body += data
        if len(self._body) > MAX_LISTING_SIZE:
            raise Refusal(Code.UPSTREAM_FAILED, cause="the list of models is too large to filter")
        if not ended:
            return None
        try:
            listing = orjson.loads(self._body)
            if isinstance(listing, list):
                return orjson.dumps(self._filtered(listing))
            lists = {key: self._filtered(listing[key] or []) for key in _FIELDS & listing.keys()}
            if listing and not lists:
                raise ValueError
        except (ValueError, TypeError, AttributeError):
            raise Refusal(Code.UPSTREAM_FAILED, cause="the list of models is unreadable") from None
        # `last_id` is where the next page starts, so it has to stay while there is one.
        ends = {"first_id": 0} | ({} if listing.get("has_more") else {"last_id": -1})
        kept = lists.get("data")
        present = {name: at for name, at in ends.items() if name in listing}
        ids = {name: _name_of(kept[at]) if kept else None for name, at in present.items()}
        return orjson.dumps({**listing, **lists, **ids})

    def _filtered(self, entries: list[Any]) -> list[Any]:
        """A model that the key may use only by another of its names is listed under that one."""
        named = [(name, entry) for entry in entries if (name := _name_of(entry))]
        kept, taken = [], {name for name, _ in named}
        for name, entry in named:
            if self._allows(name):
                kept.append(entry)
                continue
            others = (other for other in all_names(name, entry) if other not in taken)
            if other := next(filter(self._allows, others), None):
                kept.append(_under(other, entry))
                taken.add(other)
        return kept


def entries_in(page: Any, model_list: ModelList) -> Entries:
    """Returns a page's entries. They lack this format's own field if the page is no such list."""
    if isinstance(page, list):
        page = {model_list.listing.entries: page}
    fields = _FIELDS & page.keys() if isinstance(page, dict) else ()
    return {
        field: {name: item for item in items if isinstance(item, dict) and (name := _name_of(item))}
        for field in fields
        if isinstance(items := page[field] or [], list)
    }


def merged(
    model_list: ModelList,
    responses: Iterable[Entries],
    names: Iterable[str],
    allows: Callable[[str], bool],
) -> Document:
    """Lists each model once, with the first server's entry or else one made from its name."""
    synthetic = {name: model_list.entry_for(name) for name in names} if model_list.entry_for else {}
    lists: Entries = {}
    for response in (*responses, {model_list.listing.entries: synthetic}):
        for field, entries in response.items():
            by_name = lists.setdefault(field, {})
            for name in filter(allows, entries):
                by_name.setdefault(without_default_tag(name), entries[name])
    fields = {field: list(by_name.values()) for field, by_name in lists.items()}
    return {**model_list.beside_entries, **fields}


def renamed(response: Entries, model: str, alias: str) -> Entries:
    """Copies a model's entries under another name."""
    return {
        field: {alias: _under(alias, entry)}
        for field, entries in response.items()
        if (entry := entries.get(model))
    }


def _under(name: str, entry: Document) -> Document:
    rest = {field: value for field, value in entry.items() if field not in _OTHER_NAMES}
    return rest | _names_in(entry, name)


def _names_in(entry: Document, name: str) -> Document:
    """The entry's fields that name its model, with another name."""
    fields = {field: name for field in _FOR_DISPLAY if field in entry}
    for listing in _LISTINGS:
        if isinstance(old := entry.get(listing.name), str) and old.startswith(listing.prefix):
            fields[listing.name] = max(listing.prefix + name, fields.get(listing.name, ""), key=len)
    return fields


def _name_of(entry: Document) -> str | None:
    for listing in _LISTINGS:
        if isinstance(name := entry.get(listing.name), str) and name:
            return name.removeprefix(listing.prefix)
    return None
