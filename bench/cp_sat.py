"""Solves a published problem with CP-SAT, on one worker and with its global constraints.

It reports in clingo's words.

    python cp_sat.py SECONDS INSTANCE
"""

from __future__ import annotations

import sys
from collections import defaultdict
from pathlib import Path

import problems
from ortools.sat.python import cp_model

# Each of these adds its problem to the model, and returns the makespan.


def _project(model: cp_model.CpModel, project: problems.Project) -> cp_model.IntVar:
    horizon = sum(project.durations.values())
    makespan = model.new_int_var(0, horizon, "makespan")
    tasks = {
        task: _interval(model, duration, horizon) for task, duration in project.durations.items()
    }
    for interval in tasks.values():
        model.add(interval.end_expr() <= makespan)
    for first, second in project.precedences:
        model.add(tasks[first].end_expr() <= tasks[second].start_expr())
    for resource, capacity in enumerate(project.capacities):
        amounts = [project.demands[task][resource] for task in tasks]
        model.add_cumulative(tasks.values(), amounts, capacity)
    return makespan


def _flexible_shop(model: cp_model.CpModel, shop: problems.FlexibleShop) -> cp_model.IntVar:
    horizon = sum(max(choices.values()) for choices in shop.durations.values())
    makespan = model.new_int_var(0, horizon, "makespan")
    on_machine = defaultdict(list)
    job_ends: dict[int, cp_model.IntVar] = {}  # of the last step so far
    for (job, _), choices in shop.durations.items():
        start = model.new_int_var(0, horizon, "start")
        end = model.new_int_var(0, horizon, "end")
        literals = []
        for machine, duration in choices.items():
            on = model.new_bool_var("on")
            interval = model.new_optional_fixed_size_interval_var(start, duration, on, "step")
            on_machine[machine].append(interval)
            literals.append(on)
        model.add_exactly_one(literals)
        model.add(end - start == cp_model.LinearExpr.weighted_sum(literals, [*choices.values()]))
        model.add(job_ends.get(job, 0) <= start)
        model.add(end <= makespan)
        job_ends[job] = end
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    return makespan


def _strip(model: cp_model.CpModel, strip: problems.Strip) -> cp_model.IntVar:
    widths, heights = zip(*strip.pieces, strict=True)
    horizon = sum(heights)
    makespan = model.new_int_var(0, horizon, "makespan")
    xs = [_interval(model, width, strip.width) for width in widths]
    ys = [_interval(model, height, horizon) for height in heights]
    for interval in ys:
        model.add(interval.end_expr() <= makespan)
    model.add_no_overlap_2d(xs, ys)
    # This follows, but gives far better bounds: the pieces at one height fit side by side.
    model.add_cumulative(ys, widths, strip.width)
    return makespan


def _interval(model: cp_model.CpModel, length: int, limit: int) -> cp_model.IntervalVar:
    start = model.new_int_var(0, limit - length, "start")
    return model.new_fixed_size_interval_var(start, length, "interval")


def main(seconds: float, path: Path) -> None:
    model = cp_model.CpModel()
    match problems.read(path):
        case problems.Project() as project:
            model.minimize(_project(model, project))
        case problems.FlexibleShop() as shop:
            model.minimize(_flexible_shop(model, shop))
        case problems.Strip() as strip:
            model.minimize(_strip(model, strip))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    status = solver.status_name(solver.solve(model))
    if status in ("FEASIBLE", "OPTIMAL"):
        print(f"Optimization: {round(solver.objective_value)}")
    print("OPTIMUM FOUND" if status == "OPTIMAL" else status)


if __name__ == "__main__":
    main(float(sys.argv[1]), Path(sys.argv[2]))
