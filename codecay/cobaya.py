"""The abundance as a derived parameter in Cobaya. Needs the extra `cobaya`."""

from typing import Any

from cobaya.log import LoggedError
from cobaya.theory import Theory

from codecay import api
from codecay._version import __version__
from codecay.errors import CodecayError, InputError
from codecay.scan.template import Template
from codecay.tables.store import TableStore

__all__ = ["Abundance"]
_OMEGAS = ("omega_h2", "omega_h2_error", "omega_h2_MB")


class Abundance(Theory):
    """Solves `config`, a path or a mapping, with `set` as in `codecay.run`, at each sampled point."""

    config: Any = None
    set: dict[str, Any] | None = None
    speed: float = 5  # points a second

    def initialize(self) -> None:
        try:
            if self.config is None:
                raise InputError("codecay.cobaya.Abundance needs `config`, the path of a configuration.")
            self._template = Template(self.config, self.set or {})
            if self._template.config.solver.x_end:
                raise InputError("With solver.x_end a run has no abundance today. Remove it.")
        except InputError as error:
            raise LoggedError(self.log, "%s", error) from None
        self._store = TableStore(memory_only=True)  # a sampled mass has new tables at every step
        self._warned = False

    def get_version(self) -> str:
        return __version__

    def get_can_support_params(self) -> list[str]:
        return self._template.names

    def get_can_provide_params(self) -> list[str]:
        tune = self._template.config.tune
        return [*_OMEGAS, *([tune.parameter] if tune and tune.parameter not in self.input_params else [])]

    def calculate(self, state: dict[str, Any], want_derived: bool = True, **values: float) -> None:
        """Cobaya rejects a point that raises, or stops there with `stop_at_error`."""
        try:
            result = api.solve(self._template.job(values), self._store)
        except Exception as error:
            cause = error if isinstance(error, CodecayError) else repr(error)
            self.log.warning("No abundance at %s: %s", values, cause)
            raise
        for warning in result.warnings:
            (self.log.debug if self._warned else self.log.warning)("At %s: %s", values, warning)
        self._warned |= bool(result.warnings)
        known = result.parameters | {name: getattr(result, name) for name in _OMEGAS}
        state["derived"] = {name: known[name] for name in self.get_can_provide_params()}
