"""The numerical settings of the Maxwell-Boltzmann and the phase-space solution, each with its reason.

`Resolution` has those that a run refines; the error bar measures what they cost. The rest are limits and
first guesses, which change the time that a run takes and not the accuracy that it reaches.
"""

from dataclasses import dataclass, replace
from typing import Any

# Both solutions

LEAST_YIELD = 1e-50  # a few particles in a cubic light year today; anything less is absent
SHORT_LIVED = 10.0  # decays for each particle and e-fold today, above which a species does not last
RARE_CONJUGATE = 1e-3  # of a species with an asymmetry: a rarer antiparticle is no relic of its own
FAINT = 1e-8  # of the rarest relic: a species that decays away is held to no accuracy below this
# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding, at 1e-16 of the rate, out of what the process conserves. Phase space measures a limit of its own.
FASTEST = 1e8
# A rate's factor in T is sampled at this step in ln T, and then between samples until straight lines in its
# logarithm meet this part of the accuracy, or so many halvings have found a jump.
FACTOR_STEP, FACTOR_ERROR, FACTOR_HALVINGS = 0.002, 0.03, 12
OFF = 1e-250  # a factor below which a process is switched off
LEAST_LAST_X = 1e4  # of the rows that are shown
ROWS_PER_DECADE = 100
LATE_ROWS_PER_DECADE = 5  # past those, to find where a species decouples: its rates are power laws by then

# The Maxwell-Boltzmann solution

MOMENT_TOLERANCE = 5e-4  # of one step, in units of the accuracy: a run takes about a thousand
LOOSEST_MOMENT_TOLERANCE = 1e-6  # so that tuning and the forecast hardly depend on the accuracy
ROUGH_TOLERANCE = 3e-4  # gives a few percent, which is enough for tuning's survey
FROZEN_TOLERANCE = 1e-3  # for the temperatures of a frozen sector, past the rows that are shown
FROZEN = 0.03  # events for each particle and e-fold
MOST_MOMENT_STEPS = 50_000  # a hundred times what a usual run takes
AVERAGE_ORDER = 8  # Gauss points in a panel of a thermal average: one vector, and good to 1e-8
AVERAGE_PANEL = 2.2  # its width in ln(energy), for a constant amplitude
THERMAL_FLAT = 0.005  # change of M^2 / M below which panels are summed as one point, at a cost below 1e-6
THERMAL_REACH = 45.0, 700.0  # in T: for a constant amplitude, and for any other, which may open far up
MOMENT_REFINEMENTS = 3
MOMENT_ERROR_FLOOR = 0.02  # of the accuracy: for errors that cancel in the comparison
DALITZ_ERROR = 1e-3  # in the mean energies of three products, which a rule of twice the order measures
DALITZ_DOUBLINGS = 3
CHECK_LOOSER = 10.0  # the solution that measures the error has this tolerance, and 3/4 of the order

# Thermal particles in phase space

THERMAL_PANELS = (0, 0.35, 1.1, 2.1, 3.2, 4.5, 6)  # in sqrt(energy / T); they hold at down to a third of T
THERMAL_ORDER = 4
MOST_FUGACITY = 1e3  # of a Fermi gas at the plasma's temperature, whose edge those panels still resolve

# Windows

LONGEST_WINDOW = 1.0  # in ln a. Shorter ones need more tables, and longer ones larger: 1.4 gains nothing
MOST_COOLING = 3.5  # of a species whose tail is resolved, in a window: its nodes are spaced for the end
FORECAST_ROWS = 6  # times in a window at which its demands are taken

# Grids

LEAST_NODES = 14  # two stencils
MOST_NODES = 400  # for one species: a table then takes up to 1 GB
NODES_PER_E_FOLD = 7.0  # of momentum
HOT_GROWTH = 0.4  # a relativistic gas falls off only half as fast with momentum, and needs fewer
EVEN_WIDTH = 1.5  # in thermal momenta: up to where nodes are evenly spaced
GROWTH = 0.3  # of the spacing from cell to cell, away from a feature; more makes the stencil unstable
STEEPEST_FALL = 3.0  # of ln f from node to node, past which interpolation stops assuming a thermal one
DAMPING = 0.5  # of ringing, in the time that redshift takes to cross a cell
DRAWN = 1.5  # of a gas's mean energy: a reaction whose particles have more draws on its tail
TAIL_SPACING = 1.0  # in T, where a reaction draws on a tail
TAIL_ORDER = 6  # a tail's error goes as this power of the spacing, so fewer events need fewer nodes
TAIL_MARGIN = 3.0  # in T: about how much further a Boltzmann tail holds a given share, than its exponent says
HEALING = 30.0  # events for each particle and e-fold that keep even a far tail thermal
RINGING_DECAY = 1.6  # e-folds by which ringing dies from node to node; a tail may fall as fast
RINGING_SHARE = (TAIL_SPACING / RINGING_DECAY) ** TAIL_ORDER  # of events, that gives a tail just that spacing
DEEPEST_TAIL = 60.0  # in T: as much as separates a relic from a relativistic yield, twice over
SOFTEST = 0.15  # of the bulk's spacing: the finest near p = 0, where soft particles count for more
ROUGHNESS = 1e-3  # of the populations, as in `Grid.roughness`: 2.5 nodes for a Gaussian's width
FINEST_SPACING = 0.04  # relative to p, for roughness alone: a line of no width is rough on any grid
EVEN_NODES = 21  # the first hold so little that any unevenness of the spacing shows in them
PRUNED = 0.01  # of `negligible`: the least product of three nodes' shares for which they react
NARROWEST_PEAK = 1e-4, 6e-3  # relative to p: if its particles go at once, and if they redshift through it

# Steps

TAIL_SHARE = 0.3  # of the mean population, below which a node's error is absolute, unless a reaction draws
MOST_STEPS = 100  # in a window, times the tolerance to the -1/4: ten times what a deep tail takes
STALE = 1.4  # change of a rate after which Newton's method needs a new Jacobian
GENTLE = 0.1  # of a node's particles in a step; at three times that, extrapolating a term is unstable
GENTLE_STEP = 0.005  # the least that is taken for that step: a stiff term must not hold the steps below it
HOT = 1e3  # mean energies, above which a node's error is judged by its energy
# A massless Bose gas in equilibrium is just critical, to within a coarse pass's errors. Less of an excess
# counts as a condensate once f K at the first node is so many times its largest value elsewhere.
CRITICAL_MARGIN, PILED_UP = 1.01, 3.0

# The start and the end

# Events for each particle and e-fold that erase the past: phase space starts before they last fall through
# the first of these that they reach.
ERASING = 1e3, 30.0
THERMAL_SHARE = 0.01  # of the accuracy: a bound on distortions below which the moments are the solution
UNMADE = 1e-6  # of the most that there will be of a species: below this it has no past
TIMELY = 0.5  # share of the relics still to change, below which the moments may be tried
TELLING = 0.2  # of a reaction's events to come: what a window must hold to tell how the moments will do
END_SHARE = 0.1  # of the accuracy, for what the moments then miss
FOLLOW_TOLERANCE = 0.01  # of that, for a step of the moments that measure it
RADIATION_STEPS = 0.01  # of a pass's tolerance, in the moments: radiation's energy errs a little in each step
RESHAPING = 0.1  # of a change of ln T that depends on the shape of f: what the moments may get wrong of it
TEMPERATURE_ERROR = 0.01  # allowed in the rows that the moments give
FREE = 1e-3  # collisions still to come, for each particle, below which a species only streams
FREE_MARGIN = 2.0  # in x: the last few of them may still fill a tail

# The error bar

MINOR = 0.1  # of a relic's final yield, or of the rarest relic's: smaller yields err in absolute terms
DECAYING_WEIGHT = 0.1  # a species that decays away is wanted ten times less well than a relic
# Two guards against a difference of passes that vanishes by chance: a part of the largest difference along
# the way, and a part of the accuracy.
PATH_SHARE = 0.05
ERROR_FLOOR = 0.1
PATH_ERROR = 0.15  # the finer pass's own error along the way, as a part of that difference
PATH_WORK = 1.0  # of the work that the final yields took: what those along the way get on top of it
# Between two passes: it cuts the error to a quarter or less. A larger one would cost more for the same bar,
# which is the coarser pass's error.
REFINEMENT = 1.3
MOST_GAIN = 10.0  # in accuracy, that one refinement is believed to bring once the first grids are left behind
MOST_REFINEMENTS = 10
# Work is counted, so that the outcome is the same on every machine. The unit is an operation on a table's
# entry, and the default accuracy gets about a minute's worth.
BUDGET = 2e11
SUM_OVERHEAD, SAMPLE_COST, WINDOW_OVERHEAD = 2e4, 250, 1e7

# Snapshots

SNAPSHOT_COUNT = 8
SNAPSHOT_SHARE = 0.5  # of the abundance's work, for their pass; planning and reading it take as much again
# The least that it gets: about 0.5 s, and 3 s if the user names them.
SNAPSHOT_WORK = 1.5e9, 1e10
DETAIL = 1.5  # of the nodes where f is rough, for a value of f: it errs more than its moments do
DETAIL_COST = 1.8  # of the steps and rules for that, on the same grids
DETAIL_TAIL_SHARE = 0.003  # of TAIL_SHARE, for that
FAINTEST_POPULATION = 1e-11  # of the species, below which rounding and ringing rule
COLD = 0.01  # T / m, below which redshift keeps a thermal shape
MOST_TILT = 0.01  # by which a snapshot may miss the run's number and energy


@dataclass(frozen=True)
class Resolution:
    """Of one pass through phase space. Each field is measured, and refined, on its own."""

    nodes: float  # their density, relative to the settings above
    quadrature: int  # the order of every rule
    steps: float  # the tolerance of one
    reach: float  # in temperatures, from the particles that matter to the top of a grid
    start: float  # in ln a, before the last time of equilibrium
    slowing: float  # its limit, as FASTEST. It leaves a tail unhealed, which a reaction may draw on
    negligible: float  # events for each particle and e-fold, below which a reaction is left out
    peaks: bool = False  # also resolve the peaks and edges of f, which only snapshots show
    detail: bool = False  # and aim for the accuracy in each value of f

    def __str__(self) -> str:
        return ", ".join(
            f"{name} {value:.2g}" for name, value in vars(self).items() if type(value) is not bool
        )

    @property
    def growth(self) -> float:
        """Particles that redshift into narrowing cells ring, which shows in f long before its moments."""
        return GROWTH / self.nodes / DETAIL**self.detail

    @property
    def overlooked(self) -> float:
        """Events of a reaction that was left out, above which a window is taken again with it."""
        return 10 * self.negligible

    @classmethod
    def first(cls, accuracy: float) -> "Resolution":
        """The coarser of the first two passes. Errors fall about as the seventh power of the spacing."""
        scale = max((1e-3 / accuracy) ** (1 / 7), 1)  # on coarser grids, ringing can grow
        strict = min(accuracy, 3e-3)
        return cls(0.8 * scale, round(3 * scale), 0.02 * strict, 12 + 6 * scale, 0.0, FASTEST, 0.01 * strict)

    def finer(self, names: tuple[str, ...]) -> "Resolution":
        """With the next values of these fields."""
        ratio = REFINEMENT
        values: dict[str, Any] = {
            "nodes": self.nodes * ratio,
            "quadrature": max(round(self.quadrature * ratio), self.quadrature + 1),
            "steps": self.steps / ratio**7,
            "reach": self.reach * ratio,
            "start": 2 * self.start + 0.5,
            "slowing": 10 * self.slowing,
            "negligible": self.negligible / ratio**8,
        }
        return replace(self, **{name: values[name] for name in names})

    def for_snapshots(self, accuracy: float) -> list["Resolution"]:
        """From the best to the cheapest. The best has a third pass's nodes and steps."""
        first = self.first(accuracy)
        third = first.finer(names := ("nodes", "steps")).finer(names)
        nodes, steps = max(self.nodes, third.nodes), min(self.steps, third.steps)
        return [
            replace(self, peaks=True, detail=True, nodes=nodes, steps=steps),
            replace(self, peaks=True),
            replace(first, peaks=True, start=self.start, slowing=self.slowing),
        ]
