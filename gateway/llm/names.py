"""Which model a server means by a name. Routing, prices and usage all ask here."""

import re
from collections.abc import Mapping

from gateway.domain.models import LONGEST_MODEL, folded, without_default_tag
from gateway.llm.apis.anthropic import short_name, undated
from gateway.llm.apis.gemini import unprefixed
from gateway.llm.apis.table import DIALECTS
from gateway.llm.apis.terms import Document

Names = tuple[str, ...]  # of one model. The first is the one that it is listed under.

# OpenRouter and Hugging Face take any listed model with one of these, and may charge more for it.
ROUTING_SUFFIX = re.compile(r":(?:nitro|floor|online|exacto|fastest|cheapest|preferred)$")


class ModelNames(dict[str, Names]):
    """The models of one list, by their listed names without the default tag."""

    def __init__(self, entries: Mapping[str, Document]) -> None:
        super().__init__()
        self._by_other_name: dict[str, Names] = {}
        self._by_folded_name: dict[str, Names] = {}
        self._by_short_name: dict[str, Names] = {}
        for name in filter(_is_plausible, entries):
            self[without_default_tag(name)] = all_names(name, entries[name])
        for names in sorted(self.values()):  # so that the latest snapshot gets a shared name
            self._by_other_name |= dict.fromkeys(names, names)
            self._by_folded_name[folded(names[0])] = names
            if not undated(names[0]):  # one snapshot does not stand for another
                self._by_short_name.setdefault(short_name(without_default_tag(names[0])), names)

    @property
    def listed(self) -> list[str]:
        return [names[0] for names in self.values()]

    def find(self, spelling: str, *, folds: bool) -> Names:
        """Returns nothing for an unknown model. `folds` is for a server that may be Ollama."""
        if not self:
            return ()
        if names := self.get(without_default_tag(spelling)) or self._by_other_name.get(spelling):
            return names
        if names := self._by_short_name.get(short_name(unprefixed(spelling))):
            return names
        if folds and (names := self.find_folded(spelling)):
            return names
        return (spelling,) if ROUTING_SUFFIX.sub("", spelling) in self else ()

    def find_folded(self, spelling: str) -> Names:
        return self._by_folded_name.get(folded(spelling), ())


def all_names(name: str, entry: Document) -> Names:
    """The names of a listed model, given its entry."""
    others = [other for api in DIALECTS for other in api.other_names(name, entry)]
    return tuple(dict.fromkeys([name, *filter(_is_plausible, others)]))


def _is_plausible(name: object) -> bool:
    return isinstance(name, str) and 0 < len(name) <= LONGEST_MODEL and name.isprintable()
