"""The lasso's degrees of freedom and SURE, after Dossal et al.: chapters 8 and 9.

Start with ``settings``, which has the designs. ``solutions`` serves chapter 8, and
``reliability`` runs the simulations of chapter 9.
"""

from aftersearch.studies.dossal.settings import (
    PartialFourier,
    convolution_design,
    gaussian_design,
    redundant_design,
    sparse_mean,
)
from aftersearch.studies.dossal.solutions import (
    SoftThresholding,
    hyperplanes,
    least_objective,
    optimality_gap,
    smallest_support,
    support_map,
)
