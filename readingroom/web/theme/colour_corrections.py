"""Working out the rules that bring a theme's colours to the contrast of WCAG AA."""

from contextlib import suppress
from math import floor

from coloraide import Color

from readingroom.web.theme.style_sheets import (
    SCHEMES,
    CssDeclaration,
    declared,
    import_lines,
    resolved,
    winning,
    with_rules,
)

LEAST_CONTRAST = 4.5
# Each colour, and those that it must stand out from, which are settled before it.
# The panel comes first, and has only to leave room for some colour of text.
PAIRS = {
    "--panel": ("the scheme’s text",),
    "--ink": ("--paper", "--panel"),
    "--quiet": ("--paper", "--panel"),
    "--accent": ("--paper", "--panel"),
    "--on-accent": ("--accent",),
    "--mark": ("--ink",),
}
CHECKED = ("--paper", *PAIRS)
BLACK, WHITE = Color("black"), Color("white")
Declarations = dict[str, CssDeclaration]


def corrected(site_css: str, theme_css: str) -> tuple[str, list[str], list[str]]:
    """`theme_css` with the rules that it needs, and sentences on those and on what is not checked."""
    site = {screen: declared(site_css, screen) for screen in SCHEMES}
    defaults = {screen: winning(site[screen]) for screen in SCHEMES}
    rules, corrections = "", []
    unchecked = [
        f"The colours that theme.css imports on line {n} are not checked."
        for n in import_lines(theme_css)
    ]
    for screen in SCHEMES:
        theme = declared(theme_css, screen)
        colours = _ScreenColours(screen, winning(site[screen] + theme), defaults)
        unchecked += [
            f"{each.name} on line {each.line} of theme.css is left alone, "
            "because only a plain :root rule is checked."
            for each in theme
            if each.name in CHECKED and not each.is_on_root
        ]
        colours.correct()
        corrections += colours.corrections
        unchecked += colours.unchecked
        if changes := colours.changes():
            rules += f"@media screen and (prefers-color-scheme: {screen}) {{\n  :root {{\n{changes}  }}\n}}\n"
    css = with_rules(theme_css, rules) if rules else theme_css
    return css, corrections, list(dict.fromkeys(unchecked))


class _ScreenColours:
    """The variables on a light or a dark screen, as they are corrected."""

    def __init__(self, screen: str, given: Declarations, defaults: dict[str, Declarations]) -> None:
        self.screen, self.given, self.defaults = screen, given, defaults
        self.variables = dict(given)
        self.corrections: list[str] = []
        self.unchecked: list[str] = []
        words = given["color-scheme"].value.lower().split() if "color-scheme" in given else []
        self.scheme = screen if screen in words else "dark" if "dark" in words else "light"

    def correct(self) -> None:
        """Changes each colour of PAIRS that lacks contrast, and notes it."""
        self.follow_paper()
        texts = {name: self.text(name) for name in CHECKED}
        colours = {name: colour for name in CHECKED if (colour := self.colour(name)) is not None}
        for name in CHECKED:
            if name not in colours and (each := self.given.get(name)) and each.is_on_root:
                self.unchecked.append(
                    f"{name} on line {each.line} is left alone, "
                    f"because “{each.value}” is not understood as a solid colour."
                )
        if "--paper" not in colours:
            return
        paper = colours["--paper"]
        colours["the scheme’s text"] = WHITE if self.scheme == "dark" else BLACK
        for name, others in PAIRS.items():
            against = {other: _over(colours[other], paper) for other in others if other in colours}
            if name not in colours or not against:
                continue
            colour = _over(colours[name], paper) if name in ("--panel", "--mark") else colours[name]
            ratio, worst = min((_contrast(colour, each), other) for other, each in against.items())
            if ratio < LEAST_CONTRAST:
                colours[name] = self.readable(name, colours[name], list(against.values()))
                texts[name] = colours[name].to_string(hex=True)
                self.corrections.append(
                    f"In the {self.screen} scheme, {name} had a contrast of {_shown(ratio)} "
                    f"with {worst}, so {texts[name]} is used instead."
                )
        # A readable colour that is var() of a corrected one must stay as it was. The first
        # round sets the corrections, and the second catches what they have moved.
        for name in (*CHECKED, *CHECKED):
            if name in colours and self.text(name) != texts[name]:
                self.set(name, texts[name])

    def follow_paper(self) -> None:
        """Takes `color-scheme`, and our colours that the theme leaves, from the paper's scheme."""
        ours = [
            name for name, each in self.defaults[self.screen].items() if self.given[name] is each
        ]
        paper, ink, scheme = self.colour("--paper"), self.colour("--ink"), self.scheme
        if paper is None:
            return
        ratio = _contrast(paper if ink is None else ink, paper)
        if "--paper" not in ours:
            # On a middling paper, both black and white can be read, and the ink decides.
            text = ink if ink is not None and ratio >= LEAST_CONTRAST else _opposite([paper])
            scheme = "dark" if text.luminance() > paper.luminance() else "light"
        matching = {name: each for name, each in self.defaults[scheme].items() if name in ours}
        differ = {name for name, each in matching.items() if each.value != self.given[name].value}
        if scheme == self.scheme and differ.isdisjoint(CHECKED):
            return
        paper_text, self.scheme = self.text("--paper"), scheme
        self.set("color-scheme", scheme)
        for name in sorted(differ):
            self.set(name, matching[name].value)
        if "--paper" not in ours and self.text("--paper") != paper_text:
            self.set("--paper", paper_text)
        used = ", ".join(
            f"{name}: {each.value}"
            for name, each in self.variables.items()
            if each != self.given.get(name)
        )
        self.corrections.append(
            f"In the {self.screen} scheme, the theme makes the page {scheme}, and --ink had a "
            f"contrast of {_shown(ratio)} with --paper, so these are used to match: {used}."
        )

    def readable(self, name: str, colour: Color, against: list[Color]) -> Color:
        """The colour, opaque and in its own hue, made just light or dark enough."""
        end, trial = _opposite(against), colour.convert("oklch").set("alpha", 1)
        ours = _parsed(self.defaults[self.scheme].get(name, CssDeclaration(name, "")).value)
        if name != "--accent" and ours is not None and _opposite([colour]) is end:
            # It suits the other scheme. The least change would leave it a dull grey.
            trial["l"] = ours.convert("oklch")["l"]
        while 0 <= trial["l"] <= 1:
            found = Color(
                trial.convert("srgb").fit(method="raytrace", pspace="oklch").to_string(hex=True)
            )
            if all(_contrast(found, each) >= LEAST_CONTRAST for each in against):
                return found
            trial["l"] += 0.01 if end is WHITE else -0.01
        return end

    def text(self, name: str) -> str:
        # A variable that refers to itself ends in a RecursionError.
        with suppress(LookupError, RecursionError):
            return resolved(f"var({name})", self.variables, self.scheme)
        return ""

    def colour(self, name: str) -> Color | None:
        colour = _parsed(self.text(name))
        return None if name == "--paper" and colour is not None and colour.alpha() < 1 else colour

    def set(self, name: str, value: str) -> None:
        self.variables[name] = self.given.get(name, CssDeclaration(name, ""))._replace(value=value)

    def changes(self) -> str:
        return "".join(
            f"    {name}: {each.value}{' !important' if each.important else ''};\n"
            for name, each in self.variables.items()
            if each != self.given.get(name)
        )


def _parsed(text: str) -> Color | None:
    """The colour as a screen shows it, or None if `text` is not a plain colour."""
    with suppress(ValueError, OverflowError):
        return Color(Color(text).convert("srgb").clip().to_string(hex=True))
    return None


def _over(colour: Color, background: Color) -> Color:
    return colour if colour.alpha() == 1 else Color.layer([colour, background], space="srgb")


def _contrast(colour: Color, background: Color) -> float:
    return _over(colour, background).contrast(background)


def _opposite(colours: list[Color]) -> Color:
    """Black or white, whichever stands out more from all of `colours`."""
    return max(BLACK, WHITE, key=lambda end: min(end.contrast(each) for each in colours))


def _shown(ratio: float) -> str:
    # Rounding up could show a failing ratio as 4.5.
    return f"{floor(ratio * 10) / 10}:1"
