"""The software and the processor that a result's digits depend on."""

import platform
from importlib.metadata import version

import numpy as np
from llvmlite import binding
from numba.core import config

from wflo_moo import __version__

PACKAGES = ("pymoo", "numpy", "scipy", "numba", "moocore")


def package_versions() -> dict[str, str]:
    """The versions of this package, Python and the numerical packages, and the processor."""
    return {
        "wflo-moo": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in PACKAGES},
        "processor": _processor(),
    }


def _processor() -> str:
    """The processor as numba compiles for it, and the widest instructions that NumPy uses."""
    model = config.CPU_NAME or binding.get_host_cpu_name()  # type: ignore[attr-defined]
    extensions = np.show_config(mode="dicts")["SIMD Extensions"]
    widest = ["none", *extensions.get("baseline", ()), *extensions.get("found", ())][-1]
    return f"{platform.machine()} {model} ({widest})"
