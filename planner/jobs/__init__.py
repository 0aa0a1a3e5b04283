"""Long work in other processes, so that a crash, a hang or a cancel costs one job and no more."""

from planner.jobs.job import Job, JobError
from planner.jobs.scheduling import JobQueue

__all__ = ["Job", "JobError", "JobQueue"]
