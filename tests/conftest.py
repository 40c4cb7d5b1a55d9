import pytest
from hypothesis import HealthCheck, settings

import harness
from harness.resources import CASES

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    """The Stairmand and the four sauce bottles, solved by OpenFOAM with the defaults."""
    folder = tmp_path_factory.mktemp("solved")
    names = ["stairmand", "sauce-i", "sauce-iii", "sauce-iv", "sauce-vi"]
    results = harness.run([CASES / f"{name}.toml" for name in names], folder)
    return folder, {result.case: result for result in results}
