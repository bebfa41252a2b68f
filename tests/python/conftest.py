"""What every test shares."""

import highspy
import pytest


@pytest.fixture(autouse=True)
def fresh_highs_scheduler():
    """HiGHS refuses to run with another number of threads than the last one in the process."""
    highspy.Highs.resetGlobalScheduler(True)
