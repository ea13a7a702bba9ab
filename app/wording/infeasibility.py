"""Why a result is a failure."""

from solver.schema.result import Result

MOST_NAMED = 5


def infeasibility(result: Result, solver: str, trade_offs: str) -> str:
    """`trade_offs` is the request or the command that gives them."""
    if solver == "none":
        verdict = "The given sequence breaks hard rules. It is kept."
    else:
        verdict = "No sequence meets the hard rules; this is proved."
        if not result.proved_infeasible:
            verdict = "No sequence that meets the hard rules was found, but it is not proved that none exists."
        verdict += (
            f" The trade-offs name each thing whose removal would help: use {trade_offs}."
            " The closest sequence is kept. What it breaks may be only one side of the conflict."
        )
    broken = sorted({one.rule for one in result.violations if one.hard and one.rule is not None})
    named = [f"Rule {index + 1}: {result.rules[index].message}" for index in broken[:MOST_NAMED]]
    if len(broken) > MOST_NAMED:
        named.append(f"It breaks {len(broken) - MOST_NAMED} more.")
    return " ".join([verdict, *named, f"The first violation is: {result.violations[0].message}"])
