"""OpenMower's two sample gardens."""

import pytest

from behaviours.mowing.planning.planner import Options, plan_mowing
from tests.behaviours.mowing import judging
from tests.behaviours.mowing.lawns import GARDENS, MOWER, TRACKED, garden


def test_the_recorded_garden_is_read_and_its_crossed_outlines_are_repaired(data):
    lawn = garden(data, GARDENS[0])
    assert (len(lawn.areas), len(lawn.paths), len(lawn.keep_outs)) == (6, 4, 8)
    assert lawn.areas[0].name == "Liegefläche" and lawn.origin is None
    assert [note.split("'")[1] for note in lawn.notes] == ["Zur Liegewiese", "Zum Plateau"]
    assert (lawn.dock.x, lawn.dock.y, lawn.dock.heading) == pytest.approx(
        (-3.187, 1.52, 2.0375), abs=1e-3
    )


def test_the_drawn_garden_is_one_piece_with_one_tree(data):
    lawn = garden(data, GARDENS[1])
    assert lawn.drivable.geom_type == "Polygon" and len(lawn.drivable.interiors) == 1
    assert lawn.origin.lat == pytest.approx(-22.9, abs=1e-3)
    assert lawn.dock.heading == pytest.approx(3.115, abs=1e-3)


@pytest.mark.parametrize("name", GARDENS)
@pytest.mark.parametrize(
    ("base", "cut_width"), [(MOWER, 0.7), (TRACKED, 0.4)], ids=["mower", "tracked"]
)
def test_nearly_all_that_can_be_reached_is_cut(data, name, base, cut_width):
    lawn, options = garden(data, name), Options(cut_width)
    plan = plan_mowing(lawn, base, options)
    judging.assert_legal(plan, lawn, base, options)
    cut = judging.cut_by(plan.strokes, cut_width)
    assert cut.intersection(plan.reachable).area >= 0.99 * plan.reachable.area
    assert judging.share_of_shrunk(lawn, base, options, cut) >= 0.99
