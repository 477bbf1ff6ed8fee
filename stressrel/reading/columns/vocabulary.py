"""Words that tell whether a column without a role could matter, in several languages.

The first half judges a header: `operator` is harmless, and `failure mode` may hold a status. The
second half judges a cell: `runout` means that the unit survived. A word is never taken to be
harmless merely because it is not listed here.
"""

import re

from stressrel.reading import names
from stressrel.reading.names import plain, word_set

# These make a column harmless, whatever other words go with them.
HARMLESS_WORDS = word_set(
    "id uuid serial sn barcode date timestamp operator technician tester inspector analyst "
    "engineer initials temperature temp ambient humidity rh pressure voltage speed diameter dia "
    "width thickness length height depth area mass density modulus strain elongation lsl usl "
    "nominal datum prufer bediener temperatur feuchte durchmesser breite dicke lange operateur "
    "humidite diametre largeur epaisseur longueur fecha operador temperatura humedad diametro "
    "espesor operatore umidita umidade дата оператор температура 日期 温度 操作员 编号 日付 担当者"
)
# Two of the harmless words may also name what a unit has to withstand.
LOAD_WORDS = word_set("pressure voltage")
COMMENT_WORDS = word_set(
    "comment comments note notes remark remarks observation observations description memo "
    "bemerkung bemerkungen kommentar anmerkung notiz commentaire commentaires remarque remarques "
    "comentario comentarios observaciones nota notas observacoes commento opmerking "
    "примечание комментарий 备注 備考"
)
# These make a column harmless only without other words: `lot` is, but `lot size` may be a count.
CONTEXT_WORDS = (names.BOOKKEEPING_WORDS | names.SAMPLE_WORDS | COMMENT_WORDS) | word_set(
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


# The words in cells.

FAILED = word_set(
    "fail failed failure event exact observed broken broke dead died fracture fractured rupture "
    "ruptured bruch gebrochen ausfall ausgefallen rompu casse defaillance defaillant fallo falla "
    "falha rotura roto rottura rotto guasto breuk отказ разрушение 失效 断裂 故障 破断"
)
# How a unit fails.
MODES = word_set(
    "crack cracked cracking wear worn fatigue corrosion shear tension tensile compression bending "
    "buckling yield brittle ductile delamination leak burst tear creep pitting spalling short "
    "overload adhesive cohesive mixed splitting crushing pullout riss verschleiss fissure usure "
    "grip gauge middle edge weld"
)
_SURVIVED = (
    r"(right )?censored|suspended|suspension|survived|survivor|alive|run ?outs?|unbroken|unfailed|"
    r"intact|dnf|(no|not|did not|didn t|without) (fail(ed|ure)?|break|broken|fractured?|rupture)|"
    r"still (running|working|alive|intact)|zensiert|durchl(a|ae)ufer|uberlebt|"
    r"(kein|ohne) (bruch|ausfall)|nicht (gebrochen|ausgefallen)|censuree?|suspendue?|non rompue?|"
    r"censurad[oa]|suspendid[oa]|suspens[oa]|(sin|sem) (fall[oa]|falha|rotura)|censurat[oa]|"
    r"sospes[oa]|non rott[oa]|gecensureerd|цензурировано|删失|截尾|未失效|未断裂?|打ち切り|未破断"
)
# These suggest that a test was stopped before the unit failed, but do not prove it.
_UNSURE = (
    r"\b(cens|zens|cenz|susp|surviv|sobreviv|withdr|remov|stop|abort|terminat|interr|discontinu|"
    r"abgebr|abbruch|arret|intakt|intatt|unfinish|incomplete|ongoing|running|in service|lost|held|"
    r"withst|pass(ed)?\b|still\b|end of|test end|timed? ?out|at least|exceed|"
    r"taken (off|out)|the end|undamaged|no (crack|damage)|in use|lasted|outlast|цензур)"
)
# These suggest that the true value lies below the number that is written.
_LIMIT = (
    r"\b(left|interval) censor|^(left|interval)$|"
    r"\b(nd|n d|bdl|lod|loq|non ?detects?|not detected)\b|"
    r"\b(detection|below|less than|nachweisgrenze)\b|"
    r"\b(failed|broke) (before|between)|found (failed|broken)"
)
# What is written down about the testing, and not about how it ended.
_ROUTINE = (
    r"\b(check|verif|calibr|recalibr|retest|re test|repeat|remeasur|photo|see\b|by\b|new\b|"
    r"operator|shift|morning|afternoon|night|humid|scratch|label|clean|batch|lot\b|rig\b|"
    r"as received)"
)


def is_survival(cell: str) -> bool:
    """Tell whether a cell says that the unit did not fail, and nothing else."""
    return bool(re.fullmatch(_SURVIVED, plain(cell)))


def mentions_survival(cell: str) -> bool:
    return bool(re.search(rf"\b({_SURVIVED})\b", plain(cell)))


def hints_at_survival(cell: str) -> bool:
    return mentions_survival(cell) or bool(re.search(_UNSURE, plain(cell)))


def mentions_limit(cell: str) -> bool:
    """Tell whether a cell suggests that the value lies below the number written."""
    return cell.startswith(("<", "≤")) or bool(re.search(_LIMIT, plain(cell)))


def is_failure(cell: str) -> bool:
    words = set(plain(cell).split())
    return bool(words) and words <= FAILED | MODES


def is_approval(cell: str) -> bool:
    return bool(re.search(r"\b(ok|good|fine|normal|nominal|none)\b", plain(cell)))


def is_routine(cell: str) -> bool:
    return bool(re.search(_ROUTINE, plain(cell)))
