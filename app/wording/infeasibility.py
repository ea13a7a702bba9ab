"""Why a result is a failure."""

from solver.schema.result import Result

MOST_NAMED = 5


def infeasibility(result: Result, solver: str) -> str:
    if solver == "none":
        verdict = "The given sequence breaks hard rules."
    elif result.proved_infeasible:
        verdict = "No sequence meets the hard rules; this is proved. Loosen a rule, or give it a penalty."
    else:
        verdict = (
            "No sequence that meets the hard rules was found, but it is not proved that none exists. "
            "Allow more time, or loosen a rule."
        )
    broken = sorted({one.rule for one in result.violations if one.hard and one.rule is not None})
    named = [f"Rule {index}: {result.rules[index].message}" for index in broken[:MOST_NAMED]]
    more = [f"It breaks {len(broken) - MOST_NAMED} more."] * (len(broken) > MOST_NAMED)
    first = f"Its first violation is: {result.violations[0].message}"
    return " ".join(
        [verdict, "It is kept." if solver == "none" else "The closest sequence is kept.", *named, *more, first]
    )
