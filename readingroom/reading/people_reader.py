"""From a work's triples to the people and organisations of one field, in their order."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from readingroom.model.namespaces import FOAF, FRAPO, SCHEMA
from readingroom.model.profile import Field
from readingroom.model.work import Value
from readingroom.reading import lists
from readingroom.reading.field_reader import MAX_VALUES, FieldReader, first_of, value_order
from readingroom.reading.graph import Graph, Literal, Term
from readingroom.reading.paths import is_blank
from readingroom.values import names, syntax
from readingroom.values.markup.rendering import decoded
from readingroom.values.names import Agent

_FAMILY = (FOAF.familyName, SCHEMA.familyName, FOAF.lastName, FOAF.surname, FOAF.family_name)
_GIVEN = (FOAF.givenName, SCHEMA.givenName, FOAF.firstName, FOAF.givenname)
AFFILIATION = SCHEMA.affiliation
# What is read of a person or organisation, besides its label, class and ORCID.
PREDICATES = (*_FAMILY, *_GIVEN, SCHEMA.honorificSuffix, AFFILIATION)
_ORGANISATIONS = (
    *(FOAF.Organization, FOAF.Group, SCHEMA.Organization, SCHEMA.CollegeOrUniversity),
    *("http://www.w3.org/ns/org#Organization", "http://www.loc.gov/mads/rdf/v1#CorporateName"),
)


class People(NamedTuple):
    values: tuple[Value, ...]
    are_ordered: bool
    unnamed: tuple[str, ...]  # resources that give no name, or that may not be named


class _NamedPerson(NamedTuple):
    term: Term
    value: Value
    agent: Agent


def read_people(reader: FieldReader, iri: str, field: Field, terms: Sequence[Term]) -> People:
    """A field's people in the order of its list, and then alphabetically. Namesakes are kept."""
    graph, read = reader.graph, dict[Term, Value | None]()
    mentions = partial(_mentions, reader, field, read)
    stated = lists.all_of(graph, iri, lists.OF_PEOPLE.get(field.name, ""))
    orders = stated or [lists.order_of(graph, iri, terms)]
    listed = _longest(mentions(each[: MAX_VALUES + 1]) for each in orders)
    known = {each.term for each in listed}
    others = mentions(first_of(term for term in terms if term not in known))
    others.sort(key=lambda each: (value_order(each.value), each.agent.orcid or ""))
    values = _joined(listed, others, set(terms)) if others else [each.value for each in listed]
    # A bare IRI names nobody, but it is shown where there is nothing else.
    unnamed = () if values and field.name == "author" else filter(None, map(read.get, terms))
    values += sorted((each for each in unnamed if not each.normal), key=value_order)
    nameless = [t for t, v in read.items() if isinstance(t, str) and not (v and v.normal)]
    are_ordered = min(len(values), MAX_VALUES) <= max(len(listed), 1)
    return People(tuple(values), are_ordered, tuple(sorted(nameless)))


def unmatched_names(
    reader: FieldReader, iri: str, field: Field, terms: Sequence[Term]
) -> tuple[list[str], list[str]]:
    """The names that only a field's list has, and those that only the field has.

    Both are empty if either names nobody, since the other may then stand alone.
    """
    stated = lists.all_of(reader.graph, iri, lists.OF_PEOPLE.get(field.name, ""))
    if all(set(each) == set(terms) for each in stated):
        return [], []
    mentions = partial(_mentions, reader, field, {})
    listed, in_field = _longest(map(mentions, stated)), mentions(terms)
    if not listed or not in_field:
        return [], []
    return _lacking(listed, in_field), sorted(_lacking(in_field, listed))


def _lacking(people: list[_NamedPerson], among: list[_NamedPerson]) -> list[str]:
    known: dict[tuple[str, ...], list[Agent]] = {}
    for each in among:
        known.setdefault(_words_less_dates(each.agent), []).append(each.agent)
    return [
        value.text
        for _, value, agent in people
        if not any(_may_be_one(agent, other) for other in known.get(_words_less_dates(agent), ()))
    ]


def _mentions(
    reader: FieldReader, field: Field, read: dict[Term, Value | None], terms: Sequence[Term]
) -> list[_NamedPerson]:
    """The people whom these terms name. `read` keeps each term's value for the next call."""
    read.update((term, _value(reader, term, field)) for term in terms if term not in read)
    return [_NamedPerson(t, v, v.agent) for t in terms if (v := read[t]) and v.normal and v.agent]


def _longest(orders: Iterable[list[_NamedPerson]]) -> list[_NamedPerson]:
    return max(orders, key=lambda each: (len(each), [m.value.text for m in each]))


def _joined(
    listed: list[_NamedPerson], others: list[_NamedPerson], stated: set[Term]
) -> list[Value]:
    """The people of a list and of its field, where `Ada King` in one is `King, Ada` in the other."""
    values = [each.value for each in listed]
    unmatched = {n: each for n, each in enumerate(listed) if each.term not in stated}
    for spelling in (_words, _sorted_words, _words_less_dates):
        places: dict[tuple[str, ...], list[int]] = {}
        for number, each in unmatched.items():
            places.setdefault(spelling(each.agent), []).append(number)
        left: list[_NamedPerson] = []
        for other in others:
            numbers = places.get(spelling(other.agent), [])
            match = next((n for n in numbers if _may_be_one(listed[n].agent, other.agent)), None)
            if match is None:
                left.append(other)
            else:
                numbers.remove(match)
                values[match] = _completed(unmatched.pop(match), other)
        others = left
    # Two IRIs may be namesakes. A bare name that repeats another adds nothing, and a store may
    # give one blank node under two labels.
    seen = [each.agent for each in (*listed, *filter(_has_iri, others))]
    names, agents = set(map(_words, seen)), {*seen, *(each.agent for each in values)}
    for other in others:
        is_bare = isinstance(other.term, Literal)
        if _has_iri(other) or not (
            _words(other.agent) in names if is_bare else other.agent in agents
        ):
            values.append(other.value)
            names.add(_words(other.agent))
            agents.add(other.agent)
    return values


def _has_iri(mention: _NamedPerson) -> bool:
    return isinstance(mention.term, str) and not is_blank(mention.term)


def _words(agent: Agent) -> tuple[str, ...]:
    words = f"{agent.natural} {agent.life_dates}"
    return tuple(words.casefold().replace(",", " ").replace(".", " ").split())


def _sorted_words(agent: Agent) -> tuple[str, ...]:
    return tuple(sorted(_words(agent)))


def _words_less_dates(agent: Agent) -> tuple[str, ...]:
    return _sorted_words(agent._replace(life_dates=""))


def _may_be_one(first: Agent, second: Agent) -> bool:
    pairs = (first.orcid, second.orcid), (first.life_dates, second.life_dates)
    return all(not one or not other or one == other for one, other in pairs)


def _completed(listed: _NamedPerson, stated: _NamedPerson) -> Value:
    """The list's spelling, with whatever more the field knows."""
    one, other = listed.agent, stated.agent
    if other.is_organisation:
        one = Agent(one.name, is_organisation=True)
    agent = one._replace(
        orcid=one.orcid or other.orcid,
        affiliations=one.affiliations or other.affiliations,
        life_dates=one.life_dates or other.life_dates,
        is_stated_person=one.is_stated_person or other.is_stated_person,
    )
    return listed.value._replace(agent=agent, iri=listed.value.iri or stated.value.iri)


def _value(reader: FieldReader, term: Term, field: Field) -> Value | None:
    value = reader.value(term, field)
    if isinstance(term, Literal):
        return value
    graph, is_described = reader.graph, reader.may_name(term)
    agent = _described(graph, term, value) if is_described else value and value.agent
    if agent is None:
        return value
    if value is None or not value.normal:
        if not is_described or not agent.name:
            return value
        value = Value(agent.name, None, iri=value and value.iri)
    stated = graph.texts(term, FRAPO.hasORCID) if is_described else []
    orcid = next(filter(None, map(syntax.orcid, [*stated, value.iri or ""])), None)
    places = graph.objects(term, AFFILIATION) if is_described else ()
    labels = (each if isinstance(each, Literal) else reader.label(each) for each in places)
    affiliations = tuple(sorted({decoded(each.text) for each in labels if each and each.text}))
    agent = agent._replace(orcid=orcid, affiliations=affiliations)
    return value._replace(normal=agent.name, agent=agent)


def _described(graph: Graph, node: str, labelled: Value | None) -> Agent | None:
    """A person or organisation by its own triples, which outrank what its label suggests."""
    label = labelled.text if labelled and labelled.normal else ""
    if graph.has_type(node, *_ORGANISATIONS):
        return Agent(label, is_organisation=True)
    family, given, suffix = (
        decoded(next((t.text for t in _literals(graph, node, predicates)), ""))
        for predicates in (_FAMILY, _GIVEN, (SCHEMA.honorificSuffix,))
    )
    if family and given:
        is_generation = suffix.rstrip(".").lower() in names.SUFFIXES
        agent = names.person(family, given, suffix if is_generation else "")
        spelt = names.read_name(label, is_person=True) if label else agent
        return agent._replace(name=spelt.name, life_dates=spelt.life_dates, is_stated_person=True)
    if label:
        is_person = graph.has_type(node, FOAF.Person, SCHEMA.Person)
        return names.read_name(label, is_person)._replace(is_stated_person=is_person)
    return Agent(family or given)


def _literals(graph: Graph, node: str, predicates: tuple[str, ...]) -> list[Literal]:
    about = graph.about(node)
    stated = (about[predicate] for predicate in predicates if predicate in about)
    return [
        term
        for terms in stated
        for term in sorted((t for t in terms if isinstance(t, Literal)), key=lambda t: t.text)
    ]
