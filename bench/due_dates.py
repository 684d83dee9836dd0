"""Random jobs with due dates, as facts for `lp/lateness.lp` and `lp/late-jobs.lp`."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import NamedTuple


class Job(NamedTuple):
    #: The machine and the duration of each.
    steps: list[tuple[int, int]]
    release: int
    due: int
    #: The prices of ending late and early.
    late: int
    early: int = 0


def one_machine(size: int, chance: Random) -> list[Job]:
    """The due dates lie between a fifth and four fifths of the total work."""
    durations = [chance.randint(1, 100) for _ in range(size)]
    total = sum(durations)
    return [
        Job([(0, duration)], 0, chance.randint(total // 5, 4 * total // 5), chance.randint(1, 10))
        for duration in durations
    ]


def job_shop(size: int, chance: Random) -> list[Job]:
    """As many machines as jobs. A job is due after 1.3 times its own work."""
    jobs = []
    for _ in range(size):
        steps = [(machine, chance.randint(1, 99)) for machine in chance.sample(range(size), size)]
        work = sum(duration for _, duration in steps)
        jobs.append(Job(steps, 0, 13 * work // 10, chance.choice([1, 2, 2, 2, 4])))
    return jobs


def early_and_late(size: int, chance: Random) -> list[Job]:
    """On one machine, with release dates, and with due dates that leave some idle time."""
    durations = [chance.randint(10, 100) for _ in range(size)]
    jobs = []
    for duration in durations:
        due = duration + chance.randint(0, sum(durations))
        release = chance.randint(0, due - duration) // 2
        jobs.append(Job([(0, duration)], release, due, chance.randint(1, 5), chance.randint(1, 5)))
    return jobs


def scaled(jobs: list[Job], factor: int) -> list[Job]:
    return [
        job._replace(
            steps=[(machine, factor * duration) for machine, duration in job.steps],
            release=factor * job.release,
            due=factor * job.due,
        )
        for job in jobs
    ]


def horizon(jobs: list[Job]) -> int:
    work = sum(duration for job in jobs for _, duration in job.steps)
    return work + max(job.due if job.early else job.release for job in jobs)


def facts(jobs: list[Job]) -> Iterator[str]:
    yield f"horizon({horizon(jobs)}).\n"
    for number, job in enumerate(jobs):
        for step, (machine, duration) in enumerate(job.steps, 1):
            yield f"op({number},{step},{machine},{duration}).\n"
        yield f"release({number},{job.release}). due({number},{len(job.steps)},{job.due}).\n"
        yield f"late({number},{job.late}).\n"
        if job.early:
            yield f"early({number},{job.early}).\n"
