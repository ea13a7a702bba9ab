"""`taktline replay`."""

import json

import pytest

from solver import Instance, evaluate
from tests.support.forking import run_forked

RELEASE = [f"K{at}" for at in range(60)]
DAY = {
    "horizon": "open",
    "launch_interval": 60,
    "time_unit": "s",
    "stations": [{"name": "Roof", "length": 80}],
    "models": [{"name": "Car", "mean": [40]}],
    "extra_times": [{"feature": "sunroof", "mean": [38]}],
    "orders": [{"id": name, "model": "Car", "features": {"sunroof": at % 2 == 1}} for at, name in enumerate(RELEASE)],
    "rules": [{"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2, "penalty": 100}],
}


@pytest.fixture
def replay(tmp_path):
    def run(line, *flags, status=0):
        (tmp_path / "day.json").write_text(json.dumps(line))
        done = run_forked("replay", "day.json", "--time-limit", "1", *flags, cwd=tmp_path)
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    return run


def test_its_figures_are_those_of_its_sequences(replay):
    flags = "--lanes", "3", "--lane-length", "4", "--rework", "0.2", "--delay", "5", "20", "--stability-cost", "1"
    found = json.loads(replay(DAY | {"current_sequence": RELEASE}, *flags, "--json"))
    assert found["release"]["sequence"] == RELEASE != found["arrivals"] == found["no_buffer"]["sequence"]
    for own in (found["first_planned"], found["taktline"]):
        result = evaluate(Instance.model_validate(DAY), own["sequence"])
        distance = sum(abs(at - RELEASE.index(name)) for at, name in enumerate(own["sequence"]))
        assert (own["violations"], own["utility_time"]) == (result.rules[0].violations, result.utility_time)
        assert (own["distance"], own["cost"]) == (distance, result.cost + distance)
    assert found["taktline"]["violations"] < found["first_planned"]["violations"]


def test_it_plans_a_line_of_models_with_gaps_and_prints_a_table(replay):
    models = [{"name": name, "demand": 12} for name in "AB"]
    line = {"horizon": "open", "models": models, "rules": [{"type": "changeover", "feature": "model", "gaps": 2}]}
    rows = replay(line, "--lanes", "0", "--fill", "8", "--rework", "0.3", "--delay", "3", "6").splitlines()
    assert rows[0].startswith("A store of 8. 30 % of 24 units come 3 to 6 places late.")
    gaps = next(row for row in rows if row.startswith("Gaps")).split()[1:]
    assert gaps[0] == gaps[-1] == "2"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--rework", "8"], "0.08 for 8 %"), (["--lanes", "0"], "needs --fill"), (["--fill", "37"], "lanes hold 36")],
)
def test_flags_that_cannot_be_are_refused(replay, flags, cause):
    assert cause in replay(DAY, *flags, status=2)
