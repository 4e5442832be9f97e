"""What `verify` asks Coq about a compiled file, and how it reads the answers.

Each question is a file of ours. It loads the user's file as `ThisFile` and never imports it, so none of that file's
notations apply, and none of its names can hide another. An answer that has not exactly the expected shape is refused.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactsink.coq.statements import (
    Boxes,
    HasNoHallBlocker,
    IsHallBlocker,
    MarginalsLieIn,
    MarginalsStayIn,
    MarginalsTendTo,
    OrderIsRightFrom,
    OrderIsWrongAt,
    RationalProblem,
    Statement,
    Theorem,
    Vector,
)

MODULE = "ThisFile"
Table = tuple[Vector, ...]

_NAME = r"[^\W\d][\w']*(?:\.[^\W\d][\w']*)*"
_WORD_BITS = 60

# A file can set options for whoever loads it, so those that shape the answers are set again.
_OPENING = f"""\
Require {MODULE}.
Unset Printing All. Set Printing Notations. Unset Printing Implicit. Unset Printing Universes.
Set Printing Width 1000000000. Set Printing Depth 1000000000.
"""

# These tactics are defined here and not in the library, because a file can redefine a library's tactics.
_READER = """\
From Coq Require Import List Uint63.
From Exactsink Require Import Statements Numbers.
Import ListNotations.
Open Scope uint63_scope.

Ltac with_form claim use :=
  lazymatch claim with
  | marginals_tend_to ?e ?limit => use e ltac:(fun _ => idtac "limit") (of_limit limit)
  | is_hall_blocker ?e ?rows ?amount => use e ltac:(fun _ => idtac "blocker") (of_blocker rows amount)
  | has_no_hall_blocker ?e => use e ltac:(fun _ => idtac "no blocker") (table [])
  | marginals_lie_in ?e ?lines => use e ltac:(fun _ => idtac "enclosures") (of_enclosures lines)
  | marginals_stay_in ?e ?first ?boxes => use e ltac:(fun _ => idtac "tail") (of_tail first boxes)
  | order_is_right_from ?e ?first ?limit => use e ltac:(fun _ => idtac "right order") (of_order first limit)
  | order_is_wrong_at ?e ?k ?limit => use e ltac:(fun _ => idtac "wrong order") (of_order k limit)
  | _ => let unfolded := eval red in claim in with_form unfolded use
  end.

Ltac has_form claim := with_form claim ltac:(fun _ _ _ => idtac).
Ltac say numbers := let value := eval vm_compute in numbers in idtac value.

(* The goal remembers the last problem, so that a matrix is printed once. *)
Ltac say_problem e :=
  lazymatch goal with
  | _ := e |- _ => idtac "same"
  | |- _ => clear; pose e; say (of_problem e)
  end.

Ltac describe constant :=
  let claim := type of constant in
  let sort := type of claim in
  lazymatch claim with
  | Prop => tryif has_form constant then idtac "statement" else idtac "other statement"
  | _ =>
      lazymatch sort with
      | Prop =>
          tryif has_form claim
          then (
            idtac "theorem";
            tryif is_const claim then idtac claim else idtac "-";
            with_form claim ltac:(fun e say_form numbers => say_problem e; say_form tt; say numbers))
          else idtac "other theorem"
      | _ => idtac "data"
      end
  end.
"""
_END_OF_ASSUMPTIONS = "end of assumptions"


class UnreadableAnswer(ValueError):
    pass


# Unlike Search, this lists every constant that the kernel has, even a local one.
NAMES = f"{_OPENING}Print Namespace {MODULE}.\n"


def read_names(answer: str) -> list[str]:
    """Without the name of the module, in no particular order."""
    heading, *lines = _unindented(answer) or [""]
    if heading != f"{MODULE}:":
        raise UnreadableAnswer
    names = []
    for line in lines:
        found = re.match(rf"({_NAME}): ", line)
        if found is None:
            raise UnreadableAnswer
        names.append(found[1])
    return names


@dataclass
class Contents:
    """The "other" ones have none of the forms of Statements.v. `proved` names the statements that have a theorem."""

    theorems: list[Theorem] = field(default_factory=list)
    other_theorems: list[str] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)
    other_statements: list[str] = field(default_factory=list)
    proved: set[str] = field(default_factory=set)


def contents_question(names: Sequence[str]) -> str:
    """One definition that mentions every name has the assumptions of them all, and is read in one pass."""
    mentions = "".join(f"let _ := @{MODULE}.{name} in " for name in names)
    descriptions = "".join(f"describe (@{MODULE}.{name}).\n" for name in names)
    return (
        f"{_OPENING}Definition everything := {mentions}tt.\nPrint Assumptions everything.\n"
        f'{_READER}Goal True.\nidtac "{_END_OF_ASSUMPTIONS}".\n{descriptions}Abort.\n'
    )


def read_assumptions(answer: str) -> list[str]:
    """The first line that `Print Assumptions` gives to each."""
    before, found, _ = answer.partition(f"\n{_END_OF_ASSUMPTIONS}\n")
    heading, *lines = _unindented(before) or [""]
    if found and heading == "Closed under the global context" and not lines:
        return []
    if found and heading == "Axioms:" and lines:
        return lines
    raise UnreadableAnswer


def read_contents(answer: str, names: Sequence[str]) -> Contents:
    contents = Contents()
    lines = iter(answer.partition(f"\n{_END_OF_ASSUMPTIONS}\n")[2].splitlines())
    for name in names:
        match _next(lines):
            case "theorem":
                contents.proved.add(_next(lines).removeprefix(f"{MODULE}."))
                numbers = _next(lines)
                problem = contents.theorems[-1].problem if numbers == "same" else _problem(_table(numbers))
                contents.theorems.append(Theorem(name, problem, _statement(_next(lines), _table(_next(lines)))))
            case "other theorem":
                contents.other_theorems.append(name)
            case "statement":
                contents.statements.append(name)
            case "other statement":
                contents.other_statements.append(name)
            case "data":
                pass
            case _:
                raise UnreadableAnswer
    if list(lines):
        raise UnreadableAnswer
    return contents


def types_question(names: Sequence[str]) -> str:
    """With no notation, and with every argument and coercion shown."""
    checks = "".join(f"Check @{MODULE}.{name}.\n" for name in names)
    return f"{_OPENING}Set Printing All.\n{checks}"


def read_types(answer: str, names: Sequence[str]) -> list[str]:
    types = re.findall(rf"^@?{MODULE}\.{_NAME}\s+: (.*?)(?=^\S|\Z)", answer, re.MULTILINE | re.DOTALL)
    if len(types) != len(names):
        raise UnreadableAnswer
    return [" ".join(text.split()) for text in types]


def _unindented(answer: str) -> list[str]:
    return [line for line in answer.split("\n") if line and not line.startswith(" ")]


def _next(lines: Iterator[str]) -> str:
    line = next(lines, None)
    if line is None:
        raise UnreadableAnswer
    return line


def _table(line: str) -> Table:
    """In the form of checker/Numbers.v."""

    def integer(words: list[int]) -> int:
        return sum(word << (_WORD_BITS * place) for place, word in enumerate(words))

    def number(sign: list[int], numerator: list[int], denominator: list[int]) -> Fraction:
        size = Fraction(integer(numerator), integer(denominator))
        return -size if sign == [1] else size

    if not re.fullmatch(r"[\[\]0-9; ]+", line):
        raise UnreadableAnswer
    return tuple(tuple(number(*each) for each in row) for row in json.loads(line.replace(";", ",")))


def _problem(table: Table) -> RationalProblem:
    rows, cols, *matrix = table
    return RationalProblem(tuple(matrix), rows, cols)


def _boxes(ends: Vector) -> Boxes:
    return tuple(zip(ends[::2], ends[1::2], strict=True))


def _statement(form: str, table: Table) -> Statement:
    match form, table:
        case "limit", [limit]:
            return MarginalsTendTo(limit)
        case "blocker", [line]:
            return IsHallBlocker(tuple(map(int, line[1:])), line[0])
        case "no blocker", []:
            return HasNoHallBlocker()
        case "enclosures", _:
            return MarginalsLieIn(tuple((int(line[0]), _boxes(line[1:])) for line in table))
        case "tail", [line]:
            return MarginalsStayIn(int(line[0]), _boxes(line[1:]))
        case "right order", [line]:
            return OrderIsRightFrom(int(line[0]), line[1:])
        case "wrong order", [line]:
            return OrderIsWrongAt(int(line[0]), line[1:])
    raise UnreadableAnswer
