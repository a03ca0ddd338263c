"""Our reference runs, which are installed with the package, and how a new run compares with one."""

from pathlib import Path

from fwbench.errors import InputError
from fwbench.report.diff import changes
from fwbench.report.diff.comparison import Comparison
from fwbench.report.study import Study
from fwbench.reproduction import claims, paper
from fwbench.reproduction.evidence import NOT_TESTED
from fwbench.stored.results import RUN_FILE, Results, read_results


def reference_run(name: str) -> Results:
    package = Path(__file__).parents[1]
    # A wheel holds them inside the package, and a checkout beside it.
    homes = package / "reference", package.parent / "results" / "reference"
    runs = {run.parent.name: run.parent for home in homes for run in home.glob(f"*/{RUN_FILE}")}
    if name not in runs:
        raise InputError(
            f"there is no reference run of {name!r}, only of {', '.join(sorted(runs))}",
            advice="name a second folder to compare with",
        )
    return read_results(runs[name])


def reference_line(results: Results) -> str:
    """Tuned code wins everywhere, so the winners that count are among the paper's algorithms."""
    try:
        comparison = Comparison(results, reference_run(results.run.experiment.name))
    except InputError as error:
        return f"Not compared with the reference run: {error.cause}."
    sentences = [
        "Against the reference run: among the paper's algorithms, "
        f"{changes.headline(comparison, paper.ALGORITHMS)}.",
        *_changed_verdicts(Study(results), comparison.there),
        changes.conditions(comparison),
        f"More: python -m fwbench diff {results.folder}",
    ]
    return " ".join(sentences)


def _changed_verdicts(first: Study, second: Study) -> list[str]:
    """Of the claims that both runs can test."""
    here, there = (
        {v.claim: v.verdict for v in claims.judge([study]) if v.verdict != NOT_TESTED}
        for study in (first, second)
    )
    tested = [claim for claim in here if claim in there]
    changed = [f'"{c}": {here[c]} here, {there[c]} there.' for c in tested if here[c] != there[c]]
    count = f"Verdicts that changed: {len(changed) or 'none'} of {len(tested)}."
    return [count, *changed] if tested else []
