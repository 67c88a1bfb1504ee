"""Where the bars and labels of a chart by month stand. Places are percentages, so it fits any width."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from readingroom.values.dates import Date

# With fewer months the rest of the chart stays empty, so that one bar does not fill it.
_FEWEST_PLACES = 12
# With more months there is no room for gaps between the bars.
_MOST_WITH_GAPS = 72
# This many fit on a phone.
_MOST_LABELS, _MOST_STEPS = 5, 4
_MONTHS_BETWEEN_LABELS = (6, 12, 24, 60, 120, 240)
_LEAST_HEIGHT = 0.8


class MonthBar(NamedTuple):
    month: Date
    series: int  # its place in the stack, from 0 at the bottom
    value: int
    x: float
    y: float
    height: float


class MonthChart(NamedTuple):
    bars: list[MonthBar]
    bar_width: float
    levels: dict[int, float]  # the y of each round value
    labels: dict[Date, float]  # the x of some months; a bare year stands at its January


def month_chart(values: Mapping[Date, Sequence[int]]) -> MonthChart:
    """A chart with a stack of bars for each month, in the given order.

    >>> chart = month_chart({Date(2025, 1): [30, 10], Date(2025, 2): [0, 0]})
    >>> [(bar.value, bar.y, bar.height) for bar in chart.bars], list(chart.levels)
    ([(30, 25.0, 75.0), (10, 0.0, 25.0)], [0, 10, 20, 30, 40])
    """
    place = 100 / max(len(values), _FEWEST_PLACES)
    # Bars with no gaps overlap a little, or rounding would leave a hairline between some.
    width = place * (0.8 if len(values) <= _MOST_WITH_GAPS else 1.02)
    levels = _round_levels(max(map(sum, values.values()), default=0))
    bars = []
    for number, (month, stack) in enumerate(values.items()):
        x, y = round(number * place + (place - width) / 2, 3), 100.0
        for series, value in enumerate(stack):
            if value > 0:
                height = round(max(100 * value / levels[-1], _LEAST_HEIGHT), 2)
                y = round(y - height, 2)
                bars.append(MonthBar(month, series, value, x, y, height))
    return MonthChart(
        bars,
        round(width, 3),
        {level: round(100 - 100 * level / levels[-1], 2) for level in levels},
        {label: round((n + 0.5) * place, 3) for label, n in _labels(list(values)).items()},
    )


def _round_levels(highest: int) -> range:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step: int = next(each for each in steps if each * _MOST_STEPS >= highest)
    return range(0, max(highest, 1) + step, step)


def _labels(months: Sequence[Date]) -> dict[Date, int]:
    """The months or years to name, each with its place in the list."""
    if len(months) <= _FEWEST_PLACES:
        return {month: n for n, month in enumerate(months) if n % 4 == 0}
    # A month's name takes more room than a year's.
    fitting = (
        step
        for step in _MONTHS_BETWEEN_LABELS
        if len(months) <= step * (_MOST_LABELS if step >= 12 else _MOST_LABELS - 1)
    )
    step = next(fitting, _MONTHS_BETWEEN_LABELS[-1])
    return {
        Date(month.year) if step >= 12 else month: n
        for n, month in enumerate(months)
        if (month.year * 12 + month.month - 1) % step == 0
    }
