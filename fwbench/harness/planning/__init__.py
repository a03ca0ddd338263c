"""From an experiment file to its contenders, its cells and the jobs to run."""
