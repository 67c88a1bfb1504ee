"""COUNTER's exceptions, worded as in Appendix D of its Code of Practice."""

from typing import Any

JsonObject = dict[str, Any]

NOTE = 0
NO_SUCH_PATH = 404  # COUNTER has no code for this, and leaves those below 1000 to each service
NOT_AVAILABLE, BUSY, INSUFFICIENT, UNKNOWN_CUSTOMER = 1000, 1010, 1030, 2010
INVALID_DATES, NO_USAGE, NOT_READY, NO_LONGER, PARTIAL = 3020, 3030, 3031, 3032, 3040
UNKNOWN_PARAMETER, INVALID_FILTER, INVALID_ATTRIBUTE, NO_COMPONENTS = 3050, 3060, 3062, 3063

_MESSAGES = {
    NOTE: "Note",
    NO_SUCH_PATH: "Not Found",
    NOT_AVAILABLE: "Service Not Available",
    BUSY: "Service Busy",
    INSUFFICIENT: "Insufficient Information to Process Request",
    UNKNOWN_CUSTOMER: "Requestor is Not Authorized to Access Usage for Institution",
    INVALID_DATES: "Invalid Date Arguments",
    NO_USAGE: "No Usage Available for Requested Dates",
    NOT_READY: "Usage Not Ready for Requested Dates",
    NO_LONGER: "Usage No Longer Available for Requested Dates",
    PARTIAL: "Partial Data Returned",
    UNKNOWN_PARAMETER: "Parameter Not Recognized in this Context",
    INVALID_FILTER: "Invalid ReportFilter Value",
    INVALID_ATTRIBUTE: "Invalid ReportAttribute Value",
    NO_COMPONENTS: "Components Not Supported",
}
_STATUSES = {NO_SUCH_PATH: 404, INSUFFICIENT: 400, UNKNOWN_CUSTOMER: 403, INVALID_DATES: 400}


def exception(code: int, detail: str) -> JsonObject:
    return {"Code": code, "Message": _MESSAGES[code], "Data": detail}


class CounterRefusal(Exception):
    """A request that is answered with one exception, and no report."""

    def __init__(self, code: int, detail: str) -> None:
        super().__init__(detail)
        self.body, self.status = exception(code, detail), _STATUSES[code]
