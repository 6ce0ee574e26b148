"""What the titles of a table's columns mean."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

MAX_TITLE = 200

XAxis = Literal["ebn0", "esn0", "snr", "sigma", "ebn0-linear", "crossover"]
X_AXES: dict[XAxis, str] = {
    "ebn0": "Eb/N0 in dB",
    "esn0": "Es/N0 in dB",
    "snr": "1/σ² in dB",
    "sigma": "σ, the noise's standard deviation",
    "ebn0-linear": "Eb/N0, not in dB",
    "crossover": "crossover probability of a BSC",
}
NAME_TITLES = ("name", "curve", "label", "legend", "series", "decoder", "algorithm", "method")
_SETTING_TITLES = ("scheme", "collection", "code", "r", "m")


def _rate_title(abbreviations: str, units: str) -> re.Pattern[str]:
    spelled = rf"(?:{units})[ _-]?error[ _-]?(?:rates?|ratio|probability|prob\b\.?)"
    camel_case = r"(?-i:(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]))"
    start, end = rf"(?:(?<![^\W\d_])|{camel_case})", rf"(?:s?(?![^\W\d_])|{camel_case})"
    return re.compile(rf"(?i){start}(?:{abbreviations}|{spelled}){end}")


_RATES = {  # "per" is an English word too, so it counts only in capitals or at the start.
    "wer": _rate_title("wer|fer|bler|cwer|(?-i:PER)|^per(?! )", "(?:code)?word|frame|block|packet"),
    "ber": _rate_title("ber", "bit"),
}
_UNCERTAINTY = re.compile(
    r"(?i)(?:^|[\W_])(?:lo|low|lower|hi|high|upper|ci\d*|std|stdev|stderr|sd|err)[\W\d_]*$"
    r"|^(?:min|max|se|error)$|target"
)
SCALE = re.compile(r"(?i)[(\[/x×*] ?(?:10\^[({]?|1e)[-+−]?(\d\d?)\}?[)\]]*$")
LOGARITHM = re.compile(r"(?i)([-−]?) ?(?:log_?\{?10\}?|lg)(?![^\W_])")
_PROGRESS = re.compile(
    "err|frame|word|block|bit|trial|sample|time|elapsed|speed|thr|status|^(?:[fb]ec?|fc|fra|etrt)$"
)
_AXES: dict[XAxis | Literal["unclear"], str] = {
    "ebn0-linear": r"eb(?:over)?n[0o].*lin(?:ear)?$",
    "ebn0": r"eb(?:over)?n[0o]|snrperbit|^snrb(?:db)?$",
    "unclear": r"snr|signaltonoise|e[sc]n[0o].*lin(?:ear)?$|^(?:sigma|σ)$",
    "esn0": r"e[sc](?:over)?n[0o]",
    "crossover": r"crossover|flipprob|^(?:ep|bscp|pbsc)$",
}


@lru_cache(1024)
def compact(title: str) -> str:
    """The letters and digits of a title, so that `$E_b/N_0$ [dB]` equals `ebn0_db`."""
    text = unicodedata.normalize("NFKC", title[:MAX_TITLE]).lower()
    return re.sub(r"\\(?:math|text)[a-z]*|\\rm|[\W_]", "", text)


def rates_in(text: str) -> list[str]:
    """Which of `wer` and `ber` the text mentions."""
    return [kind for kind, pattern in _RATES.items() if pattern.search(text)]


def axis_in(text: str) -> XAxis | Literal["unclear"] | None:
    """The x axis that the text mentions. Authors mean several things by SNR."""
    return next((axis for axis in _AXES if re.search(_AXES[axis], compact(text))), None)


@lru_cache(1024)
def rate_of(title: str) -> tuple[str, str] | None:
    """The error rate that a title names, and what else it says. Error bars are no rate.

    >>> rate_of("FER (SCL)"), rate_of("wer_low")
    (('wer', 'SCL'), None)
    """
    if not (kinds := rates_in(title := title[:MAX_TITLE])) or re.match(r"1 ?[-−]", title):
        return None
    rest = re.sub(r"[(\[]\s*%?\s*[)\]]|%", "", _RATES[kinds[0]].sub("", title)).strip(" _-:,.")
    name = "" if is_scaled(title) else re.sub(r"^[(\[](.*)[)\]]$", r"\1", rest)
    return None if _UNCERTAINTY.search(rest) else (kinds[0], name)


def is_scaled(title: str) -> bool:
    return bool(SCALE.search(title) or LOGARITHM.search(title))


@lru_cache(1024)
def axis_of(title: str) -> XAxis | Literal["unclear"] | None:
    """The x axis that a title names. `SNR=2` is a setting, and names none."""
    is_setting = re.search(r"(?i)(?:snr|n[0o])\W*= *-?\d(?!/)", title)
    return None if is_setting or rate_of(title) else axis_in(title)


def roles(titles: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns that are an x axis, and those that are a rate."""
    axes = [i for i, title in enumerate(titles) if axis_of(title)]
    return axes, [i for i, title in enumerate(titles) if rate_of(title)]


def name_columns(header: list[str]) -> list[int]:
    """The columns in which rows of different curves differ."""
    titles = list(map(compact, header))
    return [titles.index(title) for title in NAME_TITLES + _SETTING_TITLES if title in titles]


@lru_cache(1024)
def changes_in_a_run(title: str) -> bool:
    """Whether the column is a rate, a count or a time, as opposed to a setting."""
    return not axis_of(title) and bool(rate_of(title) or _PROGRESS.search(compact(title)))
