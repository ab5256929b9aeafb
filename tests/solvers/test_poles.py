"""A few of the poles and thresholds of the stress test."""

import pytest

from tests.benchmarks import poles


@pytest.mark.parametrize("rate", list(poles.rates(4, seed=1)), ids=lambda rate: rate.kind)
def test_the_thermal_abundance_meets_scipys_within_its_error_bar(rate):
    error, bar = poles.compare(rate, accuracy=1e-3)
    assert error <= bar <= 1e-3
