"""The rules that turn one visitor's clicks in one day into counts. Their order makes no difference."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from readingroom.usage.counts import Counts
from readingroom.usage.hits import DAY_SECONDS

DOUBLE_CLICK_SECONDS = 30
# A visitor may ask for each work this often, on average over the works that a day allows.
_CLICKS_FOR_A_WORK = 10
_MINUTES_FOR_A_FILE = 60
_MINUTE, _HOUR, _DAY = 60_000, 3_600_000, DAY_SECONDS * 1000
# The work, the file or "" for the page, and the milliseconds since midnight. A click just after the
# next midnight is listed too. It does not count for this day, but may repeat one that would.
Click = tuple[str, str, int]


def behaves_as_robot(clicks: Sequence[Click], most_works: int) -> bool:
    """Whether these are too many works, too many clicks, or one file fetched all day long."""
    own = [click for click in clicks if click[2] < _DAY]
    if len(own) <= min(most_works, _MINUTES_FOR_A_FILE):
        return False
    minutes = {(work, file, time // _MINUTE) for work, file, time in own if file}
    return (
        len(own) > most_works * _CLICKS_FOR_A_WORK
        or len({work for work, _, _ in own}) > most_works
        or max(Counter(each[:2] for each in minutes).values(), default=0) > _MINUTES_FOR_A_FILE
    )


def reader_counts(clicks: Iterable[Click]) -> dict[str, Counts]:
    """The counts for each work by COUNTER's rules, in which a session is an hour of the clock."""
    view_hours, download_hours = (
        defaultdict[str, list[int]](list),
        defaultdict[str, list[int]](list),
    )
    for (work, file, time), following in pairwise([*sorted(clicks), ("", "", 0)]):
        is_same = following[0] == work and following[1] == file
        if time < _DAY and not (is_same and following[2] - time <= DOUBLE_CLICK_SECONDS * 1000):
            (download_hours if file else view_hours)[work].append(time // _HOUR)
    counts = {}
    for work in view_hours.keys() | download_hours.keys():
        views, downloads = view_hours[work], download_hours[work]
        sessions = len({*views, *downloads}), len(set(downloads))
        counts[work] = Counts(len(views), len(downloads), *sessions)
    return counts


def robot_counts(clicks: Iterable[Click]) -> dict[str, Counts]:
    """The counts for each work, in which every request of a robot's is one."""
    views, downloads = Counter[str](), Counter[str]()
    for work, file, time in clicks:
        if time < _DAY:
            (downloads if file else views)[work] += 1
    works = views.keys() | downloads.keys()
    return {
        work: Counts(robot_views=views[work], robot_downloads=downloads[work]) for work in works
    }
