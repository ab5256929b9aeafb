"""The numerical settings that several modules share, each with its reason."""

from dataclasses import dataclass

# Both solutions

LEAST_YIELD = 1e-50  # a few particles in a cubic light year today; anything less is absent
FAINT = 1e-8  # of the rarest relic: a species that decays away is held to no accuracy below this
# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding, at 1e-16 of the rate, out of what the process conserves. Phase space measures a limit of its own.
RATE_CAP = 1e8
# A rate's factor in T is sampled at this step in ln T, and then between samples until straight lines in its
# logarithm meet this part of the accuracy, or so many halvings have found a jump.
FACTOR_STEP, FACTOR_ERROR, FACTOR_HALVINGS = 0.002, 0.03, 12
OFF = 1e-250  # a factor below which a process is switched off
LEAST_LAST_X = 1e4  # of the rows that are shown
ROWS_PER_DECADE = 100
LATE_ROWS_PER_DECADE = 5  # past those, to find where a species decouples: its rates are power laws by then

# The Maxwell-Boltzmann solution

MOMENT_TOLERANCE = 1.5e-3  # of one step, in units of the accuracy: a run takes about a thousand
LOOSEST_MOMENT_TOLERANCE = 1.5e-6  # so that tuning and the forecast hardly depend on the accuracy
ROUGH_TOLERANCE = 3e-4  # gives a few percent, which is enough for tuning's survey
FROZEN_TOLERANCE = 1e-3  # for what is faint, and for a frozen sector's temperatures past the rows shown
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

# Phase space
THERMALISING = 30.0  # events for each particle and e-fold that keep even a far tail thermal
DEEPEST_TAIL = 60.0  # in T: as much as separates a relic from a relativistic yield, twice over
# Events for each particle and e-fold that erase the past: phase space starts before they last fall through
# the first of these that they reach.
ERASING = 1e3, 30.0
DILUTE = 0.1  # an occupation below which 1 +- f is near to 1
UNMADE = 1e-6  # of the most that there will be of a species: below this it has no past


@dataclass(frozen=True)
class ErrorBudget:
    """How the error bar is made up. The first six are shares of the accuracy."""

    thermal: float = 0.01  # a bound on distortions, below which the moments are the solution
    merged: float = 0.05  # for a few reactions that stand for many, through a whole run
    end: float = 0.1  # for what the moments miss once they take over
    floor: float = 0.25  # in case a difference of passes vanishes by chance
    skipped: float = 0.2  # a first pass's distance from the moments, where the second skips it: below that
    f: float = 5.0  # for a value of f in the bulk
    path: float = 0.05  # of the largest difference along the way, for the same reason as the floor
    finer_pass: float = 0.2  # its error over its difference from the coarser one, at the seventh order
    most_gain: float = 10.0  # in accuracy, that one refinement is believed to bring


ERROR_BUDGET = ErrorBudget()
