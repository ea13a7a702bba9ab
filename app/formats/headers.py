"""What a column's header means, in the words of ERP, MES and planners' own files."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.formats.words import COLUMNS, STATION_ROWS, spaced, vocabulary, word

# How sure a meaning is. Where two columns have the same one, the surer takes it.
# LOOSE is by one of a header's words, and KNOWN by names that other tables have too.
GIVEN, OWN, USUAL, DERIVED, VAGUE, LOOSE, KNOWN = range(7)

_USUAL = STATION_ROWS | vocabulary(
    model="material,matnr,part,sku,article,artikel,erzeugnis,variante,materialnummer,artikelnummer,sachnummer,"
    "produit,référence,producto,artículo,produto,artigo,malzeme,ürün,stok kodu,کالا,محصول,"
    "型号,车型,产品,物料,机型,品名,料号,型號,產品,品番,品目,機種,車種,型式,製品,モデル,모델,품목,품번,제품,차종,"
    "기종,자재",
    demand="order quantity,order qty,planned quantity,planned qty,plan qty,target quantity,total order quantity,pcs,"
    "pieces,lot size,auftragsmenge,sollmenge,stückzahl,stück,losgröße,qté,demande,demanda,cant,quantidade,qtd,qtde,"
    "miktar,adet,talep,sipariş miktarı,تعداد,مقدار,数量,需求,需求量,订单数量,计划数量,數量,台数,個数,需要,"
    "生産数,計画数,"
    "수량,수요,주문수량,계획수량,생산수량",
    order="orders,production order,prod order,work order,sales order,shop order,customer order,planned order,"
    "manufacturing order,job,wo,aufnr,auftrag,auftragsnummer,auftragsnr,fertigungsauftrag,kundenauftrag,commande,ordre,"
    "ordre de fabrication,pedido,orden,orden de producción,orden de fabricación,ordem,ordem de produção,encomenda,"
    "sipariş,iş emri,üretim emri,سفارش,订单,工单,生产订单,訂單,工單,注文,受注,オーダー,オーダ,製造指図,指図,"
    "製番,주문,오더,수주,작업지시",
    serial="serial number,vin,chassis,unit id,unit no,unit number,seriennummer,fahrgestellnummer,numéro de série,"
    "número de serie,seri no,序列号,车架号,シリアル,製造番号,일련번호,시리얼,cycle no,cycle,observation,sample,"
    "run,trial",
    due="due date,due time,due position,deadline,delivery date,ship date,required date,requested date,need date,"
    "promised date,finish date,basic finish date,basic finish,termin,liefertermin,endtermin,eckendtermin,fällig,"
    "fälligkeit,échéance,date de livraison,délai,fecha de entrega,vencimiento,data de entrega,prazo,teslim tarihi,"
    "termin tarihi,تاریخ تحویل,交期,交货期,交货日期,交付日期,納期,納入日,납기,납기일,납기일자",
    order_line="line no,line nr,line number,line item,order line no,posnr,pos nr,positionsnummer",
    late_cost="",
    early_cost="",
    station="stations,workstation,work station,work centre,work center,workcenter,workcentre,workplace,work place,"
    "arbpl,arbeitsplatz,arbeitsstation,poste,poste de travail,estación,puesto,puesto de trabajo,centro de trabajo,"
    "estação,posto,posto de trabalho,centro de trabalho,istasyon,iş istasyonu,iş merkezi,ایستگاه,"
    "工位,工作中心,工站,工作站,工程,ステーション,作業区,공정,작업장,스테이션",
    operation="operations,op,task,step,activity,element,work element,job element,operation description,"
    "operation short text,task description,vornr,vorgang,arbeitsgang,arbeitsschritt,tätigkeit,opération,tâche,"
    "operación,tarea,actividad,operação,tarefa,atividade,operasyon,işlem,görev,عملیات,فعالیت,"
    "工序,作业,作业内容,工步,作業,作業内容,要素作業,작업,작업내용,요소작업",
    time="standard time,std time,run time,operation time,task time,work content,processing time,process time,"
    "cycle time,duration,seconds,minutes,hours,measured time,observed time,actual time,measurement,mean time,"
    "average time,"
    "vorgabezeit,bearbeitungszeit,dauer,durée,temps standard,duración,tiempo estándar,duração,tempo padrão,süre,"
    "standart süre,işlem süresi,工时,标准工时,作业时间,工時,標準時間,作業時間,工数,표준시간,작업시간,공수",
    start="start time,started,started at,begin,start timestamp,startzeit,beginn,début,inicio,hora de inicio,başlangıç,"
    "开始,开始时间,開始,開始時刻,開始時間,開始日時,시작,시작시간,시작시각,شروع",
    end="end time,ended,ended at,finish,finish time,finished,finished at,stop,stop time,completed,end timestamp,"
    "endzeit,ende,fin,hora de fin,fim,término,bitiş,结束,结束时间,終了,終了時刻,終了時間,終了日時,종료,종료시간,"
    "종료시각,پایان",
    std_dev="std,sd,stdev,st dev,standard deviation,sigma,σ,standardabweichung,desvio padrão,标准差,標準偏差,표준편차",
    variance="",
    unit="uom,time unit,unit of measure,einheit,zeiteinheit,unité,unidad,unidade,birim,单位,単位,단위",
    note="bemerkung,beschreibung,bezeichnung,descripción,descrição,açıklama,备注,備考,비고",
    delivered="built,produced,shipped,confirmed yield,yield quantity,reported as finished,"
    "good quantity,good qty,goods receipt quantity,gr quantity,gr qty,geliefert,"
    "gelieferte menge,liefermenge,gutmenge,we menge,已交数量,完成数量,完工数量,納入済数量,完成数,완료수량,납품수량",
    base_quantity="base qty,basismenge,bmsch,quantité de base,基本数量",
    status="state,cancelled,canceled,closed,on hold,hold,blocked,deleted,deletion flag,löschvormerkung,"
    "system status,order status,production status,wo status,job status,work order status,systemstatus,"
    "auftragsstatus,statut,estado,situação,durum,状态,订单状态,状態,ステータス,상태",
    line="production line,assembly line,prod line,linie,fertigungslinie,produktionslinie,ligne,línea,linha,hat,plant,"
    "werk,site,factory,usine,planta,产线,生产线,工厂,ライン,工場,라인,공장",
    # Figures under these are no times.
    code="id,no,nr,number,row,seq,sequence,position,priority,customer,colour,color,colour code,color code,farbe,"
    "couleur,cor,renk,颜色,色,カラー,색상,رنگ,price,cost,value,revenue,margin,weight,year,month,week,shift,stock,scrap,"
    "share,warehouse,location,batch,lead time,downtime,factor,capacity,"
    "preis,kosten,gewicht,prix,poids,precio,preço,peso,fiyat",
)
_RUN_TOGETHER = {name.replace(" ", ""): meaning for name, meaning in _USUAL.items()}  # as in `duedate`
_VAGUE = vocabulary(
    model="item,type,typ,tipo,tip,style,family",
    time="zeit,temps,tiempo,tempo,zaman,زمان,时间,時間,시간,mean,average",
) | dict.fromkeys(("process", "resource", "machine", "operator"), "station")
PLAIN_DEMAND = "demand without orders"

_NAMING = r"no|nr|num|number|id|code|name|seq|sequence|nummer|kodu|numarasi|adi"
_SUFFIX = re.compile(rf"(.+?)(?: (?:{_NAMING})| ?(?:nummer|编号|编码|代码|名称|号|號|コード|番号|名|코드|번호|명|no))")
_PREFIX = re.compile(r"(?:n|no|numero|codigo|code|nom|nome|nombre|شماره|کد) (?:d[aeou] |del |d')?(.+)")
_SAMPLE = re.compile(r"(?:obs|observation|cycle|trial|run|sample|reading|time|measurement|messung|t) ?(?:no )?\d+")
NAMING = ("model", "order", "serial", "station", "operation")  # the meanings of columns that name a row

# Words that leave a figure what it is.
QUALIFIERS = set(
    vocabulary(
        daily="weekly,monthly,today,todays,planned,plan,required,requested,ordered,confirmed,forecast,target,total,net,"
        "open,remaining,outstanding,actual,observed,measured,estimated,est,standard,std,average,avg,mean,manual,"
        "production,customer,work,labour,labor,per,of,unit,piece,each,soll,ist,geplante,diaria,semanal,journalière"
    )
)
_QUANTITY = re.compile(
    r"\b(demand[ae]?|quantity|qty|quantite|cantidad|quantidade|miktar)\b|(menge|bedarf)\b|数量|需求|수량"
)
_DELIVERED = re.compile(r"\b(delivered|shipped|built|produced|completed|done|received|livree|entregada|entregue)\b")
_STILL_OPEN = re.compile(
    r"\b(open|remain\w*|outstanding|balance|un(delivered|shipped|built)|back ?order\w*|not|to|"
    r"offene?|rest\w*|pendiente)\b"
)
_TO_MAKE = re.compile(r"\bto (manufacture|produce|make)\b")
_STATUS = re.compile(r"\b(status|state|statut|estado)\b")
_OF_SOMETHING_ELSE = re.compile("material|part|component|kit|stock|avail|pay|credit|invoic|bill|qual|insp|approv|draw")
_BY_LAST_WORD = vocabulary(
    model="product,sku",
    order="",
    station="workstation",
    operation="step,task",
    operators="workers",
)
_BY_ANY_WORD = vocabulary(due="deadline", time="duration,dauer,durée,duración,duração,temps,tiempo,tempo")


class Meaning(NamedTuple):
    name: str
    rank: int
    role: str = ""  # as the user named it


@lru_cache(8192)
def meaning_of(header: str) -> Meaning | None:
    """Of a header without its unit: by all of it, by what it numbers, by its main words, or else by one of them."""
    if found := _whole(word(header)) or _whole(word(spaced(header))):
        return found
    plain = word(spaced(header))
    if _STATUS.search(plain) and not _OF_SOMETHING_ELSE.search(plain):
        return Meaning("status", LOOSE)
    if _SAMPLE.fullmatch(plain):
        return Meaning("sample", DERIVED)
    if named := _SUFFIX.fullmatch(plain) or _PREFIX.fullmatch(plain):
        base = meaning_of(named[1])
        if base and base.name in (*NAMING, "line"):
            return Meaning(base.name, LOOSE if base.rank == LOOSE else DERIVED)
        return Meaning("code", VAGUE)
    main = _whole(" ".join(one for one in plain.split() if one not in QUALIFIERS))
    if main and main.name in ("demand", "time", "due", "start", "end", "length", "operators"):
        return Meaning(main.name, DERIVED)
    return Meaning(name, LOOSE) if (name := _by_one_word(plain)) else None


def _whole(plain: str) -> Meaning | None:
    if (own := COLUMNS.get(plain)) or plain == PLAIN_DEMAND:
        return Meaning({"orders": "order", None: "demand"}.get(own, own or ""), OWN)
    if plain in _VAGUE:
        return Meaning(_VAGUE[plain], VAGUE)
    return Meaning(name, USUAL) if (name := _USUAL.get(plain) or _RUN_TOGETHER.get(plain)) else None


def _by_one_word(plain: str) -> str | None:
    words = plain.split() or [""]
    is_count = _QUANTITY.search(plain) or not {"units", "pcs", "pieces"}.isdisjoint(words)
    if plain.endswith("code") or "code" in (_USUAL.get(words[-1]), is_count and _USUAL.get(words[0])):
        return "code"
    if is_count and _DELIVERED.search(plain) and not _STILL_OPEN.search(plain):
        return "delivered"
    if (ending := _whole(" ".join(words[-2:]))) and ending.name != "line":
        return ending.name
    if _QUANTITY.search(plain):
        return "demand"
    return next(filter(None, map(_BY_ANY_WORD.get, words)), None) or _BY_LAST_WORD.get(words[-1])


def is_id(header: str) -> bool:
    """Whether a header says that its column numbers things."""
    plain = word(spaced(header))
    return bool(re.fullmatch(_NAMING, plain) or _SUFFIX.fullmatch(plain) or _PREFIX.fullmatch(plain))


def may_number_orders(header: str) -> bool:
    """Whether a header says only that its column numbers something: `Nalog ID` does, `Customer ID` does not."""
    rest = " ".join(one for one in word(spaced(header)).split() if not re.fullmatch(_NAMING, one))
    return rest == "reference" or not (meaning := meaning_of(rest)) or (meaning == ("code", VAGUE) and is_id(rest))


def is_still_open(header: str, *, beside_delivered: bool) -> bool:
    """Whether a quantity is already net of what was delivered. Beside that, one `to produce` is the whole order."""
    plain = word(spaced(header))
    return bool(_STILL_OPEN.search(_TO_MAKE.sub("", plain) if beside_delivered else plain))
