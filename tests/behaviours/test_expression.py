import math

import pytest

from behaviours.expression import Expression
from drivers.readings import FixQuality
from estimation.estimates import POSE, Pose

HERE = Pose(0, 3, 4, 0, math.pi / 2, 0.5, 0, 0.02, 0, (0, 0, 0), FixQuality.FLOAT, True, "", 0)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("battery.level > 20 %", True),
        ("battery.level < 20%", False),
        ("2 m < pose.x <= 300 cm", True),
        ("pose.speed > 1.7 km/h and pose.speed < 1.9 km/h", True),
        ("abs(pose.heading - 90 deg) < 1°", True),
        ("pose.heading > -1 rad and pose.heading > 0", True),
        ("pose.quality == 'rtk' or not pose.trusted", False),
        ("pose.quality >= differential", True),
        ("pose.quality > 'float'", False),
        ("distance_to(0, 0) == 5", True),
        ("max(pose.x, pose.y) * 2 - 1 == 7", True),
        ("pose.x / pose.z > 1e9", True),
        ("pose.trusted == true", True),
        ("pose.doubt != '5 m'", True),
        ("time < 1 min", True),
    ],
)
def test_value(tree, text, holds):
    context = tree("wait: 1").context
    context.board.set(POSE, HERE)
    assert Expression(text).test(context) is holds


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("batery.level > 0", "Did you mean 'battery'"),
        ("battery.levl > 0", "Did you mean 'level'"),
        ("battery > 0", "name a field"),
        ("battery.level", "true or false is needed"),
        ("battery.level = 1", "Compare with =="),
        ("battery.level > 'low'", "cannot be compared"),
        ("pose.heading > 90", "needs a unit"),
        ("abs(pose.heading - 90) < 1 deg", "needs a unit"),
        ("pose.quality == 'fixed'", "one of none, plain"),
        ("open('x') == 1", "the functions are"),
        ("pose.x.real > 0", "not allowed"),
        ("pose.__class__ == 1", "has no"),
        ("9 ** 9 ** 9 > 0", "not allowed"),
        ("[n for n in time] == 1", "not allowed"),
        ("(" * 240 + "1" + ")" * 240, "cannot read"),
        ("time > 0 or " * 99, "up to 500"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(ValueError, match=message):
        Expression(text)
