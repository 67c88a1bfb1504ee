"""People and organisations, from the ways that catalogues write their names."""

import re
from functools import lru_cache
from typing import NamedTuple

SUFFIXES = {"jr", "sr", "ii", "iii", "iv"}
LONGEST_PARSED = 200  # A longer name is kept whole.
_SUFFIX = re.compile(r"[, ]+([JS]r\.?|[JS]R\.?|II|III|IV)(?=,|$)")
_LIFE_DATES = re.compile(
    r"(?:, | \()((?:(?:[bd]\.|ca?\.|fl\.|born|died|active|approximately) )?"
    r"(?:\d{3,4}\??(?: ?[-–] ?(?:(?:ca\. |approximately )?\d{3,4}\??)?)?|[-–]\d{3,4}))\)?"
    r"(?:,? (?:author|editor|creator))?\.?$"
)
_HONORIFIC = re.compile(r"(?:^|(?<=, ))(?:(?:Dr|Prof|Mrs?|Ms|Rev)\.? |Professor )+(?=\S+[ ,]|\w+$)")
# After one comma, MD may be initials, so it counts only after two.
_DEGREE = re.compile(
    r"(?:,? (?:Ph\. ?D|PhD|Ed\.?D|D\.?Phil|Psy\.?D|Pharm\.?D|Esq|M\.?Sc)\.?)+$"
    r"|(?<=[a-z.])(?:, (?:M\.?D|J\.?D|R\.?N|MPH|MBA|DVM|MLI?S|MFA|[BM]\.[AS]|Ph\.?D)\.?)+$"
)
_OF_AN_ORGANISATION = re.compile(
    r"(?i)\b(?:universi\w+|dep(?:artment|t)|institut\w*|commi(?:ttee|ssion)|associa[tcç]\w+"
    r"|societ(?:y|ies)|consortium|collaboration|laborator\w+|ministry|agency|foundation|librar(?:y|ies)"
    r"|organi[sz]ations?|corporation|administration|government|division|faculty|museum|academy"
    r"|observatory|federation|initiative|programme|contributors|authority|alliance|coalition"
    r"|research|statistics|technologies|\w*(?:gemeinschaft|gesellschaft|stiftung)|fondation|fundaci\w+"
    r"|minist[eèé]r(?:e|i?o|ium)|d[eéi]parti?[ae]?mento?|comisi[oó]n|comissão|asociaci[oó]n|consejo"
    r"|socie?(?:dade?|t[éà])|\w*biblio(?:teca|thèque|the?ek)|gobierno|gouvernement|facul[td]ade?"
    r"|facult[éè]|facoltà|fakultät|museo|musée|académie|accademia|akademie|agenc(?:ia|e)|fundação"
    r"|organiza[cç]\w+|fondazione|stichting|secretar[ií]a|bundes(?:a|m|i)\w+|\w*hochschule"
    r"|uniwersytet|univerz\w+|üniversite\w*|университет\w*|институт\w*|министерство|جامعة|وزارة"
    r"|united (?:states|nations)|inc|ltd|llc|gmbh|of|for|and)\b|&|大学|大學|대학교|研究所"
)
# Each of these is also a surname, so it means an organisation only with two more words.
_PERHAPS_OF_AN_ORGANISATION = re.compile(
    r"(?i)\b(?:council|board|press|bank|church|cent(?:er|re)|college|school|office|bureau|service"
    r"|survey|station|trust|union|company|project|program|network|group|team|lab|hospital|club"
    r"|forum|fund|unit|panel|community|staff|centro|conseil|consiglio|banco|escuela|école)s?\b"
)
_NEVER_A_NAME = re.compile(r"(?i)\S (?:team|group|project|network|program|college|school|office)$")
# Words that are in nobody's name. They do not count in `read_name`, which decides an author's address.
_ONLY_OF_A_BODY = re.compile(
    r"(?i)\b(?:world|(?:inter)?national|global|federal|european|african|american|asian|united"
    r"|rights|watch|health|environmental|public|clinic|endowment|partnership|parliament|red cross)\b"
)
_TRAILING_PARTICLE = re.compile(r" ((?:(?:van|von|der?|den|d[aiou]s?|del|la|le|te[rn]?|zu) ?)+)$")
_LEADING_PARTICLE = re.compile(r"((?:[a-z'’]+\.? )+)(?=[^\Wa-z])")
_OTHER_COMMAS = re.compile(r" ?[،，] ?")
CJK = r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]"
_UNSPACED = re.compile(f"{CJK}+")


class Agent(NamedTuple):
    """A person or an organisation. A name that cannot be split into parts has no `family`."""

    name: str  # for tags: as typed, but without life dates and degrees
    family: str = ""
    given: str = ""
    particle: str = ""
    suffix: str = ""
    life_dates: str = ""
    is_organisation: bool = False
    orcid: str | None = None
    affiliations: tuple[str, ...] = ()
    is_stated_person: bool = False  # the record says so, by a class or by the parts of the name

    @property
    def surname(self) -> str:
        return f"{self.particle} {self.family}" if self.particle else self.family

    @property
    def natural(self) -> str:
        """The name in the order in which it is spoken."""
        if not self.family:
            return self.name
        if _UNSPACED.fullmatch(self.family) and _UNSPACED.fullmatch(self.given):
            return self.family + self.given
        return " ".join(filter(None, (self.given, self.surname, self.suffix)))

    @property
    def with_life_dates(self) -> str:
        return ", ".join(filter(None, (self.name, self.life_dates)))

    @property
    def inverted(self) -> str:
        return ", ".join(filter(None, (self.surname, self.given, self.suffix))) or self.name


def person(family: str, given: str, suffix: str = "") -> Agent:
    agent = Agent("", family, given, "", suffix)
    if len(family) + len(given) > LONGEST_PARSED:
        return Agent(agent.inverted)
    if leading := _LEADING_PARTICLE.match(family):
        agent = agent._replace(family=family[leading.end() :], particle=leading[1].strip())
    elif trailing := _TRAILING_PARTICLE.search(given):
        agent = agent._replace(given=given[: trailing.start()], particle=trailing[1])
    return agent._replace(name=agent.inverted)


@lru_cache(maxsize=4096)
def read_name(text: str, is_person: bool = False) -> Agent:
    """The person or organisation that a name stands for, with the name's parts where they are clear.

    >>> [read_name(each).inverted for each in ("Anna van der Berg", "Ray Hill, Jr.", "Ofir Press")]
    ['van der Berg, Anna', 'Hill, Ray, Jr.', 'Press, Ofir']
    """
    if len(text) > LONGEST_PARSED:
        return Agent(text)
    typed, text = text, _OTHER_COMMAS.sub(", ", text)
    dated = _LIFE_DATES.search(text)
    if dated and dated[1].isdigit() and "," not in text[: dated.start()]:
        dated = None
    name = text[: dated.start()] if dated else text
    if not is_person and _is_an_organisation(name):
        return Agent(typed, is_organisation=True)
    if re.fullmatch(r"(?i)et\.? al(?:ii|\.)?", name):
        return Agent(text)
    # A catalogue ends a heading with a full stop.
    name = re.sub(r"(?<=[^\W\d][a-zà-ÿ]{3})\.$", "", _without_degrees(name))
    suffix = _SUFFIX.search(name)
    bare = name[: suffix.start()] + name[suffix.end() :] if suffix else name
    match [part.strip() for part in bare.split(",")]:
        case [family, given] if family and given and ";" not in bare:
            agent = person(family, given, suffix[1] if suffix else "")
        case [whole] if ending := _family_in(whole):
            agent = person(ending, whole.removesuffix(ending).strip(), suffix[1] if suffix else "")
            # Whoever reads a tag takes what follows a comma for the given name.
            name = agent.inverted if "," in name else name
        case _:
            agent = Agent(name)
    return agent._replace(name=name or text, life_dates=dated[1] if dated else "")


def as_cited(agent: Agent, publisher: str | None) -> Agent:
    """The agent, or an organisation if its name was split on a guess that the evidence is against.

    >>> [as_cited(read_name(each), None).inverted for each in ("World Bank", "Rebecca Bank")]
    ['World Bank', 'Bank, Rebecca']
    """
    name = agent.name
    if "," in name or "." in name or agent.is_stated_person or agent.orcid or agent.life_dates:
        return agent
    is_a_body = name.casefold() == (publisher or "").casefold() or _ONLY_OF_A_BODY.search(name)
    return Agent(name, is_organisation=True) if is_a_body else agent


def _is_an_organisation(name: str) -> bool:
    if _OF_AN_ORGANISATION.search(name) or _NEVER_A_NAME.search(name):
        return True
    if _PERHAPS_OF_AN_ORGANISATION.search(name):
        has_an_initial = re.search(r"(?<![\w.])\w\.(?!\w)", name)
        return not has_an_initial and any(len(each.split()) > 2 for each in name.split(","))
    return bool(re.fullmatch(r"[A-Z]{3,}", name))


def _without_degrees(name: str) -> str:
    degree = _DEGREE.search(name)
    if degree and ("," in name[: degree.start()] or " " in name[: degree.start()]):
        is_initials = name.count(",") == 1 and re.fullmatch(r", (?:\w\.?){2}", degree[0])
        name = name if is_initials else name[: degree.start()]
    plain = _HONORIFIC.sub("", name)
    return plain if " " in plain else name


def _family_in(name: str) -> str | None:
    """The family name in a name in natural order. None in doubt, as for `Smith JA` and `WANG Wei`."""
    words = name.split()
    if len(words) < 2 or re.search(r"[\d;/@]", name) or _UNSPACED.match(name):
        return None
    first, last = words[0], words[-1]
    if re.fullmatch(r"[IVX]+", last):
        return None
    if (last.isupper() and len(last.replace(".", "")) < 4 and not name.isupper()) or (
        first.isalpha() and first.isupper() and len(first) > 3 and not last.isupper()
    ):
        return None
    if all(word.endswith(".") for word in words[1:-1]):
        return last
    # Imported here, since it takes a good part of a second and most names do not need it.
    from nameparser import parse

    family = parse(name).family
    return family if family and name.endswith(" " + family) else None
