"""The geometry of a bar chart. A template draws it as SVG, with no script or inline style."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from admin_api.services.usage.models import DayCounts
from gateway.domain.money import spell_amount


@dataclass(frozen=True)
class Bar:
    day: str
    parts: Sequence[float]  # stacked, from the bottom


@dataclass(frozen=True)
class Chart:
    title: str
    legend: Sequence[str]
    bars: list[Bar]
    spell: Callable[[float], str] = "{:,}".format
    least_top: float = 2
    note: str = ""

    @property
    def totals(self) -> list[float]:
        return [sum(values) for values in zip(*(bar.parts for bar in self.bars), strict=True)]

    @property
    def top(self) -> float:
        """A round, even number that the tallest bar fits under."""
        tallest = max(self.least_top, *(sum(bar.parts) for bar in self.bars))
        unit: float = 10 ** math.floor(math.log10(tallest))
        return next(step * unit for step in (1, 2, 4, 6, 8, 10) if step * unit >= tallest)


def daily_charts(days: Sequence[DayCounts], currency: str) -> list[Chart]:
    def bars(*counts: str) -> list[Bar]:
        return [Bar(day.day, [getattr(day, count) for count in counts]) for day in days]

    charts = [
        Chart("Requests", ("Admitted", "Refused"), bars("requests", "refusals")),
        Chart("Tokens", ("Input", "Output"), bars("input_tokens", "output_tokens")),
    ]
    if any(day.failed_requests for day in days):
        charts.append(Chart("Failures", ("Failed at an upstream",), bars("failed_requests")))
    if any(day.cost for day in days):
        unpriced = sum(day.unpriced_requests for day in days)
        note = f"and {unpriced:,} unpriced" if unpriced else ""
        charts.append(Chart("Cost", (currency,), bars("cost"), spell_amount, 0.001, note))
    return charts
