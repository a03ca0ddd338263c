"""What the machine was like during a run, in plain words."""

from fwbench.report import load
from fwbench.report.study import Study
from fwbench.report.wording import listed, span, times
from fwbench.stored.calls import DISTURBED


def findings(study: Study) -> list[str]:
    """How calm and how steady the machine was."""
    trials = study.results.all_trials
    if (graphs := load.each_graph(trials)).empty:
        return []
    low, high = (graphs[list(load.PROBES)].quantile(share) for share in (0.1, 0.9))
    core, memory = map(times, high / low)
    varied = f"core speed varied by {core} and its memory speed by {memory}."
    sentences = [f"Between graphs, the machine's {varied}"]
    if all(load.state(run.trials) == "calm" for run in study.results.runs):
        signs = f"other work took {graphs['others_share'].mean():.0%} of its cores"
        if any(trials["waited_seconds"].map(len)):
            signs += f", and calls lost {load.lost_share(trials):.0%} of their time"
        sentences = [f"The machine was calm: {signs}. Between graphs, its {varied}"]
    if missing := load.missing_gauges(trials):
        sentences.append(
            f"The system could not gauge these for every call, so they are stored as missing: "
            f"{listed(missing)}."
        )
    return sentences


def warnings(study: Study) -> list[str]:
    """Of a machine that was busy, that drifted, or whose cores were shared out unfairly."""
    sentences, runs = [], study.results.runs
    for number, run in enumerate(runs, 1):
        if signs := load.signs_of_load(run.trials):
            repeated = sum(reasons.count(DISTURBED) for reasons in run.trials["discarded_as"])
            when = f" in run {number}" if len(runs) > 1 else ""
            sentences.append(
                f"The machine was busy{when}: {', and '.join(signs)}. "
                f"Disturbed calls that were repeated: {repeated:,}. "
                "Times may be too long, and ratios wrong; run again when the machine is calm."
            )
        sentences += [
            f"The machine drifted: on {check.checked[:10]}, {study.label(check.algorithm)} "
            f"took {span(check.ratios)} its stored time. Earlier and later trials may differ, "
            "so run it again in a new --out folder."
            for check in run.run.drift
            if check.drifted
        ]
    trials = study.results.all_trials
    cores = trials["cores"].astype(float)
    if len(crowded := trials[trials["threads"] > cores]):
        names = listed([study.label(name) for name in dict.fromkeys(crowded["algorithm"])])
        usable = cores[crowded.index].min()
        sentences.append(
            f"More threads than usable cores, of which there were {usable:.0f}: "
            f"{names}. Use fewer threads, or a machine with more cores."
        )
    if extra := [study.label(name) for name in study.algorithms if study.starts_threads(name)]:
        sentences.append(
            f"Processor time shows that {listed(extra)} used more threads than given. For a fair "
            "race, limit those threads, or raise `threads` for all."
        )
    return sentences
