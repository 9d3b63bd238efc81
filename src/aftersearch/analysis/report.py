"""A report's sections in order, for the terminal, the page and the notebook."""

import re
from collections.abc import Iterator
from typing import Any

from aftersearch.analysis import layout, sections
from aftersearch.analysis.methods import LEVEL, Analysis
from aftersearch.analysis.request import Request, load
from aftersearch.fits.threads import one_thread
from aftersearch.runtime.outputs import show

# The name by which a notebook asks for each section, its heading, and its values.
SECTIONS = {
    "Answer": ("The answer", sections.answer),
    "Predictions": ("Predictions", sections.predictions),
    "Variables": ("The coefficients", sections.variables),
    "New rows": ("Other methods at new rows", sections.new_rows),
    "Restrictions": ("Restrictions", sections.restrictions),
    "Same rows": ("Errors at the same rows", sections.same_rows),
    "Risk curves": ("Risk curves", sections.risk_curves),
    "Noise": ("The noise", sections.noise),
    "Assumptions": ("Assumptions", sections.assumptions),
    "Data": ("The data in detail", sections.data_in_detail),
}
NOT_FOR_GROUPS = ("Same rows", "Risk curves", "Noise")
WITHHELD = "Withheld: these figures assume independent rows, and this table has groups."
NOTHING = "<p>None were given.</p>"
# Released notebooks ask for these as one section.
ERRORS = ("Answer", "New rows", "Same rows")
# Left out of the notebook, which has its own prose.
GLOSS = re.compile('<p class="gloss">.*?</p>')


class Report:
    """The sections of a report, each written when it is first needed."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self._written: dict[str, str] = {}

    def sections(self) -> Iterator[tuple[str, str, str]]:
        """The name, heading and HTML of each section that has something to say."""
        for name, (heading, _) in SECTIONS.items():
            if html := self._html(name):
                yield name, heading, html

    def printed(self) -> Iterator[str]:
        for name, heading, html in self.sections():
            lay_out = layout.for_one_screen if name == "Answer" else layout.for_terminal
            yield f"{heading}\n{'-' * len(heading)}\n{lay_out(html)}"

    def terminal(self) -> str:
        return "\n\n".join(self.printed())

    def page(self, name: str) -> str:
        """One section as HTML for a notebook, without its picture."""
        html = "".join(map(self._html, ERRORS if name == "Errors" else [name]))
        return str(layout.PARTS.section(GLOSS.sub("", html or NOTHING)))

    @one_thread()
    def picture(self, name: str) -> layout.Picture | None:
        """One section's picture, newly drawn, if it has one."""
        from aftersearch.analysis.figures import BY_SECTION  # loads matplotlib

        return BY_SECTION[name](self.analysis) if name in BY_SECTION else None

    def draw(self, name: str, number: str = "") -> None:
        """Show one section's picture in a notebook, under its ``number`` there."""
        if picture := self.picture(name):
            caption = f"**{f'{number} {picture.lead}'.strip()}** {picture.caption}"
            show(picture.figure, picture.name, caption=caption, alt=picture.alt)

    @one_thread()
    def _html(self, name: str) -> str:
        if self.analysis.grouped and name in NOT_FOR_GROUPS:
            return f"<p>{WITHHELD}</p>"
        values_of = SECTIONS[name][1]
        if name not in self._written and (values := values_of(self.analysis)):
            template = layout.TEMPLATES.get_template(f"{values_of.__name__}.html")
            text = template.render(values, analysis=self.analysis, level=f"{LEVEL:.0%}")
            self._written[name] = " ".join(text.split())
        return self._written.get(name, "")


@one_thread()
def report_on(seed: int = 0, **parameters: Any) -> Report:
    """Read and check the table that chapter 11's parameters describe."""
    request = Request(**parameters)
    return Report(Analysis(request, load(request), seed))
