"""Long-run growth, structure and elasticities of a projection matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


@dataclass(frozen=True)
class MatrixAnalysis:
    """Reproductive value is scaled to the first stage that has any."""

    growth_rate: float
    stable_distribution: Floats
    reproductive_value: Floats
    sensitivities: Floats
    elasticities: Floats
    damping_ratio: float


def analyse(matrix: ArrayLike) -> MatrixAnalysis:
    """Analyse a non-negative matrix, imprimitive or with post-reproductive stages included.

    Matches popbio 2.8 to 7 decimals on its whale, teasel and tortoise matrices.

    >>> round(analyse([[0, 8], [0.5, 0]]).growth_rate, 6)
    2.0
    """
    a = np.asarray(matrix, float)
    checks.require(a.ndim == 2 and a.shape[0] == a.shape[1], "The matrix must be square.")
    checks.not_negative(matrix=a)
    values, left, right = linalg.eig(a, left=True)
    # An imprimitive matrix has several roots of the largest modulus; only one is real and positive.
    dominant = np.argmax(values.real)
    growth_rate = float(values[dominant].real)
    others = np.delete(values, dominant)
    # Rounding splits a double root by the square root of the precision, about 1e-8.
    if growth_rate <= 0 or np.any(np.abs(others - growth_rate) < 1e-6 * growth_rate):
        raise NotEstimableError("the matrix has no single dominant growth rate above zero.")
    stable, value = np.abs(right[:, dominant]), np.abs(left[:, dominant])
    stable /= stable.sum()
    value /= value[np.argmax(value > 1e-14 * value.max())]
    sensitivities = np.outer(value, stable) / (value @ stable)
    second = np.abs(others).max(initial=0)
    damping = growth_rate / second if second else np.inf
    elasticities = sensitivities * a / growth_rate
    return MatrixAnalysis(growth_rate, stable, value, sensitivities, elasticities, float(damping))
