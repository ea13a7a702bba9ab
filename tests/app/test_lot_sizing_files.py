"""The .psp files of CSPLib's problem 58."""

import pytest

from solver import Instance, evaluate
from tests.support.reading import instance, refusal

PSP = "4\n2\n0 1 0 1\n0 0 0 1\n3\n0 20\n7 0\n  \n13"


@pytest.mark.parametrize(
    "text", [PSP, PSP.replace("\n", " \r\n\r\n"), PSP.replace("13", "12 14\n"), PSP.removesuffix("13")]
)
def test_a_file_becomes_orders_with_a_cost_for_stock(text):
    line = instance(text)
    assert line["orders"][2] == {"id": "2-4", "model": "item-2", "features": {"item": "item-2"}, "due": 4, "latest": 4}
    sequences = ([None, "1-2", "1-4", "2-4"], ["2-4", "1-2", None, "1-4"])
    assert [evaluate(Instance.model_validate(line), one).cost for one in sequences] == [20 + 3, 7 + 3 * 3]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0 0 0 1", "0 0 1", "line 4 has 3 figures in place of 4"),
        ("0 0 0 1", "0 0 0 2", "line 4 has a demand that is neither 0 nor 1"),
        ("0 20\n7 0", "0 20 5\n7 0 5\n5 5 0", "line 6 has 3 figures in place of 2"),
        ("7 0\n  \n13", "", "does not end with 2 lines of changeover costs"),
        ("13", "5 5\n13", "does not end with 2 lines of changeover costs"),
    ],
)
def test_a_file_that_is_not_as_it_announces_is_refused(old, new, cause):
    assert cause in refusal(PSP.replace(old, new))
