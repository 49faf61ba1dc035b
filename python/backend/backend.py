"""maturin, told to link the Z3 of the build environment and to copy it into the wheel.

The copy gets a name of its own, so it shares nothing with the `z3-solver` that a user imports.
"""

import os
from collections.abc import Mapping
from importlib import metadata
from typing import Any

import maturin
from maturin import build_sdist, get_requires_for_build_sdist, get_requires_for_build_wheel

__all__ = [
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def _point_to_z3() -> None:
    z3 = metadata.distribution("z3-solver")
    folder = os.environ.setdefault("Z3_LIBRARY_PATH_OVERRIDE", str(z3.locate_file("z3/lib")))
    os.environ.setdefault("Z3_SYS_Z3_VERSION", z3.version.rpartition(".")[0])
    os.environ["Z3_NO_PKG_CONFIG"] = "1"
    searched = [folder, os.environ.get("LD_LIBRARY_PATH", "")]
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, searched))


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    _point_to_z3()
    settings = dict(config_settings or {})
    # By default pip gets a wheel that is good only for this machine, with no library in it.
    arguments = [*maturin.get_maturin_pep517_args(settings), "--compatibility", "pypi"]
    settings["maturin.build-args"] = arguments
    return str(maturin.build_wheel(wheel_directory, settings, metadata_directory))
