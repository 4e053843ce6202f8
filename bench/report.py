"""Tables and the chart."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import median


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headings), *lines[1:]])


def figures(rows: Mapping[str, str]) -> str:
    return table(("Measure", "Result"), rows.items())


def ratio(ours: Iterable[float], theirs: Iterable[float]) -> str:
    """The median of the rounds' own ratios, and their range."""
    each = [a / b for a, b in zip(ours, theirs, strict=True)]
    if min(each) == max(each) == 1:
        return "1"
    digits = 2 if median(each) < 10 else 0
    return f"{median(each):.{digits}f} ({min(each):.{digits}f} to {max(each):.{digits}f})"


def chart(microseconds: Mapping[str, float]) -> str:
    """Dots and not bars, because the scale is logarithmic."""
    decades = range(math.ceil(math.log10(max(microseconds.values()))) + 1)
    bottom = 40 + 26 * len(microseconds)

    def x(value: float) -> int:
        return round(190 + 440 * math.log10(value) / decades[-1])

    parts = [
        '<text x="10" y="22" font-weight="bold">CPU per request, in µs. Less is better.</text>'
    ]
    for tick in (10**it for it in decades):
        parts.append(f'<path d="M{x(tick)} 36V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(tick)}" y="{bottom + 16}" text-anchor="middle">{tick:,}</text>')
    for row, (name, value) in enumerate(sorted(microseconds.items(), key=lambda it: it[1])):
        y, colour = 54 + 26 * row, "#0f766e" if name.startswith("Keyturn") else "#888"
        parts.append(f'<text x="10" y="{y + 4}">{name}</text>')
        parts.append(f'<circle cx="{x(value)}" cy="{y}" r="6" fill="{colour}"/>')
        parts.append(f'<text x="{x(value) + 11}" y="{y + 4}">{value:,.0f}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{bottom + 28}" '
        'font-family="sans-serif" font-size="13">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
