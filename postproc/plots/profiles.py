"""Radial profiles, with the fitted outer vortex."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from postproc.plots.style import legend_below, panels
from postproc.profiles import Profile
from postproc.vortex import VortexFit

MOST_DRAWN = 7
_LABELS = {
    "tangential": "Tangential velocity (m/s)",
    "axial": "Axial velocity, upward (m/s)",
    "pressure": "Static pressure minus the wall's (Pa)",
}


def plot_profiles(profiles: Sequence[Profile], fits: Sequence[VortexFit]) -> Figure:
    names = [name for name in _LABELS if getattr(profiles[0], name) is not None]
    figure, axes = panels(len(names), width=3.4 if len(names) > 1 else 5.5, height=3.3, legend=0.6)
    for axis, name in zip(axes, names, strict=True):
        axis.set(xlabel="Radius (mm)", ylabel=_LABELS[name])
        axis.axhline(0, color="0.8", linewidth=0.8)
        for profile, fit in list(zip(profiles, fits, strict=True))[:MOST_DRAWN]:
            values = getattr(profile, name)
            place = "" if profile.depth is None else f"{1e3 * profile.depth:.0f} mm deep: "
            label = place + (
                "no free vortex" if fit.exponent is None else f"n = {fit.exponent:.2f}"
            )
            axis.plot(
                1e3 * profile.radius,
                values - values[-1] * (name == "pressure"),
                label=label,
                linewidth=1.3,
            )
        axis.set_xlim(left=0)
    label = "fitted $v_t r^n$ = const"
    for fit in fits[:MOST_DRAWN]:
        if fit.exponent and fit.fit_start and fit.fit_end and fit.swirl_at_start:
            radii = np.linspace(fit.fit_start, fit.fit_end, 20)
            swirl = fit.swirl_at_start * (radii / fit.fit_start) ** -fit.exponent
            axes[0].plot(1e3 * radii, swirl, "k--", linewidth=1, label=label)
            label = "_nolegend_"
    legend_below(figure, axes[0], 3 if len(names) > 1 else 2)
    return figure
