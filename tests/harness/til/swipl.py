"""SWI-Prolog, as the independent judge of what we print and parse."""

import os
import shutil
import subprocess
from collections import Counter

import pytest

from harness.analyzers.til.reference.prolog.writer import write_atom

needs_swipl = pytest.mark.skipif(
    not shutil.which("swipl"), reason="this test needs SWI-Prolog (Debian's swi-prolog-nox)"
)

# Prints every tree of every cut of a text into the program's words. A text that Prolog itself cannot
# finish, for a cyclic term or the sheer number of trees, prints `skipped`.
_DRIVER = """
:- set_prolog_flag(occurs_check, error).
memberchk(X, List) :- member(X, List), !.  % The built-in one mishandles that flag.
cut('', _, []) :- !.
cut(Text, Known, Words) :- atom_concat(' ', Rest, Text), !, cut(Rest, Known, Words).
cut(Text, Known, [Word|Words]) :- member(Word, Known), atom_concat(Word, Rest, Text), cut(Rest, Known, Words).
bracket(Word) :- atom(Word), !, write(Word).
bracket(Tree) :-
    Tree =.. [Label|Children], format('(~w', [Label]),
    forall(member(Child, Children), (write(' '), bracket(Child))), write(')').
report(Start, Known, Text) :-
    Search = findall(Tree, (cut(Text, Known, Words), parse(Start, Words, Tree)), Trees),
    catch(call_with_inference_limit(Search, 300000, End), error(occurs_check(_, _), _), End = cyclic),
    (   memberchk(End, [cyclic, inference_limit_exceeded])
    ->  writeln(skipped)
    ;   forall(member(Tree, Trees), (bracket(Tree), write(';'))), nl
    ).
"""


def run_prolog(folder, program, goal="true"):
    """What the goal prints. The program must load without a warning."""
    source = folder / "program.pl"
    main = f"main_ :- set_stream(user_output, encoding(utf8)), ({goal})."
    source.write_text(f":- encoding(utf8).\n{program}\n{main}\n", encoding="utf-8")
    done = subprocess.run(
        ["swipl", "-q", "-f", "none", "-g", "main_", "-t", "halt", source],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"LC_ALL": "C"},
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def prolog_list(atoms):
    return f"[{', '.join(map(write_atom, atoms))}]"


def prolog_trees(folder, bup, start, words, texts):
    """For each text, its trees in brackets with their numbers of derivations, or None if it was skipped."""
    goal = f"Known = {prolog_list(words)}, forall(member(T, {prolog_list(texts)}), report({start}, Known, T))"
    lines = run_prolog(folder, bup + _DRIVER, goal).splitlines()
    return [None if line == "skipped" else Counter(line.split(";")[:-1]) for line in lines]
