"""Deciding which of a folder's trials still stand, which are replaced, and when to refuse."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fwbench.algorithms.registry import METHODS
from fwbench.errors import InputError
from fwbench.harness.running.race import UNFIT
from fwbench.stored.run import SETTINGS, CellRecord, ContenderRecord, RunRecord
from fwbench.stored.trial import Trial

# Only their own methods depend on these.
_PEERS = {method.requires for method in METHODS.values()}


@dataclass(frozen=True)
class Rerun:
    """What the user asks to have run again."""

    redo: tuple[str, ...] = ()
    retry: bool = False


@dataclass
class Review:
    kept: list[Trial] = field(default_factory=list)
    # By contender and reason.
    replaced: dict[tuple[str, str], int] = field(default_factory=dict)


def review(
    folder: Path,
    earlier: RunRecord,
    trials: list[Trial],
    run: RunRecord,
    changed: dict[str, str],
    retry: bool,
) -> Review:
    """`changed` gives reasons, by contender, that the two records do not show."""
    reasons = dict(_changed_contenders(earlier, run)) | changed
    cells, result = {cell.key: cell for cell in run.experiment.cells}, Review()
    earlier_cells = {cell.key: cell for cell in earlier.experiment.cells}
    limits = _Limits(earlier, run)
    obstacles: dict[str, None] = {}
    for trial in trials:
        cell, reason = cells.get(trial.key), reasons.get(trial.algorithm)
        overturned = limits.overturning(trial)
        if cell is None or trial.graph >= cell.graphs:
            reason = "the experiment no longer has those graphs"
        elif trial.algorithm not in cell.algorithms:
            reason = "it is no longer entered"
        elif stricter := _stricter_sampling(trial, earlier_cells.get(trial.key), cell):
            reason = reason or stricter
        elif retry and trial.status != "ok" and not trial.detail.startswith(UNFIT):
            reason = reason or "--retry"
        elif retry:
            reason = reason or overturned
        if reason:
            group = trial.algorithm, reason
            result.replaced[group] = result.replaced.get(group, 0) + 1
            continue
        result.kept.append(trial)
        if overturned:
            obstacles[f"{overturned}, so some would end otherwise (--retry repeats those)"] = None
    if result.kept:
        obstacles |= dict.fromkeys(_differences(earlier, run))
    if obstacles:
        raise InputError(
            f"{folder} holds trials that cannot be mixed with this run: "
            f"{'; '.join(obstacles)}. Choose another --out, or move that folder away"
        )
    return result


def _stricter_sampling(trial: Trial, before: CellRecord | None, now: CellRecord) -> str | None:
    """The change, if any, under which the rounds of `trial` would have gone on."""
    if before is None or not trial.stopped_by:
        return None
    if (now.precision or 0) < (before.precision or 0):
        return f"the precision was {before.precision:g} and is now {now.precision:g}"
    if trial.stopped_by == "budget" and (now.budget or 0) > (before.budget or 0):
        return f"the budget was {before.budget:g} s and is now {now.budget:g} s"
    return None


class _Limits:
    def __init__(self, *runs: RunRecord) -> None:
        self._seconds = [{c.key: c.time_limit for c in run.experiment.cells} for run in runs]
        self._bytes = [run.experiment.memory_limit for run in runs]

    def overturning(self, trial: Trial) -> str | None:
        """The change of limit, if any, under which `trial` might have ended otherwise."""
        before, now = (limits.get(trial.key) for limits in self._seconds)
        if before and now and before != now:
            longest = max([trial.seconds or 0, *trial.call_seconds])
            if trial.status == "timeout" or longest > now:
                return f"the time limit was {before:g} s and is now {now:g} s"
        before, now = self._bytes
        too_large = now and trial.status == "ok" and (trial.peak_bytes or 0) > now
        if before != now and (trial.status == "memory" or too_large):
            return f"the memory limit was {before or 'unset'} and is now {now or 'unset'}"
        return None


def _changed_contenders(earlier: RunRecord, run: RunRecord) -> Iterator[tuple[str, str]]:
    described = {contender.name: contender for contender in earlier.experiment.contenders}
    for now in run.experiment.contenders:
        library = METHODS[now.use].requires or "" if now.use in METHODS else ""
        was, version = (record.software.get(library, "absent") for record in (earlier, run))
        if (before := described.get(now.name)) is None:
            yield now.name, "run.json did not describe it"
        elif keys := [key for key in sorted(SETTINGS) if _text(before, key) != _text(now, key)]:
            yield now.name, f"its {' and '.join(keys)} changed"
        elif was != version:
            yield now.name, f"{library} was {was} and is now {version}"


def _text(contender: ContenderRecord, key: str) -> str:
    """As text, since C tells 8 from 8.0, and takes its options in order."""
    return contender.model_dump_json(include={key})


def _differences(earlier: RunRecord, run: RunRecord) -> Iterator[str]:
    before, now = _conditions(earlier), _conditions(run)
    for name, value in before.items():
        if now.get(name, value) != value:
            yield f"{name} was {value} and is now {now[name]}"


def _conditions(run: RunRecord) -> dict[str, object]:
    return {
        "the seed": run.seed,
        "the machine": f"({', '.join(f'{key} {value}' for key, value in run.machine.items())})",
        **{name: version for name, version in run.software.items() if name not in _PEERS},
        **{f"the graph in {c.file}": c.digest for c in run.experiment.cells if c.file},
    }
