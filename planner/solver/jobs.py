from planner.jobs import Job, JobQueue

__all__ = ["Job", "JobQueue"]
