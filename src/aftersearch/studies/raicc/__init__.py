"""The criteria and simulations of S. Tian, Hurvich and Simonoff: chapters 4 and 5.

Start with ``settings``, and then ``simulation``, which runs them by ``replication`` and
``paths``. ``published`` compares the results with the printed numbers.
"""

from aftersearch.risk import criteria
from aftersearch.simulation.r_streams import RStream
from aftersearch.studies.raicc.published import (
    compare_means,
    p_value,
    p_value_text,
    published_means,
    published_p_values,
)
from aftersearch.studies.raicc.settings import (
    FIGURES,
    LABELS,
    REPLICATIONS,
    SELECTORS,
    SIGNAL_TO_NOISE,
    Configuration,
    configurations,
    covariance,
    rows_of,
)
from aftersearch.studies.raicc.simulation import simulate, simulate_many
