"""What the command leaves behind: one page that needs nothing else, and a notebook."""

import re
from base64 import b64encode
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_output

from aftersearch import __version__
from aftersearch.analysis.layout import TEMPLATES
from aftersearch.analysis.predictions import COEFFICIENTS, PREDICTIONS, as_csv, tables
from aftersearch.analysis.report import SECTIONS, Report
from aftersearch.publishing.chapters import Chapter, tags
from aftersearch.publishing.destination import CLAIMS, FRONT_PAGE, Destination
from aftersearch.publishing.links import relink
from aftersearch.publishing.parameters import with_defaults
from aftersearch.runtime.outputs import png_of

# Every run of a chapter has these files too. A report makes no claims.
NO_CLAIMS = [CLAIMS, f"html/{CLAIMS}"]
SHOWS = re.compile(r'report\.(page|draw)\("(.+?)"')
PATHS = ("file", "predict")


def names(chapter: Chapter, report: Report) -> list[str]:
    """The page, under both its names, the notebook, and the other files."""
    main = [FRONT_PAGE, f"html/{chapter.name}.html", f"{chapter.name}.ipynb"]
    return [*main, *NO_CLAIMS, COEFFICIENTS, *[PREDICTIONS] * bool(report.analysis.new)]


def write(
    destination: Destination, report: Report, chapter: Chapter, values: dict[str, Any]
) -> None:
    """Publish the report. ``values`` are the parameters that are not defaults."""
    from matplotlib import rc_context  # imported late, so that the answer need not wait

    from aftersearch.plots.style import use_style

    with rc_context():
        use_style()
        pictures = {name: p for name in SECTIONS if (p := report.picture(name))}
        pngs = {name: png_of(picture.figure) for name, picture in pictures.items()}
    encoded = {name: b64encode(png).decode() for name, png in pngs.items()}
    # The page may be mailed, so it does not say where the file is kept.
    given = "".join(f"; {k} = {v!r}" for k, v in values.items() if k not in PATHS)
    page = TEMPLATES.get_template("page.html").render(
        report=report, pictures=pictures, pngs=encoded, version=__version__, given=given
    )
    notebook = nbformat.writes(_notebook(report, chapter, values, encoded)) + "\n"
    texts = zip(names(chapter, report), [page, page, notebook], strict=False)
    contents = {name: text.encode() for name, text in texts}
    contents |= dict.fromkeys(NO_CLAIMS, b"[]\n")
    contents |= {name: as_csv(table) for name, table in tables(report.analysis).items()}
    contents |= {f"html/_images/{p.name}.png": pngs[k] for k, p in pictures.items()}
    stage = destination.empty_stage()
    staged = {name: stage / str(i) for i, name in enumerate(contents)}
    for name, path in staged.items():
        path.write_bytes(contents[name])
    destination.publish(staged, "analysis")


def _notebook(
    report: Report, chapter: Chapter, values: dict[str, Any], pngs: dict[str, str]
) -> nbformat.NotebookNode:
    """The chapter with these parameters, and with the outputs that running it gives."""
    # A notebook runs in its own folder.
    values = values | {
        k: str(Path(values[k]).expanduser().absolute()) for k in PATHS if k in values
    }
    notebook = chapter.read()
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = relink(cell.source, ())
        elif "parameters" in tags(cell):
            cell.source = with_defaults(cell.source, values)
        elif shown := SHOWS.search(cell.source):
            verb, title = shown.groups()
            bundles = [{"image/png": pngs[title]}] if title in pngs else []
            if verb == "page":
                bundles = [{"text/markdown": report.page(title)}]
            cell.outputs = [new_output("display_data", data) for data in bundles]
    return notebook
