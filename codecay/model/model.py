"""A model with its parameters, read once, from which sectors are built cheaply."""

from codecay.config.document import Document
from codecay.config.schema import ModelSection
from codecay.model.parameters import Parameters, Values
from codecay.model.processes import read_processes
from codecay.model.sector import Sector
from codecay.model.species import read_species, split_names, with_antiparticles
from codecay.model.units import GEV


class Model:
    """Problems are reported to the document, not raised, so that users see them all at once."""

    def __init__(self, document: Document, section: ModelSection) -> None:
        self.parameters = Parameters(document, section.parameters)
        self.species = read_species(section.species, self.parameters)
        self.processes = read_processes(section, self.parameters)
        self._m_ref = self.parameters.use(("model", "m_ref"), section.m_ref, GEV) if section.m_ref else None
        self._split = split_names(section.species)

    def sector(self, values: Values) -> Sector | None:
        """For these values of all parameters, without the processes whose rate is zero. None if faulty."""
        built = [rule.build(self.parameters, values) for rule in self.species]
        known = {species.name: species.mass for species in built if species}
        reactions = []
        for rule in self.processes:
            if known.keys() >= set(rule.equation.species) and rule.needs <= values.keys():
                masses = [known[name] for name in rule.equation.species]
                reactions += rule.build(self.parameters, values, masses)
        if self.parameters.document.problems:  # a faulty decay's width has not been looked at
            for key, formula in self.parameters.uses.items():
                if key[-1] == "width":
                    self.parameters.value(key, formula, values, "non-negative")
        species = list(filter(None, built))
        if len(species) < len(built):
            return None
        m_ref: float | None = species[0].mass
        if self._m_ref is not None:
            m_ref = self.parameters.value(("model", "m_ref"), self._m_ref, values, "positive")
        elif not m_ref:
            self.parameters.document.report(
                ("model", "m_ref"), "the first species is massless, so x = m_ref / T needs a scale. Give one."
            )
        if not m_ref or self.parameters.document.problems:
            return None
        return Sector(with_antiparticles(species, self._split), tuple(reactions), m_ref)
