"""What the profile makes of the data: what is unread, what looks like access, and what rules match."""

from collections.abc import Iterable, Iterator

from readingroom.admin.check.profile_lines import ProfileLines, flow_yaml
from readingroom.admin.check.results import OK, WARNING, Result
from readingroom.admin.check.term_survey import MOST_VALUES, Occurrences, TermSurvey
from readingroom.admin.check.word_guesses import Sense, looks_open, sense_of
from readingroom.catalog import BATCH, Catalog
from readingroom.common.batches import batches
from readingroom.model.access_rules import AccessRules, Effect
from readingroom.model.namespaces import RDF
from readingroom.model.profile import Profile
from readingroom.reading import structure
from readingroom.reading.roles import Role
from readingroom.services import Services
from readingroom.values.dates import whole_date

_MANUAL = "See docs/your-own-data-model.md."
_MOST_ROWS = 100
_MOST_RIGHTS = 25
_LONGEST_EXAMPLE = 60


def check_data_model(services: Services, survey: TermSurvey) -> Iterator[Result]:
    profile = services.profile
    if any(effect is Effect.HIDDEN for effect, _ in profile.access.closing):
        _survey_collections(services.catalog, survey)
    yield from _check_rules(profile.access, survey)
    yield from _check_rights(profile, survey)
    lines = ProfileLines(profile)
    yield from _check_marks(survey, lines)
    yield _check_unread(survey, lines)
    if suggested := tuple(lines):
        text = (
            "These lines are guesses. Put those that are right in your PROFILE, under the keys that "
            "it has already. A field shows its values to the public, unless it is admin_only."
        )
        yield Result(OK, "Profile lines", text, suggested)


def _survey_collections(catalog: Catalog, survey: TermSurvey) -> None:
    for ids in batches(catalog.collection_ids(), BATCH):
        named = {iri: id for id in ids for iri in catalog.store.ids.to_iris(id)}
        graph = catalog.policy(list(named), Role.NAMED).graph
        for iri, id in named.items():
            if structure.is_collection(graph, iri):
                survey.add_collection(graph, iri, id)


def _check_rules(rules: AccessRules, survey: TermSurvey) -> Iterator[Result]:
    rows, idle = list[str](), list[str]()
    for rule in rules.required:
        unmet = survey.unmet[rule]
        met = survey.works - unmet.kinds["work"]
        hides = f", and hides {_counted(unmet)}" if unmet.example else ""
        row = f"required, {rule.wording}: met by {met:,} of {survey.works:,} works{hides}"
        (rows if met else idle).append(row)
    for effect, rule in rules.closing:
        tally, named = survey.matches[rule], f"{effect.name.lower()}, {rule.wording}"
        # Of a list of values, one may be misspelt while another matches.
        values = f". Found: {_listed(tally.values)}" if " or " in rule.wording else ""
        if tally.example:
            rows.append(f"{named}: matches {_counted(tally)}{values}")
        else:
            idle.append(f"{named}: matches nothing")
    if rows:
        yield Result(OK, "Own rules", "What each of them matches.", tuple(rows))
    if idle:
        text = "Nothing matches these. Compare their spelling and prefixes with the data's."
        yield Result(WARNING, "Own rules", text, tuple(idle))


def _check_rights(profile: Profile, survey: TermSurvey) -> Iterator[Result]:
    if not survey.rights:
        return
    values = sorted(survey.rights, key=lambda each: (-survey.rights[each].kinds.total(), each))
    rows = [f"{_quoted(each, 200)}: {_counted(survey.rights[each])}" for each in values]
    text = (
        "These values of dcterms:accessRights close files. To open them, add a value to the "
        "profile's open_access_rights. To keep them for readers on campus, add it to "
        "campus_access_rights."
    )
    items = _first(rows, _MOST_RIGHTS)
    if meant_open := list(filter(looks_open, values))[:_MOST_RIGHTS]:
        items += (
            f"If {_listed(meant_open)} should leave files open, put this line in your PROFILE:",
            f"open_access_rights: {flow_yaml([*profile.open_access_rights, *meant_open])}",
        )
    yield Result(WARNING if meant_open else OK, "Access rights", text, items)


def _check_marks(survey: TermSurvey, lines: ProfileLines) -> Iterator[Result]:
    rows = []
    marks = dict(sorted(survey.marks.items(), key=lambda each: (each[0].term, each[0].sense.name)))
    # A work must meet every `required` rule, so two of them together could hide every work.
    requirable = (each for each in marks if each.sense is Sense.OPEN and survey.works_lacking(each))
    commonest = max(requirable, key=lambda each: marks[each].kinds["work"], default=None)
    for mark, tally in marks.items():
        name = lines.name_of(mark.term)
        stated = f"the class {name}" if mark.is_class else f"{name} {_listed(tally.values)}"
        if isinstance(mark.sense, Effect):
            key = mark.sense.name.lower()
            advice = f"Perhaps `{key}`"
        elif mark.sense is Sense.UNCLEAR:
            key, advice = "closed", "Its meaning is unclear, so perhaps `closed`"
        elif lacking := survey.works_lacking(mark):
            key, advice = "required", f"Perhaps `required`, which would hide {lacking:,} more"
            if mark != commonest:
                advice = "It gets no line, since a work would have to meet every `required` rule"
                rows.append(f"{stated}: {_counted(tally)}. {advice}.")
                continue
        else:
            continue
        # Unclear values, such as dates, will not be the same tomorrow.
        is_ever_open = mark._replace(sense=Sense.OPEN) in survey.marks
        are_terms = is_ever_open or all("://" in each for each in tally.values)
        values = set() if mark.sense is Sense.UNCLEAR and not are_terms else tally.values
        if not lines.add_rule(key, mark, values):
            advice += ", but you must write the rule yourself"
        if key == "closed" and any(map(whole_date, tally.values)):
            advice += ". Such a rule never lapses: only a fabio:hasEmbargoDate ends on its day"
        rows.append(f"{stated}: {_counted(tally)}. {advice}.")
    if rows:
        text = (
            "These look like access, and close nothing now. If they should, add the `access` "
            f"lines below to your profile. {_MANUAL}"
        )
        yield Result(WARNING, "Access marks", text, _first(rows, _MOST_ROWS))


def _check_unread(survey: TermSurvey, lines: ProfileLines) -> Result:
    terms = [(iri, each, False) for iri, each in survey.properties.items()]
    terms += [(iri, each, True) for iri, each in survey.classes.items()]
    if not terms:
        return Result(OK, "Unread", "Every property and class of the works is read.")
    terms.sort(key=lambda each: (-each[1].types.total(), each[0]))
    # What may be a restriction is not to become a type, nor a field that would end the warning.
    marked = {each.term for each in survey.marks if each.sense is not Sense.OPEN}
    marked |= {each for each in survey.classes if sense_of(RDF.type, each)}
    table, has_lines = [("Works", "Property or class", "Example")], False
    for iri, term, is_class in terms[:_MOST_ROWS]:
        add = lines.add_class if is_class else lines.add_property
        has_lines |= iri not in marked and add(iri, term)
        name = f"a {lines.name_of(iri)}" if is_class else lines.name_of(iri)
        example = term.example if is_class else f"{term.example}: {_quoted(term.value)}"
        table.append((f"{term.types.total():,}", name, example))
    counts, names = (max(len(row[column]) for row in table) for column in (0, 1))
    rows = [
        f"{count:>{counts}}  {name:{min(names, 50)}}  {example}" for count, name, example in table
    ]
    text = "Nothing reads these, on the works that are counted."
    if len(terms) > _MOST_ROWS:
        text += f" They are the commonest {_MOST_ROWS} of {len(terms):,}."
    text += f" To read them, add the lines below to your profile. {_MANUAL}" if has_lines else ""
    return Result(WARNING if has_lines else OK, "Unread", text, tuple(rows))


def _counted(tally: Occurrences) -> str:
    counts = (f"{n:,} {kind}{'s' * (n > 1)}" for kind, n in tally.kinds.most_common())
    return f"{', '.join(counts)} (see {tally.example})"


def _quoted(value: str, longest: int = _LONGEST_EXAMPLE) -> str:
    text = " ".join(value.split())
    return f"“{text[:longest]}{'…' * (len(text) > longest)}”"


def _listed(values: Iterable[str]) -> str:
    found = sorted(values)
    return ", ".join(map(_quoted, found[:MOST_VALUES])) + " and more" * (len(found) > MOST_VALUES)


def _first(rows: list[str], most: int) -> tuple[str, ...]:
    more = [f"And {len(rows) - most:,} more."] if len(rows) > most else []
    return (*rows[:most], *more)
