"""Why a result is a failure."""

from solver.schema.result import Result


def infeasibility(result: Result) -> str:
    if result.proved_infeasible:
        verdict = "No sequence meets the hard rules; this is proved. Loosen a rule, or give it a penalty."
    else:
        verdict = (
            "No sequence that meets the hard rules was found, but it is not proved that none exists. "
            "Allow more time, or loosen a rule."
        )
    return f"{verdict} The closest sequence is kept, and its first violation is: {result.violations[0].message}"
