"""Integrating one ordinary differential equation, with a limit on the work."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from climcal.errors import ConvergenceError


def integrate(change: Callable[[float, Any], Any], start: float, times: np.ndarray) -> np.ndarray:
    """Return y at `times`, in any order and shape, where y' = change(t, y) and y(0) = `start`."""
    ordered, places = np.unique(np.append(0.0, times), return_inverse=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            found = odeint(
                change, start, ordered, tfirst=True, tcrit=ordered[-1:], rtol=1e-9, mxstep=5000
            )
        except ODEintWarning:
            raise ConvergenceError(
                "The carbon-tax problem was not solved: the tax or the value changes too fast to "
                "follow. Check the units of the parameters."
            ) from None
    return found[places[1:], 0].reshape(np.shape(times))
