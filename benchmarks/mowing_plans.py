"""The coverage planner on OpenMower's gardens and on made-up lawns, and the router's steps."""

import time

import numpy as np
import shapely

from behaviours.mowing.planning.planner import Options, plan_mowing
from behaviours.mowing.planning.reach import standing_places
from behaviours.mowing.planning.router import Router
from benchmarks.data import DATA
from benchmarks.seeds import chosen_seeds, run_parts
from benchmarks.tables import print_table
from tests.behaviours.mowing import judging, lawns

VEHICLES = {"mower": (lawns.MOWER, 0.7), "tracked": (lawns.TRACKED, 0.4)}
OTHERS = {"car": (lawns.CAR, 0.5), "tricycle": (lawns.TRICYCLE, 0.5)}
ROUTES = 40
SHARES = "Cut", "Strict", "Shrunk", "Whole"


def strictly_reachable(plan, base, options):
    """With no room to steer in, and with the rim that only the body's end can get the disc to."""
    ground, radius = plan.ground, options.cut_radius
    near = ground.within(ground.inset).intersection(plan.reachable.buffer(0.15 - radius))
    centres = shapely.union_all(standing_places(ground, near, options.margin))
    return centres.intersection(ground.within_grass(radius + options.margin)).buffer(radius)


def measured(lawn, base, cut_width):
    options, began = Options(cut_width), time.process_time()
    plan = plan_mowing(lawn, base, options)
    seconds = time.process_time() - began
    judging.assert_legal(plan, lawn, base, options)
    strict = strictly_reachable(plan, base, options)
    return (
        plan.reachable.area,
        plan.share_of_reachable,
        plan.cut.intersection(strict).area / strict.area,
        judging.share_of_shrunk(lawn, base, options, plan.cut),
        plan.share_of_lawn,
        plan.length * options.spacing / plan.reachable.area,
        len(plan.strokes) - 1,
        seconds,
    )


def row(case, vehicle, figures):
    area, *shares, length, stops, seconds = figures
    cells = [f"{area:.0f}", *(f"{100 * share:.1f} %" for share in shares), f"{length:.1f}"]
    return case, vehicle, *cells, f"{stops:.0f}", f"{seconds:.1f}"


def plan_rows(seeds):
    recorded, drawn = (lawns.garden(DATA, name) for name in lawns.GARDENS)
    field = shapely.box(0, 0, 100, 100).difference(shapely.Point(40, 50).buffer(3))
    cases = {"recorded garden": recorded, "drawn garden": drawn}
    for lawn, label in ((recorded, "recorded"), (drawn, "drawn")):
        cases |= {f"{label}: {each.areas[0].name}": each for each in lawns.each_area_alone(lawn)}
    cases |= {"U with a bed": lawns.u_with_a_bed(), "hectare": lawns.lawn_of(field)}
    for name, vehicle in VEHICLES.items():
        for case, lawn in cases.items():
            yield row(case, name, measured(lawn, *vehicle))
    for name, vehicle in (VEHICLES | OTHERS).items():
        figures = np.array([measured(lawns.random_lawn(seed), *vehicle) for seed in seeds])
        worst = *figures[:, :5].min(axis=0), *figures[:, 5:].max(axis=0)
        yield row(f"worst of {len(seeds)} random", name, worst)


def plans(options):
    head = "Lawn", "Vehicle", "Reachable (m²)", *SHARES, "Length", "Stops", "CPU (s)"
    print_table(head, plan_rows(chosen_seeds(options, range(100, 110))))


def routes(_):
    """From beside a plan, round a post, and back onto it."""
    lawn, (base, cut_width) = lawns.u_with_a_bed(), VEHICLES["mower"]
    plan = plan_mowing(lawn, base, Options(cut_width))
    router, rng = Router(lawn, base, Options(cut_width), plan.ground), np.random.default_rng(0)
    states = [stroke.state(index) for stroke in plan.strokes for index in range(0, len(stroke), 5)]
    steps, totals, found = [], [], 0
    for first in rng.integers(0, len(states) - 60, ROUTES):
        post = shapely.get_coordinates(shapely.Point(states[first + 8][:2]).buffer(0.15))
        work, ticks = (
            router.route(states[first], states[first + 9 : first + 60], post),
            [time.process_time()],
        )
        try:
            while True:
                next(work)
                ticks.append(time.process_time())
        except StopIteration as stop:
            ticks.append(time.process_time())
            found += stop.value is not None
        steps += np.diff(ticks).tolist()
        totals.append(ticks[-1] - ticks[0])
    cells = (
        f"{found} of {ROUTES}",
        f"{np.median(totals):.2f}, {max(totals):.2f}",
        ", ".join(f"{1000 * step:.1f}" for step in np.percentile(steps, [50, 99, 100])),
    )
    print_table(
        ("Routes found", "CPU (s): median, worst", "A step (ms): median, p99, worst"), [cells]
    )


if __name__ == "__main__":
    run_parts(__doc__, plans, routes)
