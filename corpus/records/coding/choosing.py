"""Which view a record has: by the user's rules, or by the level 88 names of a field that gives its type."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from corpus.copybook import Item, Literal
from corpus.copybook.model import Condition
from corpus.errors import InputError
from corpus.records.coding.nodes import Views
from corpus.records.coding.places import Place
from corpus.records.coding.selectors import Choice, Selector
from corpus.records.model.errors import FieldError
from corpus.text.charsets import Charset
from proper16_base.options import option

EVERY_VIEW = "all"

_RULE = re.compile(r"([^:=]+):([^=]+)(?:=(.*))?", re.DOTALL)
# Words that say nothing of which type a name means.
_PLAIN_WORDS = {"IS", "A", "REC", "RECORD", "TYPE", "DATA", "AREA", "SEG", "SEGMENT", "VIEW", "DETAILS", "WS"}

Ranges = tuple[tuple[Literal, Literal], ...]


class Site(NamedTuple):
    """Where some views lie over each other."""

    views: Views
    places: list[Place]

    def reaches(self, place: Place) -> bool:
        """Whether a field lies at a fixed distance from the views."""
        return place.frame == self.places[0].frame


def choose_views(
    sites: list[Site], places: list[Place], rules: Sequence[str], charset: Charset, source: str
) -> None:
    """Gives each site its Choice, where something says how to choose."""
    if EVERY_VIEW in rules:
        return
    chosen: dict[Views, list[Selector]] = {}
    for rule in rules:
        try:
            site, index, place, ranges = _parsed(rule, sites, places)
            chosen.setdefault(site.views, []).append(_selector(site, index, place, ranges, charset))
        except (ValueError, FieldError) as error:
            cause = error.cause if isinstance(error, FieldError) else error
            raise InputError(f"{source}: {option('views', rule, flag='--view')}: {cause}") from None
    marked = [place for place in places if place.item.conditions or place.item.value]
    for site in sites:
        if site.views in chosen:
            site.views.choice = Choice(chosen[site.views], is_binding=True)
            continue
        near = [place for place in marked if site.reaches(place)]
        for found, is_binding in _implied(site, near):
            # A value that its own field cannot hold is no type code.
            with suppress(FieldError):
                choice = Choice([_selector(site, *each, charset) for each in found], is_binding)
                if choice.is_exclusive():
                    site.views.choice = choice
                    break


def _selector(site: Site, index: int, place: Place, ranges: Ranges, charset: Charset) -> Selector:
    return Selector.of(
        index, place.item.name, place.field, place.offset - site.places[0].offset, ranges, charset
    )


def _parsed(rule: str, sites: list[Site], places: list[Place]) -> tuple[Site, int, Place, Ranges]:
    parts = _RULE.fullmatch(rule)
    if parts is None:
        raise ValueError(f"write VIEW:FIELD=VALUE, VIEW:LEVEL-88-NAME, or {EVERY_VIEW}")
    view, name = (part.strip().upper().replace("_", "-") for part in parts.groups()[:2])
    found = [(s, n) for s in sites for n, place in enumerate(s.places) if _name(place.item) == view]
    if len(found) != 1:
        names = ", ".join(place.item.name for site in sites for place in site.places) or "none"
        raise ValueError(
            f"{'several views are' if found else 'no view is'} named {view}; the views are {names[:400]}"
        )
    site, index = found[0]
    if parts[3] is None:
        named = [(p, c.ranges) for p in places for c in p.item.conditions if _name(c) == name]
    else:
        ranges = tuple((Literal(value), Literal(value)) for value in parts[3].split(","))
        named = [(place, ranges) for place in places if _name(place.item) == name]
    named = [each for each in named if each[0].is_within(site.places[index])] or named
    if len({place.offset for place, _ in named}) != 1:
        what = "level 88" if parts[3] is None else "field"
        raise ValueError(f"{'more than one' if named else 'no'} {what} is named {name}")
    if not site.reaches(named[0][0]):
        raise ValueError(f"a table lies between {name} and {view}")
    return site, index, *named[0]


def _name(named: Item | Condition) -> str:
    return named.name.upper().replace("_", "-")


def _implied(site: Site, near: list[Place]) -> Iterator[tuple[list[tuple[int, Place, Ranges]], bool]]:
    """The ways that the layout itself may give, the surest first, and whether a record must fit one."""
    inside = [(index, p) for index, view in enumerate(site.places) for p in near if p.is_within(view)]
    spots = sorted({(place.offset, place.field.size) for _, place in inside})
    at_spots = [[(n, p) for n, p in inside if (p.offset, p.field.size) == spot] for spot in spots]
    # Each view has a field of its own in the same columns, and names its own values.
    for there in at_spots:
        found = [(n, p, tuple(r for c in p.item.conditions for r in c.ranges)) for n, p in there]
        found = [each for each in found if each[2]]
        if len({index for index, _, _ in found}) > 1:
            yield found, True
    # One field names all the values, each after its view.
    for place in near:
        if len(place.item.conditions) > 1 and len(found := list(_namesakes(site, place))) > 1:
            yield found, False
    # Each record starts out with its own VALUE there.
    for there in at_spots:
        found = [(n, p, ((v, v),)) for n, p in there if (v := p.item.value) and not v.repeated]
        if len({index for index, _, _ in found}) == len(site.places):
            yield found, False


def _namesakes(site: Site, place: Place) -> Iterator[tuple[int, Place, Ranges]]:
    views = _telling_words([view.item for view in site.places])
    conditions = _telling_words(place.item.conditions)
    for words, condition in zip(conditions, place.item.conditions, strict=True):
        if words and condition.ranges and conditions.count(words) == 1 == views.count(words):
            yield views.index(words), place, condition.ranges


def _telling_words(named: Sequence[Item | Condition]) -> list[set[str]]:
    """The words of each name, less a prefix or the like that all of them have."""
    words = [set(_name(each).split("-")) for each in named]
    common = set.intersection(*words)
    return [each - common - _PLAIN_WORDS for each in words]
