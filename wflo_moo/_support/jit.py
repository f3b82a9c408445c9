"""How numba is used everywhere: cached kernels that release the GIL, and inlined helpers."""

import functools
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from wflo_moo._support.sources import sources_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# No liberty is taken with arithmetic, so results depend neither on how work is batched nor on the
# processor. NumPy's error model drops the zero-division checks that stop loops from vectorising.
OPTIONS: dict[str, Any] = {"fastmath": False, "error_model": "numpy"}
INLINED = OPTIONS | {"_nrt": False, "forceinline": True}

_KEPT_SECONDS = 24 * 3600  # so that going back and forth between branches compiles nothing anew


def routine(function: Function) -> Function:
    """Let kernels call ``function``, which stays plain Python for everyone else."""
    return cast(Function, register_jitable(_nrt=True, **OPTIONS)(function))


def helper(function: Function) -> Function:
    """A `routine` that makes no arrays, and so need not count references to those it is given."""
    return cast(Function, register_jitable(_nrt=False, **OPTIONS)(function))


def inline(function: Function) -> Function:
    """A `helper` for the body of a hot loop, where a call would prevent vectorising."""
    return cast(Function, register_jitable(**INLINED)(function))


def fused(function: Function) -> Function:
    """An `inline` function that uses fused multiply-add, and so rounds by the processor."""
    return cast(Function, register_jitable(**INLINED | {"fastmath": {"contract"}})(function))


def summing(function: Function) -> Function:
    """A `helper` whose sums may be regrouped to vectorise, the same way in every call."""
    options = OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
    return cast(Function, register_jitable(_nrt=False, **options)(function))


def part_method(declaration: Function) -> Function:
    """Make ``declaration(part, ...)`` call the method of that name of the named tuple ``part``.

    Compiled code cannot call methods. It can call this function, which numba resolves from the
    part's class as it compiles, so a part costs no time and only those in use are compiled.
    """
    name = declaration.__name__

    @functools.wraps(declaration)
    def call(part: object, *arguments: object) -> object:
        return vars(type(part))[name](part, *arguments)

    @functools.wraps(declaration)  # numba reads the parameters from the signature
    def resolve(part: numba.types.NamedTuple, *_: numba.types.Type) -> object:
        return vars(part.instance_class).get(name)

    overload(call, jit_options=cast(Any, INLINED), strict=False)(resolve)
    return cast(Function, call)


def kernel(function: Function) -> Function:
    """Compile ``function`` on its first call and keep the machine code on disk.

    What is compiled for a first argument that `holds_user_code` is never stored, since that code
    can change without this package changing.
    """
    in_memory = numba.njit(nogil=True, **OPTIONS)(function)
    # numba would notice edits to the kernel's own file only. It names its cache after the function.
    digest = sources_digest(function.__module__)
    function.__qualname__ += f"_{digest}"
    try:
        on_disk = numba.njit(nogil=True, cache=True, **OPTIONS)(function)
    except RuntimeError:  # neither the package nor the user's cache folder is writable
        on_disk = in_memory
    else:
        _prune(Path(on_disk.stats.cache_path), Path(function.__code__.co_filename).stem, digest)

    @functools.wraps(function)
    def call(*args: object) -> object:
        return (in_memory if holds_user_code(args[0]) else on_disk)(*args)

    return cast(Function, call)


def holds_user_code(value: object) -> bool:
    """Whether ``value`` is, or contains, a named tuple of a class from outside this package."""
    if not isinstance(value, tuple):
        return False
    is_ours = type(value).__module__.partition(".")[0] in ("wflo_moo", "builtins")
    return not is_ours or any(map(holds_user_code, value))


@functools.cache
def _prune(folder: Path, module: str, digest: str) -> None:
    """Delete the code compiled from other versions of ``module``, unless it is recent."""
    for path in folder.glob(f"{module}.*_{'[0-9a-f]' * len(digest)}-*.nb[ic]"):
        with suppress(OSError):  # another process may be pruning too
            if digest not in path.name and time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                path.unlink()
