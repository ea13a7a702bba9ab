"""The words that the spreadsheet formats know, with their common alternatives."""

import re
import unicodedata

from solver.rules import KINDS

_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_SPREAD = re.compile(
    r"(?P<station>.+?)[\s_(\[-]+(?:(?P<variance>variance|var)|std[\s_.-]*dev|st[\s_.]?dev|standard[\s_]deviation|std|sd|sigma|σ)[.)\]]*",
    re.IGNORECASE,
)
_FEATURE = re.compile(
    r"(?:feature[\s_]*[:\s_]|(?P<numeric>numeric[\s_]feature\s*:))\s*(?P<name>.+)", re.IGNORECASE | re.DOTALL
)


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def word(text: str) -> str:
    """Without case, underscores, a closing colon or a unit in brackets."""
    plain = folded(text[:100]).rstrip(":= ")
    return " ".join(re.sub(r"[_.-]", " ", _UNIT.sub("", plain)).split())


def _vocabulary(**meanings: str) -> dict[str, str]:
    return {word(one): meaning for meaning, others in meanings.items() for one in (meaning, *others.split(",")) if one}


MODEL_WORDS = "models,model name,product,products,product name,variant,modell,produkt,modèle,modelo,مدل"
SETTINGS = _vocabulary(
    launch_interval="launchinterval,takt,takt time,takttime,tact time,taktzeit,cycle time,cycletime,launch rate",
    conveyor_speed="speed,line speed,belt speed",
    utility_cost="utility work cost,overload cost",
    idle_cost="idle time cost",
    confidence="confidence level",
    variance_ratio="",
    horizon="",
    reduce_demand="",
    previous="",
    frozen="",
    pair="pairs",
    plan="",
    current_sequence="",
    extra_time="extra times,option time",
    time_unit="unit of time",
    start_time="shift start",
    time_zone="timezone",
    **{"break": "breaks,pause"},
    **dict.fromkeys(KINDS, ""),
)
COLUMNS = _vocabulary(
    model=MODEL_WORDS,
    demand="demands,quantity,qty,units,count,volume,menge,bedarf,anzahl,quantité,cantidad,تقاضا",
    earliest="earliest position",
    latest="latest position",
    orders="order,order id,order ids",
    note="notes,comment,comments,description,remark,remarks",
)
ORDER_COLUMNS = COLUMNS | _vocabulary(due="due date,due time", late_cost="")
TIME_UNITS = _vocabulary(s="sec,secs,second,seconds", min="mins,minute,minutes", h="hr,hrs,hour,hours")
STATION_ROWS = _vocabulary(
    length="lengths,station length,station lengths,länge,longueur,longitud,طول", utility_cost="", idle_cost=""
)
TOTAL_ROWS = {"total", "totals", "grand total", "sum", "summe"}
OBSERVATION_COLUMNS = _vocabulary(
    model=MODEL_WORDS,
    station="stations,station name,workstation,work station,ایستگاه",
    time="measured time,observed time,processing time,cycle time,duration,seconds,minutes,measurement,zeit,dauer,زمان",
)
YES = {"true", "yes", "y", "x", "1", "wahr", "ja", "vrai", "oui"}
NO = {"false", "no", "n", "0", "falsch", "nein", "faux", "non"}


def spread_column(header: str) -> tuple[str, str] | None:
    """The station that a column gives the spread of, and whether as `std_dev` or `variance`."""
    found = _SPREAD.fullmatch(header) if len(header) < 1500 else None
    return (found["station"], "variance" if found["variance"] else "std_dev") if found else None


def feature_column(header: str) -> tuple[str, bool] | None:
    """The feature that a column holds, and whether it is marked as numeric."""
    found = _FEATURE.fullmatch(header)
    return (found["name"], bool(found["numeric"])) if found else None
