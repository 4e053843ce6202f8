"""The geometry of a bar chart. A template draws it as SVG, with no script or inline style."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from admin_api.services.usage.models import DayCounts


@dataclass(frozen=True)
class Bar:
    day: str
    lower: int
    upper: int  # stacked on `lower`


@dataclass(frozen=True)
class Chart:
    title: str
    legend: tuple[str, str]
    bars: list[Bar]

    @property
    def totals(self) -> tuple[int, int]:
        return sum(it.lower for it in self.bars), sum(it.upper for it in self.bars)

    @property
    def top(self) -> int:
        """A round, even number that the tallest bar fits under."""
        tallest = max(2, *(it.lower + it.upper for it in self.bars))
        unit: int = 10 ** math.floor(math.log10(tallest))
        return next(step * unit for step in (1, 2, 4, 6, 8, 10) if step * unit >= tallest)


def daily_charts(days: Sequence[DayCounts]) -> list[Chart]:
    return [
        Chart(
            "Requests",
            ("Admitted", "Refused"),
            [Bar(it.day, it.requests, it.refusals) for it in days],
        ),
        Chart(
            "Tokens",
            ("Input", "Output"),
            [Bar(it.day, it.input_tokens, it.output_tokens) for it in days],
        ),
    ]
