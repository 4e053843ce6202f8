"""Finds the entries of `model_limits` that bind a call."""

from gateway.cache import Memo
from gateway.domain.limits import Budget
from gateway.domain.models import Models, folded
from gateway.domain.patterns import matches
from gateway.domain.rules import Key
from gateway.llm.apis.anthropic import undated
from gateway.llm.names import ROUTING_SUFFIX, ModelNames, Names


def budgets_for(key: Key, names: Names) -> list[Budget]:
    return [budget for budget in key.model_budgets if _MATCHES[budget.model, names]]


def _matches(lookup: tuple[str, Names]) -> bool:
    """Any spelling that some server might take for the model matches, so that none escapes."""
    entry, names = lookup
    spellings = {
        spelling
        for name in names
        for plain in (name, ROUTING_SUFFIX.sub("", name), name.removeprefix("models/"))
        for spelling in (plain, folded(plain), undated(plain) or plain)
    }
    if "*" not in entry:
        return any(ModelNames({entry: {}}).find(name, folds=True) for name in spellings)
    # An allowlist leaves out odd names, which a limit must not.
    patterns, parts = Models([entry, folded(entry)]), folded(entry).split("*")
    return any(name in patterns or matches(parts, name) for name in spellings)


_MATCHES = Memo(_matches, lambda lookup: sum(map(len, lookup[1])))
