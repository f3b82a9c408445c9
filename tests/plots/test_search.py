import numpy as np
import pytest

from wflo_moo import plots
from wflo_moo.objectives import Cable, Cost, Power
from wflo_moo.problems.forms import Quantity

MARKUP = r"_$\nonsense{$"
FRONT = np.array([[1.0, 100], [2, 250], [4, 400]])


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label() == label)
    return found


@pytest.mark.parametrize(
    ("values", "n_axes"), [(FRONT, 3), ([[2, 250]], 2), ([[1, 100, 5], [2, 250, 7]], 6)]
)
def test_fronts_of_any_shape_draw_with_users_text_kept_literal(values, n_axes):
    values = np.array(values, dtype=float)
    figure = plots.front_figure(
        values,
        [Quantity("cost", MARKUP, "$"), Power(), Cable()][: values.shape[1]],
        compared={MARKUP: values[0] * 0.99},
        gaps={MARKUP: 1.0},
        ratio=(0, 1),
        title=MARKUP,
    )
    figure.draw_without_rendering()
    assert len(figure.axes) == n_axes
    assert figure.axes[0].lines[0].get_xydata().tolist() == values[:, :2].tolist()


def test_a_front_marks_the_pick_and_the_baseline_and_is_coloured_by_count():
    objectives = [Cost(), Power()]
    figure = plots.front_figure(FRONT, objectives, picked=1, counts=[1, 2, 5], baseline=[3, 200])
    ax, bar = figure.axes
    assert line(ax, "Picked").get_xydata().tolist() == [[2, 250]]
    assert line(ax, "Baseline").get_xydata().tolist() == [[3, 200]]
    assert (bar.get_ylabel(), bar.get_ylim()) == ("Turbines", (1, 5))
    assert len(plots.front_figure(FRONT, objectives, counts=[4, 4, 4]).axes) == 1


def test_an_algorithm_looks_the_same_in_every_figure():
    order = ["mine", "mfo", "yours"]
    drawn = [
        plots.plot_front(FRONT, [Cost(), Power()], compared={"yours": [1, 1]}, order=order),
        plots.plot_convergence({name: [FRONT] for name in order}),
        plots.plot_attainment({"yours": [FRONT] * 3}, [Cost(), Power()], order=order),
    ]
    lines = [line(ax, "yours") for ax in drawn]
    assert len({(each.get_color(), each.get_marker()) for each in lines}) == 1


def test_convergence_shows_the_median_once_it_is_feasible():
    ends = {1: 2, 50: 3, 90: 9}
    runs = [np.array([[start, 1.0], [99.9, 1], [100, end]]) for start, end in ends.items()]
    x, y = plots.plot_convergence({"a": runs}, maximise=True).lines[0].get_data()
    assert np.isnan(y[x < 50]).all()
    assert (y[(x > 50) & (x < 100)] == 1).all()
    assert y[-1] == 3


def test_a_front_that_loses_volume_is_drawn_falling():
    run = np.array([[98, 0.6], [99, 0.7], [100, 0.5]])
    assert plots.plot_convergence({"a": [run]}, maximise=True).lines[0].get_ydata()[-1] == 0.5


def test_a_gap_in_a_history_is_dotted_and_a_true_plateau_is_not():
    run = np.array([[1, 9.0], [2, 8], [60, 3], [100, 3]])
    solid, dotted = plots.plot_history({"a": run.T}).lines
    np.testing.assert_array_equal(solid.get_xdata(), [1, 2, np.nan, 60, 100])
    assert (dotted.get_linestyle(), dotted.get_xydata().tolist()) == (":", [[2, 8], [60, 3]])

    x, y = plots.plot_convergence({"a": [run]}).lines[0].get_data()
    assert np.isnan(y[(x > 3) & (x < 60)]).all()
    assert (y[x >= 60] == 3).all()


def test_attainment_can_be_drawn_as_a_shortfall_from_the_best():
    surfaces = {"good": [np.array([[1.0, 10], [2, 20]])] * 3, "poor": [np.array([[2.0, 17]])] * 3}
    for shortfall, expected in [(False, [[10, 20], [np.nan, 17]]), (True, [[0, 0], [np.nan, 3]])]:
        lines = plots.plot_attainment(surfaces, [Cost(), Power()], shortfall=shortfall).lines
        np.testing.assert_array_equal([each.get_ydata() for each in lines], expected)


def test_many_algorithms_each_get_a_panel_for_their_band():
    surfaces = {name: [FRONT - [0, k * j] for j in range(3)] for k, name in enumerate("abcde")}
    whole, *panels = plots.attainment_figure(surfaces, [Cost(), Power()]).axes
    assert [len(ax.collections) for ax in (whole, *panels)] == [0, 1, 1, 1, 1, 1]
    assert line(panels[3], "d").get_ydata().tolist() == [3, 3, 3]


def test_critical_difference_joins_only_the_widest_groups():
    ax = plots.plot_critical_difference({"a": 1.0, "b": 1.5, "c": 1.9, "d": 2.7, "e": 5.0}, 1.0)
    bars = [each.get_xdata() for each in ax.lines if each.get_linewidth() > 2]
    np.testing.assert_allclose(bars, [[1.0, 1.9], [1.9, 2.7]], atol=0.05)
