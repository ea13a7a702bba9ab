"""Orders in plain Python: a line with orders is rewritten as one in which each order is a model of its own."""

from tests.support import plain, plain_rules


def written_out(line):
    """Sequences, `frozen` and `previous` must name a unit by its id if it has one. Positions must be numbers."""
    models = {model["name"]: model for model in line["models"]}
    lots = [_lot(line, model, {"id": name, "quantity": model.get("demand", 0)}) for name, model in models.items()]
    for order in line.get("orders", []):
        lots.append(_lot(line, models[order["model"]], order))
        lots[-1]["features"] = {"order": order["id"]} | lots[-1]["features"]
    out = {name: value for name, value in line.items() if name not in ("orders", "extra_times")} | {"models": lots}
    for extra in line.get("extra_times", []):
        spreads = extra.get("std_dev") or [(line.get("variance_ratio", 0) * mean) ** 0.5 for mean in extra["mean"]]
        for lot in lots:
            if lot["name"] in plain_rules.picked(out, extra):
                lot["mean"] = [one + more for one, more in zip(lot["mean"], extra["mean"], strict=True)]
                lot["variance"] = [one + more**2 for one, more in zip(lot["variance"], spreads, strict=True)]
    return out


def _lot(line, model, order):
    means = model.get("mean", [])
    variances = model.get("variance") or [line.get("variance_ratio", 0) * mean for mean in means]
    return {
        "name": order["id"],
        "model": model["name"],
        "demand": order.get("quantity", 1),
        "mean": means,
        "variance": [one**2 for one in model["std_dev"]] if "std_dev" in model else variances,
        "features": {"model": model["name"]} | model.get("features", {}) | order.get("features", {}),
        "earliest": max(model.get("earliest", 1), order.get("earliest", 1)),
        "latest": min(model.get("latest", 10**9), order.get("latest", 10**9)),
        **{field: order[field] for field in ("due", "late_cost", "early_cost") if field in order},
    }


def names(result):
    """A result's sequence, as `written_out` names its units."""
    result = result if isinstance(result, dict) else result.model_dump()
    ids = result["orders"] or result["sequence"]
    return [order or model for model, order in zip(result["sequence"], ids, strict=True)]


def cost(line, result):
    return plain.cost(written_out(line), names(result))
