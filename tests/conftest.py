import logging
import os
import signal
import sys

import pytest

os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # tests share the cores, where spinning threads starve
os.environ.pop(
    "PYTHONDONTWRITEBYTECODE", None
)  # or every command that a test starts compiles the package anew
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # as in a shell's background job; tests press Ctrl-C
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def table_cache(tmp_path_factory):
    """Tests share a table store, and leave the user's alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CODECAY_CACHE", str(tmp_path_factory.mktemp("tables")))
        yield


@pytest.fixture(autouse=True)
def own_logging():
    """Cobaya sets up logging for the whole process, which would reach whichever test came next."""
    level, handlers, hook = logging.root.level, [*logging.root.handlers], sys.excepthook
    yield
    logging.root.setLevel(level)
    logging.root.handlers[:], sys.excepthook = handlers, hook
