"""The results as bars: how far each is from its target."""

import math
from xml.sax.saxutils import escape

_ROW, _AXIS, _PER_DOUBLING, _LONGEST = 24, 480, 60, 4


def chart(results):
    results = [each for each in results if each.target]
    height = _ROW * len(results) + 60
    shapes = [f'<rect width="800" height="{height}" fill="#fff"/>']
    shapes += [
        f'<text x="{_AXIS}" y="20" text-anchor="middle">← short of the target | better than it →</text>'
    ]
    for number, result in enumerate(results):
        y = 34 + number * _ROW
        length = _PER_DOUBLING * max(-2, min(math.log2(result.margin or 1e-9), _LONGEST))
        colour = "#14527d" if length >= 0 else "#c8442f"
        label = f"{result.margin:.2f}×" if result.margin < 2**_LONGEST else f"over {2**_LONGEST}×"
        shapes += [
            f'<text x="10" y="{y + 13}">{escape(result.measure)}</text>',
            f'<path d="M{_AXIS} {y}h{length:.0f}v16H{_AXIS}z" fill="{colour}"/>',
            f'<text x="{_AXIS + max(length, 0) + 6:.0f}" y="{y + 13}">{label}</text>',
        ]
    shapes += [f'<path d="M{_AXIS} 28V{height - 24}" stroke="#1d2126"/>']
    shapes += [
        f'<text x="{_AXIS}" y="{height - 8}" text-anchor="middle">Ratio to the target, log scale</text>'
    ]
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 {height}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg {frame} fill="#1d2126">', *shapes, "</svg>", ""])
