"""1 2 <-> 3 4, elastic or not, with the amplitude M2(s, t)."""

from codecay.collisions import kinematics
from codecay.collisions.averages import Average, MomentTerm
from codecay.collisions.encounters import Encounter
from codecay.collisions.pairs import Pairs
from codecay.collisions.products import Products
from codecay.collisions.two_body import TwoBody
from codecay.model.kinematics import momentum
from codecay.numerics import settings


class Scattering(TwoBody):
    def moments(self, order: int) -> MomentTerm:
        assert self.amplitude
        excess, weights, rise = self._energy_rule(order)
        mean = self.amplitude.means(excess)[0]
        release, (m1, m2, m3, m4) = self.directions[0].release, self.masses(self.legs)
        before, after = excess + max(-release, 0), excess + max(release, 0)
        incoming, weights = kinematics.pair(before, m1, m2), (weights * mean)[..., None]
        deflection = self.deflection(excess)
        momenta = momentum(before, m1, m2) * momentum(after, m3, m4)
        if not self.elastic:
            dot = (momenta * (1 - deflection))[..., None]
            return self._moment_term(weights, incoming, kinematics.pair(after, m3, m4), rise=rise, dot=dot)
        # Equation (8): the heat is regular at equal temperatures.
        rows = [[(momenta * deflection)[..., None], 0.0], [incoming.between(0, 1), 0.0]]
        reach = settings.THERMAL_REACH[not self.amplitude.constant]
        average = Average((m1, m2), 0, weights * incoming.volume**2, rows, rise, reach, elastic=True)
        return MomentTerm(self.reactants, self.products, self.factor, average)

    def encounter(self, pairs: Pairs, products: Products | None) -> Encounter:
        return self._collision(pairs, products)
