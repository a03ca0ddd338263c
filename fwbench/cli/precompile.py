"""fwbench compile"""

import time


def command() -> None:
    """Compile the solver's kernels for this kind of processor now, as for a container image."""
    from fwbench.precompile import compile_everything

    started = time.monotonic()
    compile_everything()
    print(f"the kernels are ready, after {time.monotonic() - started:.0f} s")
