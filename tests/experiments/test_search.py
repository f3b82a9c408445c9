"""The benchmark of the searches runs, and measures what it says."""

import ablation
import numpy as np
import pandas as pd
import pytest
import search


def test_gaps_are_in_energy_at_equal_cost():
    front = np.array([[3.0, 100.0], [1.0, 50.0]])
    reference = np.array([[2.0, 100.0], [4.0, 80.0]])
    assert search.gaps(front, reference) == pytest.approx([25, -25])


@pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")
def test_every_part_runs_and_none_beats_an_exact_front(tmp_path):
    search.main(["--quick", "--out", str(tmp_path)])
    tables = {part: pd.read_csv(tmp_path / f"search_{part}.csv") for part in search.PARTS}
    assert (tables["grids"].query("problem == 'mosetti-a'")["mean gap %"] > 0).all()
    assert set(search.RIVALS) <= set(tables["rivals"])
    assert tables["threads"]["same front"].all()


def test_a_gap_in_all_objectives_is_to_the_nearest_point_that_matches():
    front = np.array([[1.0, -50.0], [2.0, -90.0]])
    points = np.array([[2.0, -100.0], [1.6, -90.0], [4.0, -45.0]])
    assert search.gaps_in_all(front, points) == pytest.approx([10, 25, -50])


def test_the_ablation_changes_only_what_it_names():
    usual, again, changed = (
        ablation.search("front", "nest", 1, numbers, 0.003)
        for numbers in ({}, {"GRID_HEAT": 0.5}, ablation.WITHOUT["tables"][1])
    )
    assert np.array_equal(usual, again) and not np.array_equal(usual, changed)
    named = {name for _, numbers in ablation.WITHOUT.values() for name in numbers}
    assert named | set(ablation.all_numbers(1)) <= set(vars(ablation.tuning))
