"""Plain JSON, in which all that was there must still be there."""


def lost(old, new, where="", *, lists_may_grow=True):
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name in new:
                yield from lost(value, new[name], f"{where}/{name}", lists_may_grow=lists_may_grow)
            else:
                yield f"{where}/{name} is gone"
    elif isinstance(old, list) and isinstance(new, list) and lists_may_grow:
        for value in old:
            if all(any(lost(value, item)) for item in new):
                yield f"{where} no longer has {value!r}"
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield f"{where} was {old!r} and is {new!r}"
