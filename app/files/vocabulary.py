"""The words of headings and labels, in Russian and English, by the idea that each carries."""

import re
from functools import lru_cache

from processing.spelling import fold, words

UNKNOWN = "?"
# A final * matches any ending.
_QUANTITIES = {
    "flow": "flow flowrate capacity подач* расход* дебит* производительност*",
    "pressure": "pressure press давл*",
    "speed": "speed rpm rotation* частот* скорост* вращени* вращ оборот* omega",
    "torque": "torque moment момент*",
    "power": "power bhp мощност* мощн",
    "temperature": "temperature temp темп температур*",
    "density": "density rho sg gravity плотност* плотн",
    "viscosity": "viscosity вязкост*",
    "vibration": "vib vibr* вибр*",
    "valve": "valve throttle задвижк* клапан*",
    "head": "head tdh напор напора напоры",
    "efficiency": "efficiency eff eta кпд",
    "current": "current currents amps amperage ток тока токи",
    "voltage": "voltage напряжени*",
    "frequency": "frequency freq supply питани* питающ*",
    "stages": "stages stg stgs impellers ступеней ступени ступ колес",
    "solids": "solids взвесь взвешенн* мехпримес* примес* квч",
    "time": "time timestamp elapsed время τ",
    "cos": "cos cosφ cosф cosphi cosfi pf",
    "indicated": "indicated indication reading показани* поверяем* калибруем*",
    "reference": "reference true эталон* образцов* действительн*",
}
_QUALIFIERS = {
    "inlet": "inlet in intake suction upstream вх вход* прием* пр вс всас* подпор подпора перед",
    "outlet": "outlet out discharge delivery downstream вых выход* вык выкид* нагн* после напорн*",
    "rise": "differential diff difference rise delta перепад* разност* дифференциальн* "
    "развиваем* δ d",
    "wellhead": "wellhead whp thp tubing усть* буферн* буф уст",
    "idle": "idle noload tare хх холост*",
    "net": "net нетто чист*",
    "useful": "useful hydraulic полезн* гидравлическ* гидр пол",
    "shaft": "shaft brake mechanical вал вала валу валов* механическ* мех",
    "consumed": "input consumed consumption absorbed потребл* потр",
    "electric": "electric* elec el active mains grid электрич* эл активн* акт сеть сети сетев*",
    "motor": "motor drive vfd двигател* электродвигател* дв двиг пэд эд привод* пч",
    "pump": "pump section esp насос* секци* эцн",
    "water": "water liquid fluid tank вод воды вода воде жидкост* ж среды бак баке перекачиваем* "
    "рассол* раствор* brine",
    "oil": "oil масл* нефт*",
    "foreign": "bearing* casing housing body air ambient room winding atmospheric barometric "
    "leak* cooling booster seal gland stator surface подшипник* подш корпус* корп воздух* возд "
    "окружающ* окр помещени* цех* обмотк* атмосферн* барометрическ* утечк* охлажд* подпорн* "
    "сальник* опор* пят* статор* затруб* annulus поверхност*",
    "stand": "stand rig bench background стенд стенда собственн* фон фонов* рамы фундамент*",
    "limit": "limit* allow* permissible tolerance spec specified specification required target "
    "set setpoint catalog* guarantee* norm норма нормы норме норм норматив* нормируем* допуст* "
    "доп допуск* предел* ту паспорт* пасп каталог* задан* зад уставк* требуем* требовани* "
    "гарантир* синхронн* synchronous",
    "deviation": "deviation dev error uncertainty std stdev sigma σ отклонени* откл погрешност* "
    "ско разброс*",
    "measured": "measured actual meas act измерен* изм измер факт фактическ* замер*",
    "reduced": "reduced corrected normalised normalized приведен* прив пересчит* пересчет*",
    "nominal": "nominal rated nom bep ном номинал*",
    "min": "min minimum from left мин минимальн* минимум от лев* наименьш*",
    "max": "max maximum to right макс максимальн* максимум до прав* наибольш*",
    "mean": "average avg mean ср сред средн*",
    "range": "range working operating диапазон* рабоч* границ* зона зоны часть област*",
    "peak": "peak pk пик пиков* амплитуд* размах*",
    "motion": "acceleration accel displacement ускорени* перемещени* смещени* виброускор* "
    "виброперемещ* вибросмещ*",
    "absolute": "abs absolute абс абсолютн*",
    "": "rate mass volume volumetric kinematic dynamic position opening open number no count of at "
    "the on for per gauge total gross value sensor meter test tested during phase line rms level "
    "velocity specific relative stage rotor calculated overall and phi a b c "
    "на в во из с по за при и у к крутящ* вращающ* ход* массов* объемн* кинематическ* динамическ* "
    "положени* открыти* число количество кол колво кр ст ступень прибор* изб* сила значени* знач "
    "датчик* манометр* испыт* фаз* линейн* скз уровень полн* общ* ротор* относительн* расчетн* "
    "величин* параметр* данные результат* характеристик* показател* values parameter* data result* "
    "стенде патрубк* трубопровод* линии содержани* φ ф",
}
QUANTITIES = frozenset(_QUANTITIES)
_IDEAS = _QUANTITIES | _QUALIFIERS
_EXACT = {fold(w): idea for idea, text in _IDEAS.items() for w in text.split() if "*" not in w}
_STEMS = {fold(w[:-1]): idea for idea, text in _IDEAS.items() for w in text.split() if "*" in w}
# A symbol means a quantity only beside a unit of its kind: N is a speed or a power.
_SYMBOLS = {
    "flow": "qg",
    "pressure": "p",
    "speed": "nω",
    "torque": "mt",
    "power": "npw",
    "temperature": "tθ",
    "density": "ρ",
    "viscosity": "νμm",
    "vibration": "v",
    "head": "h",
    "efficiency": "η",
    "current": "i",
    "voltage": "uv",
    "frequency": "f",
    "time": "t",
}
# Under a pressure the same letters mean the intake.
_REDUCED = fold("пр")
_SUBSCRIPTS = {
    "pressure": {"1": "inlet", "m1": "inlet", "2": "outlet", "m2": "outlet", "h": UNKNOWN},
    "torque": {"0": "idle", _REDUCED: "reduced"},
    "head": {_REDUCED: "reduced"},
    "power": {"0": "idle", "1": "consumed", _REDUCED: "reduced"},
    "temperature": {"o": "outlet"},
    "viscosity": {"o": "outlet"},
    "flow": {"h": "nominal", _REDUCED: "reduced"},
    "speed": {_REDUCED: "reduced"},
}
_PLAIN_SUBSCRIPT = re.compile(r"\d{0,2}|[abcixyzml]|ab|bc|ca|l\d")
_PHRASES = [
    (re.compile(re.sub("[а-я]+", lambda found: fold(found[0]), pattern)), f" {word} ")
    for pattern, word in (
        (r"(?<![^\W\d_]{2})х[.\s/]{1,2}х\b|\bno\Wload", "idle"),
        (r"\bк\.\s?п\.\s?д\b", "efficiency"),
        (r"\bпластов\w+|\breservoir|\bdownhole", "ambient"),
        (
            r"(?<!не )\b(?:выше|сверх|больше|превыш\w+|в|в\s+пределах)\s+(?:норм|допус)\w+",
            "measured",
        ),
        (r"(?<!not )\b(?:above|over|exceeds|within)\s+(?:the\s+)?limits?", "measured"),
        (r"\b(?:доп|зад)\W+(?=датч|опор|подш|точк|канал|конц|торц)", ""),
        (r"(вибр.*|vib.*)\b(?:при|на|at)\s+(?:ном|rated|nominal)\w*", r"\1"),
        (r"\bбез\s+(?:насоса|секции)|\bwithout\s+(?:the\s+|a\s+)?pump", "stand"),
        (r"\bс\s+поправкой\s+на\s+(?:потери|idle|хх|холост).*|\bcorrected\s+for\s+idle.*", "net"),
        (r"\bне\s+(?:более|менее|выше|ниже)|\bnot?\s+(?:more|less|over|above)|[≤≥<>]", "limit"),
        (r"\bза\s+вычетом.*|\bбез\s+(?:учета\s+)?(?:потерь|idle|хх|холост).*", "net"),
        (r"\b(?:less|minus)\s+(?:the\s+)?idle.*", "net"),
        (r"\bс\s+учетом\s+(?:потерь|idle|хх|холост).*", "unclear"),
        (r"\bкоэф\w*\.?\s+мощности|\bpower\s+factor", "cos"),
        (r"\bкоэф\w*\.?\s+полезного\s+действия", "efficiency"),
        (r"\bдо\s+(?=насос|секци)", "inlet"),
        (r"\bза\s+(?=насос|секци)", "outlet"),
        (r"\bокружающей\s+среды", "ambient"),
        (r"\bрабочей\s+(?=жидкост|сред)", ""),
        (r"\b(?:on|at)\s+(?:the\s+)?(?:test\s+)?(?:stand|rig|bench)|\bна\s+стенде", "during"),
        (r"\bкол-во", "count"),
        (r"\bstage\s+(?:count|qty|quantity)|\bрабочих\s+(?=колес|ступеней)", "stages"),
        (r"^z$|^[nz]\s?ст$", "stages unclear"),
        (r"\bуд(?:ельный|ел)?\W*вес\b|\bspecific\s+weight", "density"),
        (r"\bне\s+(?:должн\w+\s+)?превыша\w+|\bnot\s+(?:to\s+)?exceed\w*", "limit"),
        (r"\bp\W?(?:2|вых|out)\s*[-−–]\s*p\W?(?:1|вх|in)\b", "differential pressure"),
        (r"[∆△]", "delta"),
    )
]


def _idea(word: str) -> str | None:
    if word in _EXACT:
        return _EXACT[word]
    if (bare := word.rstrip("0123456789")) != word and len(bare) > 2:
        return _idea(bare)
    stems = (word[:length] for length in range(min(len(word), 20), 2, -1))
    return next((_STEMS[stem] for stem in stems if stem in _STEMS), None)


def _symbol(word: str, quantity: str) -> set[str] | None:
    """A letter with its subscript, as in Рвх, M0 or ΔP."""
    if word[0] in "δd" and word[1:] in ("p", "h") and quantity in ("pressure", "head"):
        return {quantity, "rise"}
    if word[0] not in _SYMBOLS.get(quantity, ""):
        return None
    subscript = word[1:]
    idea = _SUBSCRIPTS.get(quantity, {}).get(subscript)
    if idea is None:
        idea = "" if _PLAIN_SUBSCRIPT.fullmatch(subscript) else _idea(subscript)
    if idea is None or idea in QUANTITIES:
        return {quantity, UNKNOWN} if len(subscript) < 3 else None
    return {quantity, idea}


@lru_cache(maxsize=8192)
def ideas_in(text: str, quantity: str = "") -> frozenset[str]:
    """What the words say. `quantity` is that of the unit beside them, and gives symbols a meaning.

    >>> sorted(ideas_in("Момент х.х. Мхх", "torque")), sorted(ideas_in("Момент потерь"))
    (['idle', 'torque'], ['?', 'torque'])
    """
    text = fold(text[:200])
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    found: set[str] = set()
    subscripts = _SUBSCRIPTS.get(quantity, {})
    before = ""
    for word in words(text):
        idea = _idea(word)
        # "P 1" and "Tm,o" are symbols with their subscripts set apart.
        if before and word in subscripts:
            found.add(subscripts[word])
        elif idea is not None:
            found.add(idea)
        elif symbol := _symbol(word, quantity):
            found |= symbol
        elif not re.fullmatch(r"[^\W\d]?\d{0,3}", word):
            found.add(UNKNOWN)
        before = word if len(word) <= 2 and word[0] in _SYMBOLS.get(quantity, "") else ""
    return frozenset(found - {""})
