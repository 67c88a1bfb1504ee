"""The policy's reasons as sentences."""

from readingroom.access.policy import Policy
from readingroom.access.reasons import Reason, Rule
from readingroom.values.dates import end_in_words, whole_date

_CLAUSES = {
    Rule.METADATA_FILE: "a file named metadata.xml is never shown",
    Rule.SUPERSEDED: "{node} is a {value} with an IntermediateFile, which replaces its original",
    Rule.EMBARGO: "{node} has the fabio:hasEmbargoDate “{value}”",
    Rule.ACCESS_RIGHTS: "{node} has the dcterms:accessRights “{value}”, which is not among the "
    "profile's open_access_rights",
    Rule.WITHDRAWN: "{node} has the prov:invalidatedAtTime “{value}”",
    Rule.REQUIRED: "{node} lacks {value}, which the profile lists under access.required",
    Rule.HIDDEN: "{node} has {value}, which the profile lists under access.hidden",
    Rule.CLOSED: "{node} has {value}, which the profile lists under access.closed",
    Rule.CAMPUS: "{node} has {value}, which the profile keeps for readers on campus",
    Rule.WEBAC: "for {node}, {value}",
    Rule.HYRAX: "for {node}, {value}",
    Rule.ISLANDORA: "for {node}, {value}",
    Rule.PART: "it is a part of {node}",
    Rule.SHARED_FILE: "{node} claims it too",
    Rule.DERIVATIVE: "it may have been made from {node}",
    Rule.UNREADABLE: "{node} could not be read to the end, and might hold a restriction. {value}",
}


def in_words(reason: Reason, policy: Policy) -> str:
    """A sentence that names the reason's rule and value, followed by one for each of its causes."""
    value = reason.value
    if reason.rule is Rule.WEBAC:
        value = policy.webac_grounds(reason.node)
    elif reason.rule is Rule.UNREADABLE:
        value = " ".join(policy.graph.problems)
    clause = _CLAUSES[reason.rule].format(node=reason.node, value=value).rstrip(". ")
    if reason.rule is Rule.EMBARGO and not whole_date(value):
        clause += ", which is not one date, and so never ends"
    elif reason.rule is Rule.EMBARGO and (end := end_in_words(value)):
        clause += f", which lasts until {end}"
    if reason.rule is Rule.DERIVATIVE and not reason.cause:
        clause += ", a part with a title and rules of its own"
    because = f" {in_words(reason.cause, policy)}" if reason.cause else ""
    return f"Rule {reason.rule}: {clause}.{because}"
