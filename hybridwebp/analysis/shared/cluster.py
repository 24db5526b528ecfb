"""A Pool on a Dask cluster, once every machine in it is seen to have what the tasks need."""

import logging
import pkgutil
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import hybridwebp
from hybridwebp.analysis.shared.parallel import Pool
from hybridwebp.errors import HybridWebPError, OptionError

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60


def _lacking(machine: str, error: BaseException, module: str) -> HybridWebPError:
    package = module.partition(".")[0]
    wanted = f"hybridwebp {hybridwebp.__version__}" if package == "hybridwebp" else package
    return HybridWebPError(
        f"{machine} cannot load {package} ({error}): install {wanted} there, and restart it"
    )


def _check_machines(client: Any, address: str, modules: Sequence[str]) -> None:
    """The question is a standard function, as a machine without our package has none of ours."""
    try:  # The scheduler unpickles each task, though it runs none.
        client.run_on_scheduler(pkgutil.resolve_name, f"{modules[0]}:__name__")
    except ImportError as error:
        raise _lacking(f"{address}: the Dask scheduler", error, modules[0]) from error
    client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    for module in modules:
        answers = client.run(pkgutil.resolve_name, f"{module}:__name__", on_error="return")
        for worker, answer in answers.items():
            if isinstance(answer, BaseException):
                raise _lacking(f"{worker}: this Dask worker", answer, module) from answer


@contextmanager
def dask_pool(address: str, modules: Sequence[str]) -> Iterator[Pool]:
    """The first of `modules` defines the tasks, and workers also import the rest."""
    try:
        import distributed
    except ImportError as error:
        raise OptionError("--scheduler needs Dask: pip install 'dask[distributed]'") from error
    dask: Any = distributed  # Its annotations are incomplete.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        # Dask's table of unlike versions would bury the line about a missing package.
        with warnings.catch_warnings(record=True) as postponed:
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise HybridWebPError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    with client:
        try:
            _check_machines(client, address, modules)
            for warning in postponed:
                warnings.warn(warning.message, stacklevel=1)
            executor = client.get_executor(pure=False)
            yield Pool(executor, lambda: max(sum(client.nthreads().values()), 1), is_remote=True)
        except (
            CancelledError,
            TimeoutError,
            ConnectionError,
            ImportError,
            dask.KilledWorker,
            dask.comm.CommClosedError,
        ) as error:
            cause = str(error) or "the scheduler stopped, or the connection to it was lost"
            raise HybridWebPError(f"{address}: the Dask cluster failed: {cause}") from error
