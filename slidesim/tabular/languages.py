"""The words of record headers in eight other languages, turned into English.

They are Spanish, Portuguese, Italian, French, German, Turkish, Chinese and Japanese. Only what
says something about the numbers is translated, so that one set of rules can read it.
"""

import re
import unicodedata
from functools import lru_cache

_OF = r"[ _](?:de l'|dell'|d'|(?:de|di|do|da|del|dei|des|du|der|dos|das)[ _](?:l[aeo]s?[ _])?)?"
_SAMPLING = r"(?:muestreo|amostragem|campionamento|echantillonn?age|ad?cq?uisi\w+|aquisicao)"
_TIME = r"(?:tiempo|tempo|temps)"
_POINTS = r"(?:puntos|muestras|datos|valores|pontos|amostras|dados|punti|campioni|dati|valori)"

# The English, then the words in Latin letters without their accents, then those in Han and kana.
# At one place in a text the first entry that fits wins, so a phrase comes before its words.
_WORDS = (
    (
        "sampling rate",
        rf"(?:fre[cq]uen[cz]\w+|tasa|taxa|velocidad|razon|cadence|taux|vitesse){_OF}{_SAMPLING}"
        r"|(?:abtast|mess|sampl(?:e|ing)-?)(?:rate|frequenz)"
        r"|ornek(?:leme)? (?:frekans|hiz|oran|sik)\w*",
        "[采採取抽][样樣](?:频率|頻率|率|速率|速度)|(?:サンプリング|標本化|サンプル)(?:周波数|レート|速度)",
    ),
    (
        "time step",
        rf"(?:intervall?[oe]|pas(?:s?o)?|increment[oe]?|period[oe]|delta){_OF}"
        rf"(?:{_SAMPLING}|{_TIME}|tempor(?:al|ale|el))"
        r"|zeit(?:schritt(?:weite)?|intervall|inkrement|abstand)|schrittweite"
        r"|(?:abtast|mess)(?:intervall|zeit|periode|schritt)"
        r"|(?:zaman|ornek(?:leme)?) (?:adim|arali|artim|artis|periyo)\w*",
        "(?:[时時][间間]|[采採取抽][样樣](?:[时時][间間])?)(?:[间間]隔|步[长長]|步距|[周週]期|增量)"
        "|(?:時間|サンプリング(?:時間)?|標本化|データ|サンプル)(?:刻み幅?|きざみ|間隔|周期|ステップ|増分)"
        "|刻み時間",
    ),
    (
        "number of points",
        rf"(?:numero|nombre|cantidad|no?\.?°?)(?: total)?{_OF}"
        rf"(?:{_POINTS}|points|echantillons|valeurs)"
        r"|anzahl (?:der )?(?:mess|daten|abtast)?(?:werte|punkte)|(?:veri|nokta|ornek) sayisi",
        "(?:数据|[采採][样樣]|資料)?[点點][数數]|データ[点個]?数|サンプル数",
    ),
    (
        "scale factor",
        rf"(?:fac?t+ore?|facteur){_OF}(?:e?scala|echelle)|skal\w+faktor"
        r"|olcek (?:fakt|carp|kats)\w+",
        "(?:比例|缩放|放大|调幅)(?:系数|因子)|倍率|スケールファクター?",
    ),
    (
        "samples per second",
        r"(?:muestras|amostras|campioni|echantillons|(?:mess|abtast)?werte|ornek)"
        r"(?: (?:por|per|al|par|pro) | ?/ ?)(?:se[gck]\w*|sn|s|saniye)",
        "(?:[点點次回]|サンプル)[/每毎]秒",
    ),
    (
        "sampled",
        r"muestread\w+|amostrad\w+|campionat\w+|echantillonnee?s?|abgetastet|muestreo|amostragem"
        r"|campionamento|echantillonnage|abtastung|ornekleme",
        "[采採取][样樣]|サンプリング",
    ),
    ("g", r"erdbeschleunigung", r"重力加速度(?: ?g| ?\(g\))?"),
    (
        "acceleration",
        r"ac+eleraci\w+|acelerac\w+|accelerazion[ei]|\w*beschleunigung\w*|ivme\w*|hizlanma",
        "加速度",
    ),
    (
        "displacement",
        r"desplazamientos?|deslocamentos?|spostament[oi]|deplacements?|\w*verschiebung\w*|weg"
        r"|auslenkung|yer ?degis\w+|deplasman\w*",
        "位移|変位|變位",
    ),
    ("velocity", r"vitesses?|\w*geschwindigkeit\w*|hiz(?:i|lari?)?", "速度"),
    ("spectrum", r"espectr\w+|spettr\w+|\w*spektr\w+", "反[应應][谱譜]|スペクトル"),
    ("period", r"period[oe]|periyot", "[周週]期"),
    ("frequency", r"fre[cq]uen(?:cia|za|ce|z)|frekans", "频率|頻率|周波数|振動数"),
    (
        "peak",
        r"pico|picco|pic|crete|spitze\w*|hochst\w*|massim[aoi]|maks\w*|tepe|pik|en buyuk",
        "峰值|最大[值値]?|最小[值値]?|ピーク",
    ),
    ("range", r"rango|faixa|plage|fondo ?scala|pleine echelle|messbereich", "量程|レンジ"),
    ("converted", r"umgerechnet|ursprunglich\w*|donusturul\w+", "换算|转换|変換|換算"),
    (
        "tenths",
        r"(?:dec|centes|miles|milles)im[aoi]s?|(?:dix|cent|mill)iemes?|(?:zehn|hunderts|tausends)tel"
        r"|(?:on|yuz|bin)de bir",
        "[十百千]分[之の]",
    ),
    ("original", r"origin(?:ale|ari[ao]|e)|orijinal", "原始|元の"),
    ("filter", r"filtr\w+|suzgec\w*", "滤波|濾波|フィルター?"),
    ("duration", r"\w*dauer|suresi", "持[续續][时時][间間]|持[时時]|継続時間|[总總]?[时時][长長]"),
    ("every", r"cada|ogni|toutes les|alle", ""),
    (
        "units",
        rf"(?:unidade?s?|unita|unites?)(?:{_OF}(?:medida|misura|mesure))?|(?:mass|mess)?einheit(?:en)?"
        r"|birim(?:i|leri?)?",
        "[单單単]位(?:[为為是は])?",
    ),
    (
        "values",
        r"valor(?:es|i|e)?|valeurs?|(?:mess)?werte|degerler\w*|datos|dados|dati|donnees|daten|veri(?:ler)?",
        "数据|数值|數據|データ",
    ),
    ("time", rf"{_TIME}|zeit|zaman|sure|[Вв]ремя|ВРЕМЯ", "[时時][间間刻]|経過時間"),
    ("step", r"pas+o|pas|schritt|adim|intervall?[oe]?", "步[长長]|[间間]隔|刻み|ステップ"),
    ("point", r"punto|ponto|punkt|nokta|muestra|amostra|campione|indice|sira", "序号|番号"),
    ("component", r"componente|composante|komponente|bilesen|canale?|kanal", "成分|分量"),
    ("ms", r"mill?i(?:s?segundos?|second[ei]s?|sekunden?|saniye)|mseg|msn", "毫秒|ミリ秒"),
    ("s2", r"quadratsekunden?", ""),
    ("s", r"segundos?|segs?|second[eio]s?|sekunden?|sek|saniye|sn", "秒"),
    ("cm", r"(?:centimetr[oi]s?|zentimetern?|santimetre)", "厘米|公分|センチメートル"),
    ("mm", r"mill?imetr[oi]s?", "毫米|ミリメートル"),
    ("m", r"metr[oi]s?|metern", "米|公尺|メートル"),
    ("per", r"por|par|pro|al(?= second)", "[每毎]"),
    ("squared", r"(?:al |ao |au |zum )?(?:[cq]uadra[dt]o?|carree?)|kare", ""),
    ("gal", r"gales", "ガル|伽"),
    ("Hz", r"hertz|hercios", "赫兹|ヘルツ"),
    ("in", r"en|em", ""),
)
_PLAIN_FORMS = str.maketrans(
    {"ı": "i", "ß": "ss", "’": "'", "。": ";", "、": ";", "【": "[", "】": "]"}
)
_EACH_SECOND = r"(?i)(?:saniyede|[每毎]秒) ?(\d+) ?(?:ornek\w*|veri|[个個]?[点點次回]|サンプル)"
_LATIN = rf"(?ai)(?<![a-z])(?:{'|'.join(f'({latin})' for _, latin, _ in _WORDS)})(?![a-z])"
_HAN = "|".join(f"({han or '(?!)'})" for _, _, han in _WORDS)


@lru_cache(maxsize=1024)  # several rules ask about each line
def in_english(text: str) -> str:
    """The text with the known words in English, and with no accents or full-width forms."""
    if not text.isascii():
        bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", bare).translate(_PLAIN_FORMS)
        text = re.sub("(?:二次方|平方)秒|秒的?平方", "秒2", text)
    text = re.sub(_EACH_SECOND, r" \1 sps ", text)
    # These languages put the unit before the word that marks it.
    text = re.sub(
        r"(?i)(?<!\S)(\S+) (?:cinsinden|biriminde)\w*|以 ?(\S{1,12}) ?[为為][单單]位",
        r"in \1\2",
        text,
    )
    text = re.sub(_LATIN, _english, text)
    if max(text, default="") >= "\u3040":  # slow to compile, so only where it is needed
        text = re.sub(_HAN, lambda found: f" {_english(found)} ", text)
    return re.sub(" +", " ", text).strip()


def _english(found: re.Match[str]) -> str:
    return _WORDS[(found.lastindex or 1) - 1][0]
