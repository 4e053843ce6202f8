"""Chooses among the servers that could take a call."""

from collections.abc import Sequence
from hashlib import blake2b

from gateway.upstreams.servers import Candidate


def preferred(candidates: Sequence[Candidate], passed_rank: int = -1) -> list[Candidate]:
    """The servers of the first target that has a healthy one. If none has, any may be back.

    For a call that has waited its `max_wait` at the target `passed_rank`, the next one joins them.
    """
    usable = [candidate for candidate in candidates if candidate.server.is_healthy] or candidates
    usable = [ready for ready in usable if not ready.server.is_resting(ready.name)] or usable
    later = (candidate.rank for candidate in usable if candidate.rank > passed_rank)
    last_rank, chosen = next(later, passed_rank), []
    for rank in dict.fromkeys(
        candidate.rank for candidate in usable if candidate.rank <= last_rank
    ):
        replicas = [candidate for candidate in usable if candidate.rank == rank]
        chosen += [each for each in replicas if not each.server.is_deprioritized] or replicas
    return chosen


def least_busy(candidates: Sequence[Candidate], caller: str, affinity: bytes) -> Candidate:
    """Prefers the replica that has the call's prompt cached, if that is about as free as any.

    For a session or an end user, every gateway works out the same one. Otherwise it is the one that
    the caller used last.
    """
    replicas = [candidate for candidate in candidates if candidate.rank == candidates[0].rank]
    least = min(replicas, key=lambda replica: (replica.server.in_flight, replica.server.last_turn))
    if affinity:  # rendezvous hashing, so a replica that leaves moves only its own sessions
        warm = max(
            replicas, key=lambda replica: blake2b(affinity + replica.server.url.encode()).digest()
        )
    else:
        warm = max(replicas, key=lambda replica: replica.server.turns.get(caller, 0))
        if caller not in warm.server.turns:
            return least
    fewest = least.server.in_flight
    return warm if warm.server.in_flight <= fewest + 1 + fewest // 8 else least
