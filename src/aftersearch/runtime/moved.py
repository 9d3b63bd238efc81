"""Keeps modules importable under the names that released notebooks and pickles use."""

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "aftersearch.analyze_command": "aftersearch.analysis.command",
    "aftersearch.fingerprint": "aftersearch.runtime.fingerprint",
    "aftersearch.fits.basis": "aftersearch.fits.least_squares",
    "aftersearch.outputs": "aftersearch.runtime.outputs",
    "aftersearch.plots.selection": "aftersearch.plots.raicc",
    "aftersearch.resources": "aftersearch.runtime.resources",
    "aftersearch.simulation.noise": "aftersearch.simulation.designs",
    "aftersearch.simulation.unit_noise": "aftersearch.simulation.designs",
    "aftersearch.studies.dossal_reliability": "aftersearch.studies.dossal.reliability",
    "aftersearch.studies.mikkelsen_df": "aftersearch.studies.mikkelsen.df",
    "aftersearch.studies.mikkelsen_plane": "aftersearch.studies.mikkelsen.plane",
    "aftersearch.studies.mikkelsen_tuning": "aftersearch.studies.mikkelsen.tuning",
    "aftersearch.studies.plane": "aftersearch.studies.mikkelsen.plane",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever it finds under the name afterwards.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def forward_old_names() -> None:
    """Make each old name import the module itself, and only when it is asked for."""
    sys.meta_path.append(_Forwarder())
