import pytest

from seistools import InputError
from seistools.cli.ranges import parse_range


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("40,10, 20", [40, 10, 20]),
        ("0:2", [0, 1, 2]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("5:12:5,1e2", [5, 10, 100]),
        ("30:10:10", [30, 20, 10]),
        ("30:10:-10", [30, 20, 10]),
        ("log:1:100:3", [1, 10, 100]),
    ],
)
def test_ranges(text, values):
    assert parse_range(text).tolist() == values


@pytest.mark.parametrize(
    "text", ["", "1,,2", "1:2:0", "1:5:-1", "nan", "1:inf", "log:0:1:5", "log:1:2", "1:1e12"]
)
def test_bad_ranges(text):
    with pytest.raises(InputError):
        parse_range(text)
