import gc
import signal

import pytest


def pytest_collection_finish():
    """All is imported by now, and the garbage collector need not walk it again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell's background jobs ignore SIGINT, and would pass that on to the code under test."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
