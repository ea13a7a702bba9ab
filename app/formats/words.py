"""The words that the spreadsheet formats know, with their common alternatives. headers.py has those of ERP exports."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from solver.rules import KINDS

_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_FROM_TO = re.compile(r"(from|von|de|after|to|nach|next) ?([/\\→>|] ?(to|nach|a|vers|next|from|von|after))?")
_SPREAD = re.compile(
    r"(?P<station>.+?)[\s_(\[-]+(?:(?P<variance>variance|var)|std[\s_.-]*dev|st[\s_.]?dev|standard[\s_]deviation|std|sd|sigma|σ)[.)\]]*",
    re.IGNORECASE,
)
_OF_A_CHANGE = {
    "gaps": r"\bgaps?\b",
    "cost": r"\b(costs?|coûts?|costes?|custos?)\b|kosten|[€$£]",
    "time": r"times?\b|duration|\bmin|zeit|dauer|temps|durée|tiempo|tempo|süre|时间|時間|시간",
}
_FEATURE = re.compile(
    r"(?:feature[\s_]*[:\s_]|(?P<numeric>numeric[\s_]feature\s*:))\s*(?P<name>.+)", re.IGNORECASE | re.DOTALL
)


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(8192)
def word(text: str) -> str:
    """Without case, accents, underscores, a closing colon or a unit in brackets."""
    plain = unicodedata.normalize("NFKD", folded(text[:100])).rstrip(":= *").replace("ı", "i").replace("#", " no")
    plain = "".join(char for char in _UNIT.sub("", plain) if not unicodedata.combining(char))
    return unicodedata.normalize("NFC", " ".join(re.sub(r"[_.°-]", " ", plain).split()))


def vocabulary(**meanings: str) -> dict[str, str]:
    """From each meaning's alternatives, separated by commas."""
    return {word(one): meaning for meaning, others in meanings.items() for one in (meaning, *others.split(",")) if one}


MODEL_WORDS = "models,model name,product,products,product name,variant,modell,produkt,modèle,modelo,مدل"
SETTINGS = vocabulary(
    launch_interval="launchinterval,takt,takt time,takttime,tact time,taktzeit,cycle time,cycletime,launch rate,"
    "takt süresi,çevrim süresi,tempo takt,tempo de ciclo,tiempo de ciclo,tiempo takt,temps de cycle,zykluszeit,"
    "节拍,节拍时间,生产节拍,タクト,タクトタイム,サイクルタイム,택트,택트타임,택트 타임,사이클타임,زمان سیکل",
    conveyor_speed="speed,line speed,belt speed,bandgeschwindigkeit,geschwindigkeit,vitesse,velocidad,velocidade,"
    "hız,bant hızı,线速,速度,ライン速度,속도,라인 속도",
    utility_cost="utility work cost,overload cost",
    idle_cost="idle time cost",
    confidence="confidence level",
    variance_ratio="",
    horizon="",
    distribution="",
    reduce_demand="",
    ongoing="",
    frozen_excused="",
    late_weight="",
    early_cost="",
    gaps="spare gaps",
    objective="",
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
COLUMNS = vocabulary(
    model=MODEL_WORDS,
    demand="demands,quantity,qty,units,count,volume,menge,bedarf,anzahl,quantité,cantidad,تقاضا",
    earliest="earliest position",
    latest="latest position",
    orders="order,order id,order ids",
    note="notes,comment,comments,description,remark,remarks",
)
DELIVERY_COLUMNS = vocabulary(
    arrival="at,arrives,arrives at,arrival date,arrival time,eta,delivery,delivery time,delivered at,available from,"
    "receipt date,ankunft,anlieferung,wareneingang,arrivée,llegada,chegada",
    date="day,when,position,datum,fecha,data",
    time="time of day,uhrzeit,zeit,heure,hora",
    part="parts,supply,feature,component,teil,bauteil",
)
SHIFT_COLUMNS = vocabulary(
    shift="shifts,name,schicht,équipe,turno,vardiya,班次,シフト",
    day="days,weekday,weekdays,date,datum,tag,jour,fecha,data,日期,日付",
    start="starts,from,begin,begins,von,beginn,début,inicio,开始,開始",
    end="ends,to,until,finish,bis,ende,fin,fim,结束,終了",
    demand="units,quantity,qty",
    **{"break": "breaks,pause,lunch"},
)
DELIVERIES = vocabulary(delivery="deliveries")
STATION_ROWS = vocabulary(
    length="lengths,station length,station lengths,länge,stationslänge,longueur,longitud,طول,comprimento,uzunluk,"
    "长度,工位长度,長度,長さ,工程長,길이",
    utility_cost="",
    idle_cost="",
    operators="workers,number of operators,no of operators,number of workers,no of workers,headcount,manning,crew size,"
    "werker,anzahl werker,anzahl mitarbeiter,opérateurs,operarios,operadores,人数,作業者数,인원",
)
TOTALS = vocabulary(
    total="totals,grand total,sum,subtotal,sub total,summe,gesamt,gesamtsumme,zwischensumme,insgesamt,ergebnis,"
    "gesamtergebnis,somme,sous total,total général,suma,soma,total geral,total general,toplam,genel toplam,ara toplam,"
    "result,overall result,totaal,totale,totalt,i alt,razem,ogółem,celkem,összesen,yhteensä,итого,всего,"
    "合计,总计,小计,合計,総計,小計,計,합계,총계,소계,계,جمع,جمع کل,مجموع"
)
AVERAGES = vocabulary(
    average="avg,mean,weighted average,mittelwert,durchschnitt,moyenne,media,média,ortalama,średnia,平均,평균"
)
YES = {
    "true",
    "yes",
    "y",
    "x",
    "1",
    "wahr",
    "ja",
    "vrai",
    "oui",
    "sim",
    "sí",
    "evet",
    "是",
    "有",
    "はい",
    "○",
    "예",
    "✓",
}
NO = {"false", "no", "n", "0", "falsch", "nein", "faux", "non", "não", "hayır", "否", "无", "無", "いいえ", "아니오"}
CLOSED = vocabulary(
    closed="complete,completed,technically completed,finished,done,delivered,shipped,built,cancel,cancelled,canceled,"
    "deleted,ended,reported as finished,complete no charges,"
    "void,abgeschlossen,erledigt,storniert,geliefert,gelöscht,clôturé,terminé,annulé,livré,cerrado,cerrada,terminado,"
    "cancelado,cancelada,entregado,fechado,concluído,encerrado,kapalı,tamamlandı,iptal,已完成,已关闭,已取消,完成,关闭,"
    "完了,取消,완료,취소,마감,on hold,hold,held,stopped,blocked,suspended,gesperrt,bloqué,bloqueado"
)
OPEN = vocabulary(
    open="new,created,planned,firm,firmed,firm planned,scheduled,approved,confirmed,released,ready,active,pending,"
    "not started,started,progress,in progress,in process,in production,wip,offen,freigegeben"
)
# SAP lists several in one cell. Those for an order that is only partly done, such as PDLV, are not among them.
CLOSED_CODES = {"TECO", "CLSD", "DLV", "CNF", "DLFL", "DLT", "TABG", "ABGS", "GLFT", "RÜCK", "LÖVM", "LÖKZ"}
# As the last word over a column of yes and no.
_CLOSES = {"block", "deletion", "loschvormerkung", "loekz", "rejected", "inactive", "scrapped", "paused", "exclude"}
_OPENS = {"active", "open", "released", "approved", "freigegeben", "build"}
_OF_A_FLAG = {"flag", "indicator", "status", "y", "n", "yn"}
# What lateness costs, beside the 1 of a usual order.
URGENCY = {"low": 0.5, "normal": 1, "medium": 1, "high": 3, "urgent": 10, "rush": 10, "critical": 10}
DASHES = {"-", "–", "—", "−"}


def spread_column(header: str) -> tuple[str, str] | None:
    """The station that a column gives the spread of, and whether as `std_dev` or `variance`."""
    found = _SPREAD.fullmatch(header) if len(header) < 1500 else None
    return (found["station"], "variance" if found["variance"] else "std_dev") if found else None


def feature_column(header: str) -> tuple[str, bool] | None:
    """The feature that a column holds, and whether it is marked as numeric."""
    found = _FEATURE.fullmatch(header)
    return (found["name"], bool(found["numeric"])) if found else None


def has_total_word(plain: str) -> bool:
    """As in a pivot table's `Alder Total`."""
    return any(part in TOTALS for part in plain.split()) or plain in TOTALS or plain.endswith(("计", "計", "계"))


def is_closed(status: str) -> bool:
    return word(status) in CLOSED or not CLOSED_CODES.isdisjoint(status.split())


def is_open(status: str) -> bool:
    return word(status) in OPEN or word(status.partition(" ")[0]) in ("rel", "crtd", "frei")


def are_flags(texts: Iterable[str]) -> bool:
    marks = {text.casefold() for text in texts if text and text not in DASHES}
    return bool(marks) and marks <= YES | NO


def closing_marks(header: str) -> set[str]:
    """Which cells close an order under a header such as `JobHeld`, `Active` or `Not released`. It may not say."""
    words = [one for one in re.findall(r"\w+", word(spaced(header))) if one not in _OF_A_FLAG] or [""]
    closes = is_closed(header) or words[-1] in CLOSED or words[-1] in _CLOSES
    if not (closes or words[-1] in _OPENS):
        return set()
    return YES if closes != ("not" in words or "nicht" in words) else NO | DASHES | {""}


def is_from_to(text: str) -> bool:
    """As the corner of a changeover matrix."""
    return bool(_FROM_TO.fullmatch(_UNIT.sub("", text[:100].lower())))


@lru_cache(1024)
def change_named(heading: str) -> str | None:
    """Whether a title or a header speaks of the `gaps`, the `cost` or the `time` of a change."""
    return next((name for name, words in _OF_A_CHANGE.items() if re.search(words, folded(heading[:250]))), None)


def spaced(header: str) -> str:
    """`StartTime` and `OrderID` as two words."""
    return re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", header)


def is_about_all_times(title: str) -> bool:
    """Whether it says no more than `Times` or `All times`."""
    return is_about_times(title) and bool(re.fullmatch(r"(alle? )?\w+( are)?", word(title)))


def is_about_times(title: str) -> bool:
    return bool(
        re.search(
            r"\b(times?|durations?|zeit(en)?|temps|tiempos?|tempos?|sure(ler)?)\b|时间|工时|時間|시간", word(title)
        )
    )
