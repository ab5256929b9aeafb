"""The settings of `method: paper`. The defaults are those of the paper and of its authors' program."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class PaperSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # Start and grids
    start_omega_h2: float = Field(45.78, gt=0)  # start where the MB density has fallen to this
    momenta: int = Field(2001, ge=21, le=100_001)
    tail: float = Field(1e-25, ge=1e-100, le=1e-6)  # the Boltzmann factor at the top of the first grid
    mediator_floor: float = Field(1.2, ge=1, le=100)  # lowest top of its grid, in sqrt(2 m_A (m_A - m_B))

    # The W table: p = table_p_max sinh(table_stretch u) / sinh(table_stretch), u from table_u_min to 1
    table_points: int = Field(400, ge=10, le=4000)
    table_stretch: float = Field(5.0, gt=0, le=20)
    table_u_min: float = Field(1e-3, gt=0, le=0.1)
    table_p_max: float | None = Field(None, gt=0)  # GeV; by default from the masses
    closed_form: bool = False  # for a constant amplitude, W itself in place of the table

    # The double sum
    sum_points: int = Field(50, ge=5, le=2000)
    interpolation: Literal["linear", "log"] = "linear"  # f3 in momentum, or ln f3 in energy

    # Step control: the next step is min(a dx (epsilon / sigma)^b, c dx, largest_step)
    epsilon: float = Field(1e-3, ge=1e-10, le=0.1)
    a: float = Field(0.9, gt=0, lt=1)
    b: float = Field(0.33, gt=0, le=1)
    c: float = Field(1.1, gt=1, le=10)
    first_step: float = Field(1e-3, gt=0)
    largest_step: float = Field(0.1, gt=0)
    switch_omega_h2: float = Field(0.24, ge=0)  # below this density, only the relic's error counts

    # The stopping rule: more than stop_count intervals over which Y changed by less than stop_change
    stop_interval: float = Field(10.0, gt=0)
    stop_change: float = Field(1e-3, gt=0, lt=1)
    stop_count: int = Field(30, ge=0, le=100_000)
    x_last: float = Field(5000.0, gt=0)

    checkpoint_seconds: float = Field(30.0, ge=0)
