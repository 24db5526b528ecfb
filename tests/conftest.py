import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell's background jobs ignore SIGINT, and would pass that on to the code under test."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
