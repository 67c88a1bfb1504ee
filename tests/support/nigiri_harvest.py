"""Harvests with celus-nigiri and prints what it read, as JSON. It runs in that client's environment.

The arguments are the site's address, and then requests as `report,customer,begin,end`.
"""

import io
import json
import sys


def harvest(url, report_id, customer, begin, end):
    # Not at the top, since pytest imports this file in search of doctests.
    from celus_nigiri.client import Sushi51Client

    content = io.BytesIO()
    client = Sushi51Client(url, customer, "any requestor")
    report = client.get_report_data(report_id, begin, end, content)
    codes = [int(each.code) for each in report.errors + report.warnings]
    records = [
        {
            "item": each.item,
            "doi": each.item_ids.DOI,
            "authors": [author.name for author in each.item_authors or ()],
            "figure": [each.dimension_data["Data_Type"], each.metric, str(each.start), each.value],
        }
        for each in report.read_report(*report.fd_to_dicts(content))
    ]
    return {"codes": codes, "records": records}


if __name__ == "__main__":
    print(json.dumps([harvest(sys.argv[1], *each.split(",")) for each in sys.argv[2:]]))
