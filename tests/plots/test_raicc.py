import matplotlib.pyplot as plt
import numpy as np

from aftersearch.plots.raicc import selector_figure
from aftersearch.studies import raicc

ROW = raicc.FIGURES[1][0]


def first_panel(runs):
    """The words beside the RMSE panel, its title, and any crosses in it."""
    figure = selector_figure(runs, raicc.compare_means(runs))
    plt.close(figure)
    ax = figure.axes[0]
    crosses = [line.get_xdata() for line in ax.lines if line.get_marker() == "x"]
    return [text.get_text() for text in ax.texts], ax.get_title("left"), crosses


def test_a_full_run_is_ticked_only_if_it_matches():
    runs = raicc.simulate_many([ROW], 1000, jobs=1)
    words, title, crosses = first_panel(runs)
    assert words[:3] == ["mean ✓", "1.78", "1.84"]
    assert title == "P = 4e-13" and not crosses
    runs[ROW]["rmse"] += 1
    words, _, crosses = first_panel(runs)
    assert words[:2] == ["mean", "2.78"] and crosses[0][0] == 1.78


def test_a_short_run_shows_its_error_and_no_p_value():
    runs = raicc.simulate_many([ROW], 25, jobs=1)
    words, title, crosses = first_panel(runs)
    values = runs[ROW]["rmse"][:, 0]
    shown = [float(number) for number in words[1].split("±")]
    assert np.allclose(shown, [values.mean(), values.std(ddof=1) / 5], atol=0.05)
    assert all("±" in word for word in words)
    assert not title and crosses[0][0] == 1.78
