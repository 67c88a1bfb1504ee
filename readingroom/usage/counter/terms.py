"""COUNTER's reports, metrics and data types, and what of ours each stands for."""

from collections.abc import Callable
from typing import NamedTuple

from readingroom.model.profile import WorkKind
from readingroom.usage.counts import Counts

RELEASE = "5.1"
THE_WORLD = "0000000000000000"

METRICS: dict[str, Callable[[Counts], int]] = {
    "Total_Item_Investigations": lambda counts: counts.views + counts.downloads,
    "Total_Item_Requests": lambda counts: counts.downloads,
    "Unique_Item_Investigations": lambda counts: counts.unique_visits,
    "Unique_Item_Requests": lambda counts: counts.unique_downloads,
}
METRIC_PAIRS = (
    ("Total_Item_Investigations", "Unique_Item_Investigations"),
    ("Total_Item_Requests", "Unique_Item_Requests"),
)
# The index has no kind for a part of a work.
DATA_TYPES: dict[WorkKind | None, str] = {
    "article": "Article",
    "book": "Book_Segment",  # the Item Report has no type for a whole book
    "chapter": "Book_Segment",
    "conference": "Conference_Item",
    "poster": "Conference_Item",
    "presentation": "Other",
    "report": "Report",
    "thesis": "Thesis_or_Dissertation",
    "dataset": "Dataset",
    "software": "Software",
    "video": "Audiovisual",
    "audio": "Sound",
    "image": "Image",
    "other": "Other",
    None: "Unspecified",
}
_ITEM_TYPES = (
    *DATA_TYPES.values(),
    *("Database_Full_Item", "Interactive_Resource", "Multimedia", "News_Item", "Patent"),
    *("Reference_Item", "Standard"),
)
_TITLE_TYPES = ("Book", "Conference", "Journal", "Newspaper_or_Newsletter", "Reference_Work")
_TITLE_METRICS = ("Unique_Title_Investigations", "Unique_Title_Requests")
_EXTENSIONS = dict.fromkeys(("Attributed", "Country_Code", "Subdivision_Code"), ())
_SHARED_FILTERS = {"Access_Method": ("Regular", "TDM"), **_EXTENSIONS}


class CounterReport(NamedTuple):
    """A report, with its filters and attributes and the values of each that are supported."""

    id: str
    name: str
    description: str
    filters: dict[str, tuple[str, ...]]
    attributes: dict[str, tuple[str, ...]]
    other_parameters: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return f"/r51/reports/{self.id.lower()}"


ITEM_REPORT = CounterReport(
    "IR",
    "Item Report",
    "Views and downloads of each public work, by month.",
    {
        "Metric_Type": (*METRICS, "Limit_Exceeded", "No_License"),
        "Data_Type": _ITEM_TYPES,
        **dict.fromkeys(("Access_Type", "YOP", "Author"), ()),
        **_SHARED_FILTERS,
    },
    {
        "Attributes_To_Show": (
            *("Authors", "Publication_Date", "Article_Version"),
            *("YOP", "Access_Type", "Access_Method"),
        ),
        "Granularity": ("Month",),
        "Include_Parent_Details": ("False", "True"),
        "Include_Component_Details": ("False",),
    },
    ("item_id", "after"),
)
PLATFORM_REPORT = CounterReport(
    "PR",
    "Platform Report",
    "Views and downloads of all public works, by data type and month.",
    {
        "Metric_Type": (*METRICS, *_TITLE_METRICS, "Searches_Platform"),
        "Data_Type": (*_ITEM_TYPES, *_TITLE_TYPES, "Platform"),
        **_SHARED_FILTERS,
    },
    {"Attributes_To_Show": ("Access_Method",), "Granularity": ("Month",)},
)
