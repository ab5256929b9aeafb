from codecay.numerics.quadrature import Array

class System:
    size: int
    blocks: list[range]
    def evaluate(self, t: float, y: Array, rate: Array) -> Array: ...
    def derivatives(self, t: float, y: Array, rate: Array) -> tuple[Array, Array]: ...

class StepFailure(ArithmeticError): ...
class OutOfSteps(ArithmeticError): ...

class Stepper:
    t: float
    slaved_slack: float
    slaved_residue: float
    tolerance: float
    jacobian_life: float
    history: Array
    times: Array
    steps: int
    rejections: int
    evaluations: int
    jacobians: int
    def __init__(self, system: System, t: float, y: Array, tolerance: float, first_step: float) -> None: ...
    def release(self) -> None: ...
    def branch(self, system: System, history: Array) -> Stepper: ...
    def advance(self, t_end: float, clock_end: float, most_steps: int) -> tuple[Array, Array]: ...
