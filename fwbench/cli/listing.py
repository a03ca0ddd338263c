"""fwbench list"""

from fwbench.algorithms.registry import METHODS


def command() -> None:
    """List the methods, experiments, graph families and file formats."""
    from fwbench.graphs.densities import PAPER_DENSITIES
    from fwbench.graphs.families import FAMILIES
    from fwbench.graphs.generate import WEIGHTS
    from fwbench.harness.planning.experiment_file import built_in_experiments, load_experiment
    from fwbench.reading.files.formats import FORMATS

    print("Methods")
    for method in METHODS.values():
        remarks = ["threaded"] if method.threaded else []
        if method.unit_weights_only:
            remarks.append("unit weights only")
        elif not method.negative_weights:
            remarks.append("no negative weights")
        if method.missing():
            remarks.append("not installed: needs the 'peers' extra")
        aside = f" ({'; '.join(remarks)})" if remarks else ""
        print(f"  {method.name:<23}{method.summary}{aside}")
    print("\nExperiments")
    for name in built_in_experiments():
        print(f"  {name:<23}{load_experiment(name).experiment.description}")
    print()
    for title, names in (
        ("Graph families", FAMILIES),
        ("Densities", PAPER_DENSITIES),
        ("Weights", WEIGHTS),
        ("File formats", FORMATS),
    ):
        print(f"{title + ':':<16}{', '.join(names)}")
