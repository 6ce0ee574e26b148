"""What a Dask worker runs for each job. It is sent as text, and must run without pcpa."""

import sys
from importlib import import_module


def admit_and_run(python: tuple[int, int], version: str, noise: str, job: bytes) -> object:
    """The job's reply, or as a string why this worker may not run it."""
    wanted = "Python {}.{}".format(*python)
    try:
        found = import_module("pcpa").__version__ if sys.version_info[:2] == python else None
    except ImportError:
        found = None
    if sys.version_info[:2] != python:
        fault = "runs Python {}.{}".format(*sys.version_info)
    elif found != version:
        fault = f"has pcpa {found}" if found else "lacks pcpa"
    elif not hasattr(cluster := import_module("pcpa.simulation.backends.cluster"), "run_on_worker"):
        fault = "has an older pcpa"
    elif cluster.noise_fingerprint() != noise:
        fault = "draws other noise than this computer, which would change the counts"
    else:
        return cluster.run_on_worker(job)
    worker = import_module("distributed").get_worker().address
    return (
        f"The worker {worker} is refused: it {fault}. "
        f"Stop it, or start it with {wanted} and this same pcpa {version}."
    )
