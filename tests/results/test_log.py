import threading
from concurrent.futures import ThreadPoolExecutor

from codecay.log import Log
from codecay.results.log import RunLog

logger = Log("codecay.solvers")


def test_an_inner_log_keeps_its_records_and_others_go_to_logging(caplog):
    outer = RunLog()
    with outer.recording():
        logger.info("step %(count)d", {"count": 3})
        with RunLog().recording():
            logger.warning("trial")
        logger.warning("take care")
        logger.warning("take care")
    logger.warning("later")
    assert outer.warnings == ["take care"] and len(outer.lines) == 2 and outer.lines[0].endswith("step 3")
    assert caplog.messages == ["later"]


def test_threads_keep_their_own_logs():
    both = threading.Barrier(2)

    def record(name):
        log = RunLog()
        with log.recording():
            both.wait()
            logger.warning(name)
            both.wait()
        return log.warnings

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(record, "ab")) == [["a"], ["b"]]
