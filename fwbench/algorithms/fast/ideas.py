"""Switches for the ablation study. They are not public interface."""

from typing import NamedTuple


class Ideas(NamedTuple):
    elimination: bool = True
    # The paper's smallest in x out first, rather than the order 1..N.
    pivot_rule: bool = True
    pruning: bool = True
    narrow_types: bool = True
    neighbourhoods: bool = True
    bit_parallel: bool = True


ALL_IDEAS = Ideas()
