"""What a notebook hands to its page: computed prose, captioned figures and claims.

Each is shown as Markdown or a picture, for JupyterLab, and carries a record under
``MIME``, from which the build makes the page and the scorecard.
"""

import base64
import inspect
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MIME = "application/vnd.aftersearch+json"
PLOTLY = "application/vnd.plotly.v1+json"

REPRODUCED = "reproduced"
CORRECTED = "corrected"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
VERDICTS = (REPRODUCED, CORRECTED, NOT_REPRODUCED, INCONCLUSIVE)

DPI = 160


@dataclass(frozen=True)
class Claim:
    """A judged claim. The manual's page on claims describes each field."""

    paper: str | None
    result: str
    statement: str
    measured: float | None
    expected: float | None
    se: float | None
    verdict: str
    relation: str
    tolerance: float | None = None
    printed: float | None = None
    comparisons: int = 1
    note: str = ""
    text_says: str | None = REPRODUCED
    measures: str = ""
    covers: Sequence[str] = ()
    share: float | None = None
    wide: str = ""
    id: str = ""
    finding: str | None = None

    @property
    def contradicts_text(self) -> bool:
        """Whether the run decided otherwise than the chapter's prose says."""
        both_decide = {self.text_says, self.verdict}.isdisjoint({None, INCONCLUSIVE})
        return both_decide and self.verdict != self.text_says

    @property
    def remark(self) -> str:
        """The note, unless it explains another verdict than this run's."""
        if self.contradicts_text:
            return f"With the default parameters, and in the text: {self.text_says}."
        if self.verdict == INCONCLUSIVE != self.text_says:
            return "This run is too short to tell. More replications would narrow it."
        return self.note

    @property
    def evidence(self) -> str:
        """The numbers behind the verdict, in a sentence."""
        error = f" ± {_digits(self.se, 2)}" if self.se else ""
        target = _digits(self.expected)
        if self.relation == "equal":
            target += f" within {_digits(self.tolerance, 3)}"
        else:
            target = f"{'more' if self.relation == 'greater' else 'less'} than {target}"
        lead = f"{self.measures}: measured" if self.measures else "Measured"
        parts = [f"{lead} {_digits(self.measured)}{error}", f"expected {target}"]
        if self.printed is not None:
            parts.append(f"as printed {_digits(self.printed)}")
        if self.comparisons > 1:
            parts.append(f"the least favourable of {self.comparisons} comparisons")
        return f"{'; '.join(parts)}. {self.wide}".strip()


def say(text: str) -> None:
    """Show Markdown, so that the numbers in a paragraph can be computed."""
    text = inspect.cleandoc(text)
    _display({"text/markdown": text, MIME: {"kind": "prose"}})


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of labels and then numbers. Its cells may hold maths.

    >>> print(markdown_table(["Rule", "df"], [["$C_p$", "3"]]))
    | Rule | df |
    | :-- | --: |
    | $C_p$ | 3 |
    """
    lines = [header, [":--"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def show(
    figure: "Figure", name: str, *, caption: str, alt: str, fold: str = ""
) -> None:
    """Show a figure and close it. ``name``, unique in the book, names its file.

    With ``fold``, the site folds the figure away under that title.
    """
    import matplotlib.pyplot as plt

    record = _figure_record("figure", name, caption, alt) | {"fold": fold}
    plt.close(figure)
    picture = base64.b64encode(png_of(figure)).decode()
    shown = {"width": round(100 * figure.get_figwidth()), "alt": record["alt"]}
    _display({"image/png": picture, MIME: record}, {"image/png": shown})
    _display({"text/markdown": record["caption"], MIME: {"kind": "caption"}})


def png_of(figure: "Figure") -> bytes:
    """The figure as a picture. ``savefig`` would go over it twice."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figure.set_dpi(DPI)
    with io.BytesIO() as file:
        FigureCanvasAgg(figure).print_png(file, metadata={"Software": None})
        return file.getvalue()


def show_slider(figure: dict[str, Any], name: str, *, caption: str, alt: str) -> None:
    """Show a figure made by ``plots.sliders.slider``."""
    record = _figure_record("slider", name, caption, alt)
    _display({PLOTLY: figure, "text/plain": record["alt"], MIME: record})
    _display({"text/markdown": record["caption"], MIME: {"kind": "caption"}})


def show_claim(claim: Claim) -> None:
    text = (
        f"> **{claim.result}: {claim.verdict}.** {claim.statement}\n>\n"
        f"> {claim.evidence} {claim.remark}"
    )
    _display({"text/markdown": text, MIME: {"kind": "claim", **asdict(claim)}})


def literal(text: object) -> str:
    """Escape a user's words, so that Markdown shows them and never obeys them."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def inert(cell: Any) -> Any:
    """A cell of a CSV file, in a form that no spreadsheet runs as a formula."""
    runs = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@"))
    return f"'{cell}" if runs else cell


def _figure_record(kind: str, name: str, caption: str, alt: str) -> dict[str, str]:
    if not re.fullmatch(r"[a-z0-9-]+", name):
        raise ValueError(f"name must be lower-case words and hyphens, got {name!r}.")
    words = {"caption": " ".join(caption.split()), "alt": " ".join(alt.split())}
    return {"kind": kind, "name": name, **words}


def _digits(value: float | None, digits: int = 4) -> str:
    if value is None:
        return "no finite value"
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:g}".replace("-", "−")


def _display(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    from IPython.display import display

    display(bundle, metadata=metadata, raw=True)
