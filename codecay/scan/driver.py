"""The loop that hands out points and records what comes back."""

import pickle
import time
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait

from codecay._version import __version__
from codecay.errors import CodecayError
from codecay.progress import Progress, silent
from codecay.scan.backlog import Backlog
from codecay.scan.executors import Pool
from codecay.scan.journal import Journal, Row
from codecay.scan.plan import Plan
from codecay.scan.worker import solve_point

_POLL_SECONDS = 0.5  # how soon a worker that joins gets a point
_CRASHED = Row("crashed", "Each worker that took this point died. Give them more memory, and scan again.")


def complete(plan: Plan, journal: Journal, pool: Pool, progress: Progress = silent) -> None:
    """Solve each point that has no settled row yet."""
    backlog = Backlog([index for index in group if not journal.rows[index].settled] for group in plan.groups)
    job, total = pickle.dumps(plan.job), len(journal.rows)
    done = sum(row.settled for row in journal.rows)
    running: dict[Future[Row], tuple[str, int]] = {}
    deaths = Counter[int]()
    while backlog or running:
        busy = {worker for worker, _ in running.values()}
        for worker in pool.workers():
            if backlog and worker not in busy:
                index = backlog.take(worker)
                task = __version__, job, plan.points.at(index), plan.memory_only
                running[pool.submit(worker, solve_point, *task)] = worker, index
        pool.announce(total - done - len(running), solve_point)
        progress(f"{done} of {total} points" if running else "Waiting for workers", done / total)
        journal.update_table()
        if not running:
            time.sleep(_POLL_SECONDS)
        for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
            _, index = running.pop(future)
            try:
                row = future.result()
            except pool.lost:
                deaths[index] += 1
                if deaths[index] < pool.attempts:
                    backlog.put_back(index)
                    continue
                row = _CRASHED
            except CancelledError:
                raise CodecayError("The scheduler dropped a point. The same command goes on.") from None
            except (ImportError, RuntimeError) as error:  # from Dask, for a task that it cannot unpack
                raise CodecayError(
                    f"The cluster cannot load codecay ({str(error).partition('. ')[0]}). "
                    f"Install version {__version__} for the scheduler and each worker."
                ) from None
            journal.add(index, row)
            done += 1
