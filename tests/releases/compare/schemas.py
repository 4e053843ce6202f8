"""JSON schemas. What was accepted must still be, and what was answered must keep its shape."""

import math
from functools import reduce

from tests.releases.compare.documents import lost

# The spellings of each bound, and whether they exclude it. pydantic writes the short ones.
_BOUNDS = {
    "minimum": {"minimum": False, "ge": False, "exclusiveMinimum": True, "gt": True},
    "maximum": {"maximum": False, "le": False, "exclusiveMaximum": True, "lt": True},
    "minLength": {"minLength": False, "min_length": False},
    "maxLength": {"maxLength": False, "max_length": False},
    "minItems": {"minItems": False},
    "maxItems": {"maxItems": False},
    "minProperties": {"minProperties": False},
    "maxProperties": {"maxProperties": False},
}
# Whether a change to one of these narrows cannot be told, so every change counts.
_OPAQUE = ("pattern", "format", "multipleOf", "uniqueItems", "allOf", "not", "prefixItems")


class Schemas:
    """Compares schemas from two documents, in which their references are looked up."""

    def __init__(self, old_document, new_document, *, are_answers=False):
        self._old_document, self._new_document = old_document, new_document
        self._are_answers = are_answers

    def lost(self, old, new, where, within=()):
        references = old.get("$ref"), new.get("$ref")
        if all(references) and references in within:  # a model that holds itself
            return
        within = (*within, references)
        if "default" in old and not self._are_answers:
            default = {"default": old["default"]}
            yield from lost(default, new, where, lists_may_grow=False)
        olds, news = _forms(old, self._old_document), _forms(new, self._new_document)
        for form in news if self._are_answers else olds:
            pairs = (
                [(other, form) for other in olds if _type_fits(form, other)]
                if self._are_answers
                else [(form, other) for other in news if _type_fits(form, other)]
            )
            if pairs:
                yield from min((list(self._form(*pair, where, within)) for pair in pairs), key=len)
            else:
                yield f"{where} had the type {_types(olds)} and has {_types(news)}"

    def _form(self, old, new, where, within):
        yield from self._choices(old, new, where)
        yield from self._fields(old, new, where, within)
        if self._are_answers:
            yield from lost(
                {keyword: old[keyword] for keyword in ("format",) if keyword in old}, new, where
            )
        else:
            yield from _tighter(old, new, where)
        for part in ("items", "additionalProperties", "propertyNames"):
            before, after = old.get(part, True), new.get(part, True)
            if before is False or before is after is True:
                continue
            if after is not False:
                before, after = ({} if schema is True else schema for schema in (before, after))
                yield from self.lost(before, after, f"{where}/{part}", within)
            elif not self._are_answers:
                yield f"{where} no longer takes unknown fields"

    def _choices(self, old, new, where):
        before, after = (
            [schema["const"]] if "const" in schema else schema.get("enum") for schema in (old, new)
        )
        if before and after:
            yield from lost(before, after, where)
        elif after and not self._are_answers:
            yield f"{where} takes only {after}"

    def _fields(self, old, new, where, within):
        fields = new.get("properties", {})
        for name, schema in old.get("properties", {}).items():
            if name in fields:
                yield from self.lost(schema, fields[name], f"{where}/{name}", within)
            else:
                yield f"{where}/{name} is gone"
        before, after = (set(schema.get("required", ())) for schema in (old, new))
        if self._are_answers:
            yield from (
                f"{where}/{field} may be absent" for field in (before - after) & set(fields)
            )
        else:
            yield from (f"{where}/{field} is now required" for field in after - before)


def _forms(schema, document):
    """Its alternatives, each of one type or of any."""
    if reference := schema.get("$ref"):
        return _forms(reduce(dict.__getitem__, reference.split("/")[1:], document), document)
    if alternatives := schema.get("anyOf") or schema.get("oneOf"):
        shared = {name: value for name, value in schema.items() if name not in ("anyOf", "oneOf")}
        return [{**shared, **form} for option in alternatives for form in _forms(option, document)]
    if isinstance(schema.get("type"), list):
        return [{**schema, "type": kind} for kind in schema["type"]]
    return [schema]


def _types(forms):
    return " or ".join(form.get("type", "any") for form in forms)


def _type_fits(given, taken):
    given, taken = given.get("type"), taken.get("type")
    return taken in (None, given) or (given, taken) == ("integer", "number")


def _tighter(old, new, where):
    for bound in _BOUNDS:
        if _tightness(new, bound) > _tightness(old, bound):
            yield f"{where} has a tighter {bound}"
    for keyword in _OPAQUE:
        if keyword in new and new[keyword] != old.get(keyword):
            yield f"{where} has another {keyword}"


def _tightness(schema, bound):
    sign = 1 if bound.startswith("min") else -1
    given = [
        (sign * schema[keyword], is_open)
        for keyword, is_open in _BOUNDS[bound].items()
        if keyword in schema
    ]
    return max(given, default=(-math.inf, False))
