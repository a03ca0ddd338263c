"""Finding a vertex's row from its label."""

from collections.abc import Hashable, Sequence
from difflib import get_close_matches
from functools import cached_property

from fwbench.errors import InputError


class LabelIndex:
    """Rows by label. A label is also found by its spelling, so 7 finds "7" and "7" finds 7."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._rows = {label: row for row, label in enumerate(labels)}

    @cached_property
    def _rows_by_spelling(self) -> dict[str, int]:
        return {str(label): row for label, row in self._rows.items()}

    def row(self, label: Hashable) -> int:
        if label in self._rows:
            return self._rows[label]
        if str(label) in self._rows_by_spelling:
            return self._rows_by_spelling[str(label)]
        nearest = get_close_matches(str(label), self._rows_by_spelling, n=1)
        hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
        raise InputError(f"there is no vertex {label!r}{hint}")
