import pytest

from solver import Instance, Options, solve
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.cooling import Cooling
from solver.auto.annealing.reheating import Reheating
from tests.support.lines import generated


@pytest.fixture
def chain_of(monkeypatch):
    chains, load = [], Chain.load
    monkeypatch.setattr(Chain, "load", lambda chain, *rest: chains.append(chain) or load(chain, *rest))

    def after_a_short_search(line):
        solve(Instance.model_validate(line), Options(max_iterations=1_000, threads=1, simulation_runs=0))
        return chains[-1]

    return after_a_short_search


def test_a_reheating_is_cooler_if_there_is_little_time_to_freeze_the_line_again(chain_of):
    chain = chain_of(generated("orders-500"))
    scant, short, ample = (Reheating(chain).heated(Cooling(work, 0, 0)).reheat for work in (1e6, 1e7, 1e10))
    assert 0 < scant < short < ample == Reheating(chain).temperature


@pytest.mark.parametrize(("demand", "restarts"), [(1, False), (3, False), (6, True)])
def test_a_line_with_many_like_units_restarts_hot_however_many_models_it_has(chain_of, demand, restarts):
    line = generated("orders-500")
    line["models"] = [model | {"demand": demand} for model in line["models"][:150]]
    assert (Reheating(chain_of(line)).heated(Cooling(1e10, 0, 0)).reheat is None) == restarts
