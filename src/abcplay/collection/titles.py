"""Choosing tunes by number or title, and guessing at a title that was misspelt."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeVar

from abcplay.notation.source.escapes import fold, squeeze

_SAINT = r"\b(?:saint|st)\b\.?[ -]*"
_NEAR_WORD, _NEAR_TITLE = 0.6, 0.55  # the least likeness that is worth a suggestion
_NEARLY_AS_GOOD = 0.1
_SUGGESTIONS = 3
_LONGEST_TITLE = 200


class Titled(Protocol):
    """A tune in its book, or in the index."""

    @property
    def position(self) -> int: ...

    @property
    def number(self) -> int | None: ...

    @property
    def titles(self) -> Sequence[str]: ...

    def could_have_in_title(self, word: str) -> bool: ...


T = TypeVar("T", bound=Titled)


def choose_by_titles(
    tunes: Sequence[T], selectors: Iterable[str], complain: Callable[[str], None]
) -> list[T]:
    """The tunes that each selector means, in the order of the selectors."""
    chosen: list[T] = []
    for selector in selectors if tunes else ():
        matches = matching(tunes, selector)
        if not matches:
            complain(f"no tune matches `{selector}`; {advice(tunes, selector)}")
        chosen += matches
    return list(dict.fromkeys(chosen))


def matching(tunes: Sequence[T], selector: str, loosely: bool = False) -> list[T]:
    return _by_number(tunes, selector.strip()) or _by_title(tunes, selector, loosely)


def closeness(selector: str) -> Callable[[str], int]:
    """Ranks folded titles, one on a line: 0 where one is the selector, and more for a part."""
    words = _words(selector)
    words = words[1:] if words[1:] and words[0] == "the" else words
    letters = ("'?".join(word) if word != "saint" else "(?:saint|st)" for word in words)
    typed = r"[\W_]*".join(letters)
    tests = rf"^(the )?{typed}(, the|\W*\(.*|\W*)$", rf"^(the )?{typed}", rf"\b{typed}", typed
    searches = [re.compile(test, re.M).search for test in tests]

    def rank(titles: str) -> int:
        for closeness, search in enumerate(searches):
            if search(titles):
                return closeness
        return len(searches)

    return rank


def best_first(tunes: list[T], selectors: Sequence[str]) -> list[T]:
    """By the order of the selectors, and then by how much of a title each is."""
    if not selectors:
        return tunes
    taken = [({*matching(tunes, one)}, closeness(one)) for one in selectors]

    def rank(tune: T) -> tuple[int, int]:
        titles = fold("\n".join(tune.titles))
        ranks = ((n, close(titles)) for n, (own, close) in enumerate(taken) if tune in own)
        return next(ranks, (len(taken), 0))

    return sorted(tunes, key=rank)


def selectors_of(tunes: Sequence[Titled]) -> list[str]:
    """What takes each tune of a book alone. Real books repeat their numbers, or have none."""
    numbers = [tune.number for tune in tunes]
    uses = Counter(numbers)
    return [
        str(number) if number is not None and uses[number] == 1 else f"@{tune.position}"
        for tune, number in zip(tunes, numbers, strict=True)
    ]


def _by_number(tunes: Sequence[T], selector: str) -> list[T]:
    if re.fullmatch(r"@[0-9]{1,9}", selector):
        return [tune for tune in tunes if tune.position == int(selector[1:])]
    match = re.fullmatch(r"(?:X:)?([0-9]{1,15})(?:-([0-9]{1,15}))?", selector)
    if not match:
        return []
    low, high = sorted((int(match[1]), int(match[2] or match[1])))
    return [tune for tune in tunes if (n := tune.number) is not None and low <= n <= high]


def _by_title(tunes: Sequence[T], selector: str, loosely: bool) -> list[T]:
    """Part of a title. Failing that, or `loosely`, its words in any order, as in `Kesh, The`."""
    if re.fullmatch(r"@?[0-9]{1,3}(-[0-9]+)?", selector):
        return []  # an `X:` number that is absent, not the 2 of `Polka No. 2`
    part = fold(selector)
    in_full = _saint_in_full(part)
    words = [*filter(None, map(squeeze, part.split()))]
    words_in_full = [*filter(None, map(squeeze, in_full.split()))]
    has_saint = re.search(_SAINT, part)

    def has_part(title: str) -> bool:
        return _has(title, part) or bool(has_saint and _has(_saint_in_full(title), in_full))

    def has_words(title: str) -> bool:
        return _has_all(title, words) or bool(
            has_saint and _has_all(_saint_in_full(title), words_in_full)
        )

    def has_either(title: str) -> bool:
        return has_part(title) or bool(words and has_words(title))

    if loosely:
        return [tune for tune in tunes if any(map(has_either, map(fold, tune.titles)))]
    longest = max(re.sub(_SAINT, " ", part).split(), key=len, default="")
    likely = [tune for tune in tunes if tune.could_have_in_title(longest)]
    return [tune for tune in likely if any(map(has_part, map(fold, tune.titles)))] or [
        tune for tune in tunes if words and any(map(has_words, map(fold, tune.titles)))
    ]


def _has_all(title: str, words: list[str]) -> bool:
    """Each lies within a word, or runs on from the start of one, as `blackbird` may."""
    letters = squeeze(title)
    if not all(word in letters for word in words):
        return False
    pieces = [*map(squeeze, re.findall(r"[^\W_]+(?:['\u2019]s\b)?", title))]
    onwards = ["".join(pieces[start:]) for start in range(len(pieces))]
    whole = [*map(squeeze, title.replace("-", " ").split())]
    starts_a_word = any(rest.startswith(words[0]) for rest in onwards)
    if words[1:] and not starts_a_word and " ".join(words[:2]) in " ".join(whole):
        return False  # it runs from the middle of one word into the next
    return all(
        any(word in each for each in whole) or any(rest.startswith(word) for rest in onwards)
        for word in words
    )


def _has(title: str, part: str) -> bool:
    """Several words must start where a word does."""
    if part not in title or not re.match(r"\w+[\s-]+\w", part):
        return part in title
    return bool(re.search(rf"\b{re.escape(part)}", title))


def _saint_in_full(text: str) -> str:
    return re.sub(_SAINT, "saint ", text)


def advice(tunes: Sequence[Titled], selector: str) -> str:
    """What to try where a selector matches nothing."""
    numbers = [number for tune in tunes if (number := tune.number) is not None]
    if numbers and selector.replace("-", "").isdecimal():
        return f"the X: numbers run from {min(numbers)} to {max(numbers)}"
    if near := nearest_titles(tunes, selector):
        return "did you mean " + " or ".join(f"`{title}`" for title in near) + "?"
    return f"`list=True` shows the {len(tunes):,} tune{'s' * (len(tunes) != 1)}"


def nearest_titles(tunes: Iterable[Titled], selector: str) -> list[str]:
    """The few titles that the selector may have meant, the likeliest first."""
    from difflib import SequenceMatcher

    titles = {t: _words(t) for tune in tunes for t in tune.titles if len(t) < _LONGEST_TITLE}
    # Pairs too, for `black bird` typed as one word.
    terms = {
        title: [*words, *map(str.__add__, words, words[1:])] for title, words in titles.items()
    }
    vocabulary = {term for found in terms.values() for term in found}
    typed = _words(selector[:_LONGEST_TITLE])
    likeness = {word: _likeness(word, vocabulary) for word in typed}
    size = sum(map(len, typed))
    scores = {}
    for title, found in terms.items():
        shared = sum(
            len(word) * max((near[term] for term in near.keys() & found), default=0)
            for word, near in likeness.items()
        )
        if shared > _NEAR_TITLE * size:
            scores[title] = shared / size

    def rank(title: str) -> tuple[float, float]:
        return scores[title], SequenceMatcher(None, titles[title], typed).ratio()

    least = max(scores.values(), default=0) - _NEARLY_AS_GOOD
    best = [title for title, score in scores.items() if score >= least]
    return sorted(best, key=rank, reverse=True)[:_SUGGESTIONS]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", _saint_in_full(fold(text)).replace("'", ""))


def _likeness(word: str, vocabulary: set[str]) -> dict[str, float]:
    from difflib import SequenceMatcher, get_close_matches

    near = get_close_matches(word, vocabulary, len(vocabulary) + 1, _NEAR_WORD)
    return {term: SequenceMatcher(None, term, word).ratio() for term in near}
