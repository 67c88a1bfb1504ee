"""What is done for a request that cannot be answered now, whatever the format of the reply."""

import logging

from flask import request

from readingroom.errors import Unavailable
from readingroom.web.limits.queues import Busy
from readingroom.web.middleware import REFUSED_KEY
from readingroom.web.site import site

log = logging.getLogger(__name__)
RETRY_SECONDS = 10


def note_unavailable(error: Unavailable) -> str:
    """What to tell the client of an outage or a full queue, which this logs or counts."""
    if isinstance(error, Busy):
        request.environ[REFUSED_KEY] = True
        site.priority.refuse(error.kind)
    else:
        log.warning("%s", error)
    return f"{error.part} is not available just now. Please try again in a moment."
