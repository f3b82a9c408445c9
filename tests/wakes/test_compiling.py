"""Compiled code is reused only while its sources stand, and its series are as exact as stated."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest
from scipy.special import chndtr

import wflo_moo
from wflo_moo._support.jit import holds_user_code
from wflo_moo.wakes import CustomWake, Niayifar
from wflo_moo.wakes.kernels import maths
from wflo_moo.wakes.kernels.vectors import WIDTH, largest, load, store, summed

HELPER = """
from wflo_moo._support.jit import inline

@inline
def factor():
    return {}
"""
KERNEL = """
from wflo_moo._support.jit import kernel
from wflo_moo.helper import factor

@kernel
def scaled(x):
    return factor() * x
"""


def test_editing_a_helper_in_another_file_renews_the_kernel_and_prunes_the_old(tmp_path):
    package = tmp_path / "wflo_moo"
    shutil.copytree(Path(wflo_moo.__file__).with_name("_support"), package / "_support")
    (package / "__init__.py").touch()
    (package / "scaling.py").write_text(KERNEL)
    cache = tmp_path / "cache"
    env = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(cache)}

    def run(factor):
        (package / "helper.py").write_text(HELPER.format(factor))
        script = "from wflo_moo.scaling import scaled; print(scaled(10))"
        command = sys.executable, "-B", "-c", script
        return int(subprocess.check_output(command, cwd=tmp_path, env=env))

    assert run(2) == 20
    first = list(cache.rglob("*.nb?"))
    stranger = first[0].with_name("scaling.notes-1.nbi")
    stranger.touch()
    assert run(3) == 30
    assert all(path.exists() for path in first)
    for path in cache.rglob("*.nb?"):
        os.utime(path, (0, 0))
    assert run(3) == 30
    assert not any(path.exists() for path in first)
    assert len(list(cache.rglob("*.nb?"))) == len(first) + 1
    assert stranger.exists()


def test_code_compiled_for_a_users_part_is_not_stored():
    assert holds_user_code(CustomWake(lambda downwind, offset, ct, diameter: 0.1).physics)
    assert not holds_user_code(Niayifar().physics)


class Unrelated(NamedTuple):
    value: float

    def reach(self, wake, downwind, radius):
        return 1.0


def test_other_named_tuples_gain_no_methods_in_numba():
    with pytest.raises(numba.TypingError, match="Unknown attribute 'reach'"):
        numba.njit(lambda other: other.reach(0.0, 0.0, 0.0))(Unrelated(1.0))


def test_vectors_give_what_numpy_and_scipy_give():
    @numba.njit(error_model="numpy")
    def apply(x, out):
        values = load(x, 0)
        store(out[0], 0, maths.exp(-values))
        store(out[1], 0, maths.log(values))
        store(out[2], 0, maths.disc_mean(values, 3.0))
        store(out[3], 0, maths.arccos(values - 1.0))
        return largest(values), summed(values)

    x = np.random.default_rng(0).permutation(np.geomspace(1e-4, 200, WIDTH))
    out = np.empty((4, WIDTH))
    assert apply(x, out) == pytest.approx((200, x.sum()))
    assert out[0] == pytest.approx(np.exp(-x), rel=2e-11, abs=0)
    assert out[1] == pytest.approx(np.log(x), abs=1e-12)
    assert out[2] == pytest.approx(chndtr(2 * x, 2, 6.0) / x, abs=1e-8)
    assert out[3] == pytest.approx(np.arccos(np.minimum(x - 1, 1)), abs=1e-12)
    for argument in np.linspace(0.3, 0.9, 7):
        assert maths.reciprocal_gamma(argument) * math.gamma(argument) == pytest.approx(
            1, rel=1e-10
        )
