"""Finding a vertex's row from its label."""

import re
from collections.abc import Hashable, Sequence
from difflib import get_close_matches
from functools import cached_property

from fwbench.errors import InputError


class LabelIndex:
    """Rows by label. A label is also found by its spelling, so 7 finds "7" and "7" finds 7."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._labels = labels

    @cached_property
    def _rows(self) -> dict[Hashable, int]:
        return {label: row for row, label in enumerate(self._labels)}

    @cached_property
    def _rows_by_spelling(self) -> dict[str, int]:
        return {str(label): row for row, label in enumerate(self._labels)}

    def row(self, label: Hashable) -> int:
        labels = self._labels
        if isinstance(labels, range) and re.fullmatch(r"0|[1-9][0-9]{0,17}", str(label)):
            # A million numbered vertices need no dictionary.
            if int(str(label)) in labels:
                return labels.index(int(str(label)))
            span = f"; they are numbered {labels[0]} to {labels[-1]}" if labels else ""
            raise InputError(f"there is no vertex {label!r}{span}")
        if not isinstance(label, Hashable):
            raise InputError(f"{label!r} cannot be a vertex's label")
        if label in self._rows:
            return self._rows[label]
        if str(label) in self._rows_by_spelling:
            return self._rows_by_spelling[str(label)]
        nearest = get_close_matches(str(label), self._rows_by_spelling, n=1)
        hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
        raise InputError(f"there is no vertex {label!r}{hint}")
