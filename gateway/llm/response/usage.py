"""Reads usage from one document or event, in any API's format."""

import re
from collections.abc import Mapping

from gateway.domain.calls import Itemization, Usage
from gateway.llm.apis.table import DIALECTS
from gateway.llm.apis.terms import Counts, Document, part
from gateway.llm.estimates import MAX_COUNT
from gateway.llm.pricing.price import variant_name

# A server may answer one API's route in another's format, so all are tried.
_FORMATS = [usage for dialect in DIALECTS for usage in dialect.usage]
_FIELDS_BY_FORMAT = [(usage, usage.fields.union(usage.large_fields)) for usage in _FORMATS]
_ENVELOPE_OF = {kind: name for usage in _FORMATS for kind, name in usage.envelopes.items()}
_MARKERS = sorted({rb'error"\s*(?::\s*["{]|[,}])', *(usage.marker for usage in _FORMATS)})

# Only an event with one of these can hold usage. Inside a string, their quotes would be escaped.
MAY_REPORT = re.compile(b'"(?:%b)' % b"|".join(_MARKERS))
_USAGE_FIELDS = {field for usage in _FORMATS for field in (*usage.fields, *usage.detail_fields)}
FIELDS = frozenset({"id", "index", "model", "type", "error", *_USAGE_FIELDS})
ENVELOPES = tuple(set(_ENVELOPE_OF.values()))


def opened(document: Document) -> Document:
    """Returns an event's content, which some types of event wrap in an envelope."""
    kind = document.get("type")
    envelope = _ENVELOPE_OF.get(kind) if isinstance(kind, str) else None
    return part(document, envelope) if envelope else document


class Report:
    """The usage reported so far. Counts are running totals, so later ones replace earlier."""

    def __init__(self, itemizes: bool = False) -> None:
        self.is_final = False
        self.error: object = None  # the first that the upstream gave
        self.tool_calls: Mapping[str, int] = {}  # as counted in the output
        self._counts: dict[str, int] = {}
        self._by_lane: dict[tuple[int, str], int] = {}
        # Every field that any report has given, since a stream gives some only at its start.
        self._merged: Document | None = {} if itemizes else None

    @property
    def is_empty(self) -> bool:
        return not self._counts

    @property
    def is_all_zero(self) -> bool:
        return not any(self._counts.values())

    def forget(self) -> None:
        self._counts.clear()

    def tokens(self) -> tuple[int | None, int | None]:
        """Returns the input and output tokens, with None for one that is unreported."""
        counts = self._counts
        input_tokens, output_tokens = counts.get("input"), counts.get("output")
        if input_tokens is not None:
            input_tokens += counts.get("also_cached", 0) + counts.get("also_written", 0)
        if (total := counts.get("total")) is None:
            return input_tokens, output_tokens
        if input_tokens is None:
            input_tokens = max(0, total - (output_tokens or 0))
        # Some servers count reasoning only in the total.
        return input_tokens, max(output_tokens or 0, total - input_tokens)

    def usage(self, input_tokens: int, output_tokens: int, *, estimated: bool) -> Usage:
        count = self._counts.get
        cached = min(input_tokens, count("cached") or count("also_cached", 0))
        written = min(input_tokens - cached, count("written") or count("also_written", 0))
        items = None if self._merged is None else _itemized(self._merged, self.tool_calls)
        return Usage(input_tokens, output_tokens, estimated, cached, written, items)

    def note_details(self, content: Document) -> None:
        if (merged := self._merged) is not None:
            for name in _USAGE_FIELDS & content.keys():
                if isinstance(value := content[name], dict):
                    given = {field: item for field, item in value.items() if item is not None}
                    merged[name] = part(merged, name) | given
                elif isinstance(value, str):
                    merged[name] = value

    def read(self, document: Document, *, is_event: bool, lane: int = 0) -> bool:
        """Adds a document's usage, and returns whether that covers all the text so far.

        `lane` numbers the responses of a batch, each of which reports its own running total.
        """
        content = opened(document) if is_event else document
        formats = [usage for usage, fields in _FIELDS_BY_FORMAT if not fields.isdisjoint(content)]
        self.note_details(content)
        counts: dict[str, int] = {}
        for usage in formats:
            for name, count in zip(Counts._fields, usage.read(content), strict=True):
                if type(count) is int and 0 <= count <= MAX_COUNT and not counts.get(name):
                    counts[name] = count
        is_error_event = is_event and document.get("type") == "error"
        self.error = self.error or content.get("error") or (is_error_event and document)
        for name, count in counts.items():
            earlier = self._by_lane.get((lane, name), 0)
            self._by_lane[lane, name] = count = count or earlier  # a count beats a zero
            self._counts[name] = self._counts.get(name, 0) + count - earlier
        if not any(counts.values()):
            return False
        self.is_final = not (is_event and any(usage.goes_on(document) for usage in formats))
        return self.is_final or "output" in counts


def _itemized(report: Document, tool_calls: Mapping[str, int]) -> Itemization:
    """A vendor's own count of a tool's calls replaces the one that was made from its output."""
    found = [usage.details(report) for usage in _FORMATS if usage.details]
    units: dict[str, float] = dict(tool_calls)
    variant: dict[str, str] = {}
    for details in found:
        for unit, count in details.units.items():
            if type(count) in (int, float) and 0 <= count <= MAX_COUNT:
                units[unit] = count
        variant |= {name: variant_name(value) for name, value in details.variant.items() if value}
    return Itemization(
        {unit: count for unit, count in units.items() if count},
        variant,
        next((details.cost for details in found if details.cost is not None), None),
        [_step(model, step) for details in found for model, step in details.steps],
    )


def _step(model: object, document: Document) -> tuple[str | None, Usage]:
    report = Report(itemizes=True)
    part(document, "usage").pop("iterations", None)  # a step has no steps of its own
    report.read(document, is_event=False)
    input_tokens, output_tokens = report.tokens()
    usage = report.usage(input_tokens or 0, output_tokens or 0, estimated=False)
    return model if isinstance(model, str) else None, usage
