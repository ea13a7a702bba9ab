"""The Celery application: claim a job, run a solver, save the result."""
