"""What the header of a column without a role says that it is about."""

import re

from stressrel.reading import names
from stressrel.reading.names import word_set

# These make a column harmless, whatever other words go with them.
HARMLESS_WORDS = word_set(
    "id uuid serial sn barcode date timestamp operator technician tester inspector analyst "
    "engineer initials temperature temp ambient humidity rh pressure voltage speed diameter dia "
    "width thickness length height depth area mass density modulus strain elongation lsl usl "
    "nominal datum prufer bediener temperatur feuchte durchmesser breite dicke lange operateur "
    "humidite diametre largeur epaisseur longueur fecha operador temperatura humedad diametro "
    "espesor operatore umidita umidade дата оператор температура 日期 温度 操作员 编号 日付 担当者"
)
# Of those, these may also be what a unit has to withstand.
LOAD_WORDS = word_set("pressure voltage")
COMMENT_WORDS = word_set(
    "comment comments note notes remark remarks observation observations description memo "
    "bemerkung bemerkungen kommentar anmerkung notiz commentaire commentaires remarque remarques "
    "comentario comentarios observaciones nota notas observacoes commento opmerking "
    "примечание комментарий 备注 備考"
)
# These do so only by themselves: a lot is harmless, a lot size is not.
CONTEXT_WORDS = (names.BYSTANDER_WORDS | names.SAMPLE_WORDS | COMMENT_WORDS) | word_set(
    "rank part machine rig station lab laboratory site location position supplier vendor "
    "manufacturer material alloy grade shift colour color orientation direction heat coupon "
    "device model sex day month by probe probennummer nummer charge los maschine werkstoff "
    "eprouvette echantillon muestra probeta lote maquina campione provino lotto amostra"
)
JOINING_WORDS = word_set("test tested number numero of")
# These say that a column tells how a test ended, but not in which code.
CENSORING_WORDS = word_set("cens censor censoring cnsr zensur zensierung")
OUTCOME_WORDS = (CENSORING_WORDS | names.DETAIL_WORDS["status"]) | word_set(
    "censored suspended suspension removed removal mode cause reason result qualifier "
    "ausfallart ergebnis befund zustand etat resultat statut estado resultado modo esito stato"
)
LIMIT_WORDS = word_set("detect detected nondetect nd bdl lod loq below left")
_TIME_UNIT = re.compile(r"m?s|sec|min|h|hrs?|d|km")
_OTHER_UNIT = re.compile(r"\w+/\w+|\w+[23]|°\w|[kmμ]?(hz|m|a|w|j|nm|bar)|rpm|lbf?|in|k")


def _words(name: str) -> set[str]:
    return {names.plain(word) for word in names.words_of(name) if not word.isdecimal()}


def is_harmless(name: str) -> bool:
    words = _words(name) - JOINING_WORDS
    if says_outcome(name):
        return False
    return bool(words & HARMLESS_WORDS or (words and words <= CONTEXT_WORDS)) or (
        names.fold(name) == "name"
    )


def is_comment(name: str) -> bool:
    return bool(_words(name) & COMMENT_WORDS)


def says_outcome(name: str) -> bool:
    words = _words(name)
    return bool(words & OUTCOME_WORDS) or words == {"type"}


def says_limit(name: str) -> bool:
    return bool(_words(name) & LIMIT_WORDS)


def is_measured(name: str) -> bool:
    """Tell a unit of measurement in a header from one of counting, or other text in brackets."""
    unit = names.fold(names.unit_of(name) or "-")
    counted = unit in ("unit", "units", "pcs", "-", "y/n", "f/s", "0/1", "1/0")
    return not counted and (names.is_unit(unit) or bool(_OTHER_UNIT.fullmatch(unit)))


def is_other_quantity(name: str, time: str) -> bool:
    """Tell whether a column's unit rules out that it measures what the column of times does."""
    unit = names.fold(names.unit_of(name) or "")
    if not is_measured(name) or unit in names.TIME_UNITS or _TIME_UNIT.fullmatch(unit):
        return False
    return unit != names.fold(names.unit_of(time) or "")
