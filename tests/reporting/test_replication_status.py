import pytest

from climcal.provenance import EXAMPLE, OPEN
from climcal.reporting.blocks import Claim
from climcal.reporting.replication import status_of


@pytest.mark.parametrize(
    ("published", "computed", "status"),
    [
        ("0.90", 0.91, "reproduced"),
        ("0.90", 0.92, "close"),
        ("0.9", 0.99, "reproduced"),
        ("2.7e-5", 2.653e-5, "reproduced"),
        ("2.7e-5", 2.9e-5, "differs"),
        ("-0.051", -0.0166, "differs"),
        ("2036", 2037, "reproduced"),
        ("2036", 2045, "differs"),
        ("61", None, "not run"),
        ("61", float("nan"), "not run"),
        ("", 2.9, "not run"),
    ],
)
def test_status(published, computed, status):
    assert status_of(Claim("a.b", "Year or level", published, computed), OPEN) == status


def test_example_data_never_counts_as_a_replication():
    assert status_of(Claim("a.b", "Level", "1.0", 1.0), EXAMPLE) == EXAMPLE
