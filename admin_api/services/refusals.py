"""The refusals that services make most, each naming the field at fault."""

from gateway.domain.errors import Code, Refusal


def invalid(field: str, problem: str) -> Refusal:
    return Refusal(Code.BAD_REQUEST, f"{field}: {problem}", param=field)


def denied(problem: str, field: str | None = None) -> Refusal:
    return Refusal(Code.PERMISSION_DENIED, problem, param=field)


def conflict(problem: str, field: str | None = None) -> Refusal:
    return Refusal(Code.CONFLICT, problem, param=field)


def not_found(noun: str) -> Refusal:
    return Refusal(Code.NOT_FOUND, f"There is no such {noun}. List the {noun}s to find it.")
