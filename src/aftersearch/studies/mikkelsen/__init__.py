"""Mikkelsen and Hansen's experiments. Start with ``settings``, which draws their data.

``plane`` and ``df`` serve chapter 6, and ``tuning`` chapter 7.
"""

from aftersearch.studies.mikkelsen.settings import Setting, glmnet_grid, path_cost
