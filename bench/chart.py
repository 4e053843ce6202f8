"""The charts of the performance page."""

from collections.abc import Mapping

_ROW_HEIGHT, _BAR_START, _LONGEST_BAR = 26, 190, 440


def bar_chart(panels: Mapping[str, Mapping[str, float]]) -> str:
    """Draws, as SVG, a panel of bars for each title. Less must be better."""
    parts, y = [], 0
    for title, values in panels.items():
        y += _ROW_HEIGHT
        parts.append(f'<text x="10" y="{y}" font-weight="bold">{title}. Less is better.</text>')
        for name in sorted(values, key=values.__getitem__):
            y += _ROW_HEIGHT
            width = round(_LONGEST_BAR * values[name] / max(values.values()))
            colour = "#0f766e" if name.startswith("Keyturn") else "#888"
            parts += [
                f'<text x="10" y="{y}">{name}</text>',
                f'<rect x="{_BAR_START}" y="{y - 13}" width="{width}" height="17" '
                f'fill="{colour}"/>',
                f'<text x="{_BAR_START + width + 6}" y="{y}">{values[name]:,.0f}</text>',
            ]
        y += _ROW_HEIGHT // 2
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{y + 4}" '
        'font-family="sans-serif" font-size="13">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
