import pytest

from tests.support import plain


def assert_ended_once(service, requests, status="succeeded"):
    """`requests` holds every job that the service has had, by id."""
    for job_id, request in requests.items():
        job, line = service.ended(job_id), request["instance"]
        assert job["status"] == status, job["error"]
        sequence = job["result"]["sequence"]
        assert [sequence.count(model["name"]) for model in line["models"]] == [
            model["demand"] for model in line["models"]
        ]
        assert job["result"]["cost"] == pytest.approx(plain.cost(line, sequence))
    assert service.metric("taktline_jobs_finished_total") == len(requests)
