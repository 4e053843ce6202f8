"""An nginx `map` from the header that carries a key to a client's name."""

import re
from collections.abc import Iterator

from admin_api.services.imports.terms import ImportBatch

_MAP = re.compile(
    r"^[ \t]*map\s+[\"']?\$(?:http|arg)_\w*(?:authorization|key|token)[\"']?\s+\$(\w+)\s*\{",
    re.M | re.I,
)
_WORD = re.compile(r"""#.*|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([;}]|[^\s;}]+)""")
_REFUSING = re.compile("block|den[iy]|ban|revoke|reject|invalid|bad|disabled", re.IGNORECASE)
_NO = ("", "0", "false", "no", "off", "deny")
_YES = ("1", "true", "yes", "on", "ok", "allow")


def is_a_map(text: str) -> bool:
    return bool(_MAP.search(text))


def read(text: str, batch: ImportBatch) -> None:
    seen: set[str] = set()
    for found in _MAP.finditer(text):
        entries = list(_entries(text, found.end()))
        default = next((words[-1] for _, words in entries if words[0] == "default"), "")
        if _REFUSING.search(found[1]) and default in _NO:
            raise ValueError(
                f"the map to ${found[1]} may list keys that are refused; remove it and those keys"
            )
        for place, words in entries:
            key, value = words[0], words[-1]
            if key in ("default", "hostnames", "volatile", ""):
                continue
            if len(words) != 2 or key == "include" or key.startswith("~"):
                raise ValueError(
                    f"{place}: expected one whole key and a name, with no pattern or include"
                )
            # Where the default is yes, the map says who is refused.
            if value == default or (value in _NO and default not in _YES):
                batch.pass_over("is mapped like an unknown one", place)
            elif key not in seen:  # a second map may give the same keys a tier
                seen.add(key)
                name = None if value in (*_NO, *_YES) else value
                batch.add(place, secret=re.sub(r"(?i)^bearer\s+", "", key), name=name)
    if re.search(r"^\s*(limit_req|limit_conn|allow|deny)\s", text, re.MULTILINE):
        batch.warn("nginx's limits and address rules are not carried over")


def _entries(text: str, start: int) -> Iterator[tuple[str, list[str]]]:
    words: list[str] = []
    line = 1 + text.count("\n", 0, start)
    for found in _WORD.finditer(text, start):
        line, start = line + text.count("\n", start, found.start()), found.start()
        if found[3] == "}":
            return
        if found[3] == ";":
            yield from [(f"line {line}", words)] * bool(words)
            words = []
        elif found.lastindex:
            words.append(found[found.lastindex])
    raise ValueError(f"line {line}: the map is not closed")
