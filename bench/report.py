"""The report's tables and ratios."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import median


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headings), *lines[1:]])


def figures(rows: Mapping[str, str]) -> str:
    return table(("Measure", "Result"), rows.items())


def ratio(numerators: Iterable[float], denominators: Iterable[float], digits: int = 2) -> str:
    """Formats the median of the rounds' own ratios, and its confidence interval."""
    ratios = [top / bottom for top, bottom in zip(numerators, denominators, strict=True)]
    if min(ratios) == max(ratios) == 1:
        return "1"
    digits = digits if median(ratios) < 10 else 0
    low, high = _confidence_interval(ratios)
    return f"{median(ratios):.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"


def _confidence_interval(samples: Sequence[float]) -> tuple[float, float]:
    """Returns the sign test's 90% interval for the median. Up to seven samples, it is their range.

    Fewer than five samples cannot reach 90%.
    """
    count, trimmed = len(samples), 0
    while sum(math.comb(count, below) for below in range(trimmed + 2)) / 2**count <= 0.05:
        trimmed += 1
    ordered = sorted(samples)
    return ordered[trimmed], ordered[-1 - trimmed]
