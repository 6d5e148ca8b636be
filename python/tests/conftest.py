import pytest
from hypothesis import HealthCheck, settings

from lazyfa import Language

settings.register_profile(
    "fixed", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("fixed")


@pytest.fixture
def hopeless():
    """An empty language, which no search can show to be so."""
    a = Language.pattern("[ab]*a[ab]{60}|[ab]{61}a[ab]*")
    b = Language.pattern("[ab]*a[ab]{70}|[ab]{71}a[ab]*")
    return (a ^ b) ^ (b ^ a)
