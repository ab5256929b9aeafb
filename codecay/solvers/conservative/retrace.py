"""A pass that goes over another's ground again for the shape of f, as finely as a share of work allows."""

from codecay.numerics import settings
from codecay.solvers.conservative.march import March, Plan, Segment


class Retrace(March):
    """`allowances` has values of the clock, in the order that it reaches them, and the work up to each."""

    def __init__(self, solved: March, allowances: list[tuple[float, float]]) -> None:
        self.solved, self.allowances = solved, allowances
        self.resolutions = solved.resolution.for_snapshots(solved.network.problem.accuracy)
        super().__init__(solved.outlook, self.resolutions[0], solved.first, solved.budget)
        ahead, left = self._ahead()
        finer = (self.resolution.nodes / solved.resolution.nodes) ** 3 * settings.DETAIL_COST
        self.affords_detail = sum(_work(one, finer) for one in ahead) <= left  # if f has no peaks

    def detailed(self, ln_s: float) -> bool:
        """Whether it has had the best resolution all the way to this value of the clock."""
        reached = sum(one.moments.ln_s[-1] > ln_s + 1e-12 for one in self.segments)
        return all(one.layout.smooth for one in self.segments[: reached + 1])

    def _ahead(self) -> tuple[list[Segment], float]:
        """The other pass's windows from about here to the next allowance's end, and the work left."""
        segments, here = self.solved.segments, self.now.ln_s[0]
        until, work = next((one for one in self.allowances if one[0] < here), self.allowances[-1])
        ahead = [one for one in segments if one.moments.ln_s[[0, -1]].mean() < here] or segments[-1:]
        count = 1 + sum(one.moments.ln_s[-1] > until for one in ahead)
        return ahead[:count], work - sum(one.work for one in self.segments)

    def _choose(self) -> Plan:
        """The best that costs no more than this window's share of the work that is left."""
        ahead, left = self._ahead()
        share = left * ahead[0].work / sum(one.work for one in ahead)
        for resolution in self.resolutions:
            plan = self._plan(resolution)
            larger = (1 + plan.entries) / (1 + ahead[0].entries) * settings.DETAIL_COST**resolution.detail
            if _work(ahead[0], larger) <= share:
                break
        return plan


def _work(segment: Segment, factor: float) -> float:
    return settings.WINDOW_OVERHEAD + factor * (segment.work - settings.WINDOW_OVERHEAD)
