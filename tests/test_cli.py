import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest

from aftersearch.cli import main
from aftersearch.publishing.chapters import all_chapters, find_chapter, tags
from aftersearch.publishing.sweep import plan
from aftersearch.runtime.fingerprint import fingerprint


def test_list(capsys):
    assert main(["list"]) == main(["list", "2"]) == 0
    shown = capsys.readouterr().out
    assert "01_optimism              Why does training error mislead?" in shown
    assert "alpha: float = 0.25   in [0.001, 10]\n    Variance of the added" in shown
    assert "    Needs draws % 2 == 0: the draws come in pairs." in shown


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run 02 -p alfa 1", "Did you mean 'alpha'? Valid names: seed, n,"),
        ("run 02 -p n ten", "n must be a whole number"),
        ("run 02 -p n 1 2", "n must be a whole number"),
        ("run 02 -p alpha -1", "alpha must be in [0.001, 10]"),
        ("run 02 -p alpha -1e-3", "alpha must be in [0.001, 10]"),
        ("run 02 -p panel_s -5,5", "panel_s must be in [1, n)"),
        ("run 02 -p panel_s 5,500", "panel_s must be in [1, n) with n = 100"),
        ("run 04 -p n 12 -p p 10", "With n = 12, p = 10, this rule fails. p + 2 < n"),
        ("run 05 -p example GR-Ex1 -p n 200 -p p 100", "examples have six columns"),
        ("run 05 -p example GR-Ex1 -p p 100", "p must be in [6, n)"),
        ("run 02 -p n", "has no value"),
        ("run 02 -p n 50 -p n 60", "given twice"),
        ("run optimsm", "Did you mean '01_optimism'?"),
        ("sweep 02 --over alpha 0.1 -1e-3", "alpha must be in [0.001, 10]"),
        ("sweep 04 --over n 50 12 --over p 5 10", "With n = 12, p = 10, this rule"),
        ("sweep 02 --over alfa 1", "Did you mean 'alpha'?"),
        ("sweep 02 --over alpha", "has no value"),
        ("sweep 02 --over alpha 1 1.0", "alpha = 1.0 is given twice"),
        ("sweep 02 --over alpha 1 --over alpha 2", "alpha is given twice"),
        ("sweep 02 --over seed 1 --seed 2", "seed is given twice"),
        ("sweep 02 --over n 99 --over alpha 1 --over seed 1", "one --over, or two"),
        ("sweep 02 --over seed" + " 1" * 201, "That is 201 runs"),
        ("sweep 07 --over design_file none.csv", "No such file"),
        ("build --repository git@host:a/b", "must be an https://"),
        ("build --repository https://me:secret@host/a", "with no password"),
        ("build --only 99", "There is no chapter '99'"),
    ],
)
def test_bad_input_is_refused_before_any_work(words, message, tmp_path, capsys):
    assert main([*words.split(), "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("chapter", ["02", "05", "07", "10"])
@pytest.mark.parametrize(
    ("rows", "column", "message"),
    [
        (5, 1.0, "too small: it is 5 by 120"),
        (300, "word", "is not numeric: it has text in c3"),
        (300, [np.nan, *range(299)], "has a gap or an infinite value in c3"),
        (300, 1.0, "has one value throughout in c3"),
    ],
)
def test_a_bad_design_is_refused_early(
    chapter, rows, column, message, tmp_path, capsys
):
    table = pd.DataFrame(np.random.default_rng(0).integers(9, size=(rows, 120)))
    table.add_prefix("c").assign(c3=column).to_csv(tmp_path / "x.csv", index=False)
    words = ["-p", "design_file", tmp_path / "x.csv", "--out", tmp_path / "out"]
    assert main(["run", chapter, *map(str, words)]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_sweep_may_have_200_runs(tmp_path):
    over = [["seed", *map(str, range(100))], ["s", "0", "1"]]
    assert len(plan(find_chapter("01"), over, {}, "standard", tmp_path)) == 200


def test_a_changed_design_changes_the_run(tmp_path):
    def run_with(text):
        (tmp_path / "x.csv").write_text(text, "utf-8")
        values = {"design_file": str(tmp_path / "x.csv")}
        return fingerprint(find_chapter("07").path, values, "")

    assert run_with("1") == run_with("1") != run_with("2")


@pytest.mark.parametrize("words", ["--jobs 0", "--seed -1", "--preset fast"])
def test_bad_options(words):
    with pytest.raises(SystemExit, match="2"):
        main(["build", *words.split()])


def test_a_name_like_a_negative_number_is_kept_as_typed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["classroom", "-1"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["-1"]


def test_classroom_drops_solutions_and_never_overwrites(tmp_path, capsys):
    assert main(["classroom", str(tmp_path)]) == 0
    for chapter in all_chapters():
        student, instructor = (
            nbformat.read(tmp_path / audience / chapter.path.name, 4).cells
            for audience in ("student", "instructor")
        )
        assert len(instructor) == len(chapter.read().cells)
        assert not any("solution" in tags(cell) for cell in student)
        answers = sum(cell.source == "# Your answer" for cell in student)
        assert answers == sum("exercise" in tags(cell) for cell in instructor)
        assert not any("../book/" in cell.source for cell in instructor)

    work = tmp_path / "student" / "01_optimism.ipynb"
    work.write_text("my work", "utf-8")
    (tmp_path / "student" / "02_randomized_error.ipynb").unlink()
    assert main(["classroom", str(tmp_path)]) == 0
    assert work.read_text("utf-8") == "my work"
    assert f"{work}\nFiles written to {tmp_path}: 1." in capsys.readouterr().out


def test_the_library_loads_no_plotting_or_book_machinery():
    program = (
        "import sys, aftersearch as af; [getattr(af, name) for name in af.__all__]; "
        "print({'matplotlib', 'papermill', 'nbformat', 'sphinx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"set()"
