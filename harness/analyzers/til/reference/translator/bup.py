"""DCG rules as BUP clauses: a Prolog program that parses bottom-up from the left corner.

A rule `s --> np, vp` becomes a clause of `np`, called when a noun phrase has been found. It checks that
`s` links to the goal, seeks `vp` as a subgoal, and calls `s` in turn.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ..prolog.operators import ARGUMENT_PRIORITY
from ..prolog.terms import Names, Struct, Term, arguments, functor, make_list, struct, subterms
from ..prolog.writer import write_atom, write_term
from .corners import WORD_LABEL, closure, corner_rules, daughters, endless_rules
from .dcg import DIRECTIVES, Translation
from .notation import DcgRule, is_augmentation, is_words

_DRIVER = """
% Load this file, add words with facts such as lexicon(cat, n([animal])), and ask parse(s, Words, Tree).
:- dynamic lexicon/2, link/2, wf_goal/5, tried/2.
:- multifile lexicon/2.

parse(Category, Words, Tree) :-
    retractall(wf_goal(_, _, _, _, _)),
    retractall(tried(_, _)),
    ( atom(Category) -> Goal = Category ; Category =.. [Goal|Args] ),
    goal(Goal, Args, Tree, Words, []).

% A subgoal is solved once at each place, for any arguments, and its solutions are remembered.
goal(Goal, Args, Tree, Words, Rest) :-
    (   tried(Goal, Words)
    ->  true
    ;   forall(( dict(Corner, CornerArgs, CornerTree, Words, Next),
                 link(Corner, Goal),
                 call(Corner, Goal, CornerArgs, CornerTree, FoundArgs, FoundTree, Next, Left) ),
               assertz(wf_goal(Goal, Words, FoundArgs, FoundTree, Left))),
        assertz(tried(Goal, Words))
    ),
    wf_goal(Goal, Words, Args, Tree, Rest).

dict(Name, Args, Tree, [Word|Rest], Rest) :-
    lexicon(Word, Category),
    ( atom(Category) -> Name = Category, Args = [_] ; Category =.. [Name|Args] ),
    Tree =.. [Name, Word].
"""


_CYCLE_GUARD = """\
% Some rules let a phrase consist of itself alone. Those endless trees are left out.
consists_of(Tree, Name) :- functor(Tree, Name, Arity), Arity > 0, !.
consists_of(Tree, Name) :- Tree =.. [_, Only], consists_of(Only, Name).
"""


def bup_program(translation: Translation, lexicon: Iterable[tuple[str, Term]] = ()) -> str:
    """The whole program. `lexicon` gives words and their categories."""
    rules = corner_rules(translation.rules)
    lines = [f"% {translation.summary}", *DIRECTIVES, _DRIVER]
    if endless := set(endless_rules(rules)):
        lines.append(_CYCLE_GUARD)
    lines += [clause.text for clause in translation.clauses]
    lines += _links_and_terminations(rules)
    lines += [_clause(rule, rule in endless) for rule in rules]
    lines += [f"{write_term(struct('lexicon', word, category))}." for word, category in lexicon]
    return "\n".join(lines) + "\n"


def _links_and_terminations(rules: Sequence[DcgRule]) -> Iterator[str]:
    categories = [item for rule in rules for item in [rule.mother, *daughters(rule)] if not is_words(item)]
    names = list(dict.fromkeys(write_atom(functor(category)[0]) for category in categories))
    corners = [(daughters(rule)[0], rule.mother) for rule in rules]
    edges = [
        (write_atom(functor(corner)[0]), write_atom(functor(mother)[0]))
        for corner, mother in corners
        if not is_words(corner)
    ]
    for corner, goals in closure(edges, names).items():
        yield from (f"link({corner}, {goal})." for goal in goals)
    yield ""
    yield from (f"{name}({name}, Args, Tree, Args, Tree, Words, Words)." for name in names)
    yield ""


def _clause(rule: DcgRule, is_endless: bool) -> str:
    names = Names([rule.mother, *rule.body])
    goal, goal_args, goal_tree = (names.take(name) for name in ("Goal", "GoalArgs", "GoalTree"))
    places = (names.take(f"X{number}") for number in count())
    mother, mother_args = _split(rule.mother)
    first = place = next(places)
    corner: tuple[str, Term, Term] | None = None
    trees: list[Term] = []
    body: list[Term] = []
    for item in rule.body:
        if is_augmentation(item):
            body.append(_goal(arguments(item)[0]))
            continue
        if is_words(item):
            word, rest = arguments(item)[0], next(places)
            body.append(struct("=", place, make_list([word], rest)))
            trees.append(word if len(rule.body) == 1 else struct(WORD_LABEL, word))
        elif trees:
            rest = next(places)
            trees.append(names.take(f"Tree{len(trees) + 1}"))
            body.append(struct("goal", *_split(item), trees[-1], place, rest))
        else:
            name, args = _split(item)
            if body:
                # The augmentations before the corner must run before its arguments are known.
                body.append(struct("=", later := names.take("CornerArgs"), args))
                args = later
            trees.append(names.take("Tree1"))
            corner, rest = (name, args, trees[0]), place
        place = rest

    tree = Struct(mother, tuple(trees))
    if corner is None:
        return _write(struct("dict", mother, mother_args, tree, first, place), body)
    if is_endless:
        body.append(struct("\\+", struct("consists_of", trees[0], mother)))
    end = names.take("X")
    head = struct(corner[0], goal, *corner[1:], goal_args, goal_tree, first, end)
    onward = struct(mother, goal, mother_args, tree, goal_args, goal_tree, place, end)
    return _write(head, [struct("link", mother, goal), *body, onward])


def _split(category: Term) -> tuple[str, Term]:
    return functor(category)[0], make_list(arguments(category))


def _goal(goal: Term) -> Term:
    """Keeps a cut local: it would otherwise cut off unrelated rules that have the same corner."""
    return struct("call", goal) if "!" in subterms(goal) else goal


def _write(head: Term, body: Sequence[Term]) -> str:
    goals = ",\n".join(f"    {write_term(goal, ARGUMENT_PRIORITY)}" for goal in body)
    return f"{write_term(head)} :-\n{goals}."
