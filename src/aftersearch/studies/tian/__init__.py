"""The simulations of X. Tian (2020), for chapters 2 and 3. Start with ``settings``."""

from aftersearch.studies.tian.estimates import (
    Recorder,
    assert_recorded,
    leave_one_out,
    read_record,
    refit,
    repeater,
    steady_leave_one_out,
    write_record,
)
from aftersearch.studies.tian.settings import Setting, sparse_setting
from aftersearch.studies.tian.truth import Panel, Truth, make_panel, measure_truth
