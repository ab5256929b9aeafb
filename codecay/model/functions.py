"""The functions that formulas may call. To add one, add it to FUNCTIONS; nothing else lists them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from codecay.standard_model.constants import QUARKS


@dataclass(frozen=True)
class Function:
    """Only `array` is needed: it takes and gives NumPy arrays, with NaN where it is undefined.

    Outside `valid` it must still give a number. The user is then warned, or refused if it is `strict`.
    """

    array: Callable[..., Any]
    scalar: Callable[..., float] | None = None  # the same without NumPy, which keeps `check` quick
    ball: Callable[..., Any] | None = None  # the same on python-flint's arb, for formulas that cancel
    arguments: int = 1
    kinks: tuple[float, ...] = ()  # and steps: where its argument, or the difference of two, has these values
    knots: tuple[float, ...] = field(default=(), compare=False)  # kinks of an interpolation, often slight
    valid: tuple[float, float] | None = None
    strict: bool = False
    noise: float = 0.0  # relative, if it is not smooth to rounding
    version: str = "1"  # keys stored tables: change it with the function's numbers

    def __call__(self, *arguments: float) -> float:
        return self.scalar(*arguments) if self.scalar else float(self.array(*arguments))


def _late(module: str, name: str, *last: float) -> Callable[..., Any]:
    """A function that is imported when it is first called."""
    return lambda *arguments: getattr(import_module(module), name)(*arguments, *last)


def _numpy(name: str, *last: float) -> Callable[..., Any]:
    return _late("numpy", name, *last)


def _elementary(name: str) -> Function:
    return Function(_numpy(name), getattr(math, name), lambda x: getattr(x, name)())


def _root(x: Any) -> Any:
    """A ball around 0 is 0, to hundreds of digits."""
    return x.sqrt() if x > 0 or not x.is_finite() or x < 0 else x.nonnegative_part().sqrt()


def _step(x: Any) -> Any:
    return type(x)(not x < 0) if x.is_finite() else x


_TRIGONOMETRIC = "sin", "cos", "tan", "sinh", "cosh", "tanh"

FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(_numpy("sqrt"), math.sqrt, _root),
    "exp": _elementary("exp"),
    "log": _elementary("log"),
    "log10": Function(_numpy("log10"), math.log10, lambda x: x.log_base(10)),
    **{prefix + name: _elementary(prefix + name) for name in _TRIGONOMETRIC for prefix in ("", "a")},
    "abs": Function(_numpy("abs"), abs, abs, kinks=(0.0,)),
    "min": Function(_numpy("minimum"), min, lambda x, y: x.min(y), arguments=2, kinks=(0.0,)),
    "max": Function(_numpy("maximum"), max, lambda x, y: x.max(y), arguments=2, kinks=(0.0,)),
    "step": Function(_numpy("heaviside", 1.0), lambda x: float(x >= 0), _step, kinks=(0.0,)),
    "alpha_s": Function(
        _late("codecay.standard_model.qcd", "alpha_s"),
        kinks=(1.0, *(QUARKS[name].mass for name in ("charm", "bottom", "top"))),
        valid=(1.0, math.inf),
    ),
}
