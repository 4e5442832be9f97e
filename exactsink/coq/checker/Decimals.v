(** * Decimal literals

    An enclosure is written with numbers such as [0.904655448491979] or [2.5e-30]. Coq would read these
    as rationals, but it builds those bit by bit, which takes seconds for a thousand of them. Here the
    digits go into one machine integer, and a literal with over 18 digits is a syntax error. *)

From Coq Require Import Reals QArith Uint63.

Record decimal := { digits : int; exponent : Z }.

Definition Q_of_decimal (d : decimal) : Q := inject_Z (to_Z (digits d)) * 10 ^ exponent d.

Fixpoint append_digits (before : int) (rest : Decimal.uint) : int :=
  let append digit := append_digits (10 * before + digit)%uint63 in
  match rest with
  | Decimal.Nil => before
  | Decimal.D0 rest => append 0%uint63 rest
  | Decimal.D1 rest => append 1%uint63 rest
  | Decimal.D2 rest => append 2%uint63 rest
  | Decimal.D3 rest => append 3%uint63 rest
  | Decimal.D4 rest => append 4%uint63 rest
  | Decimal.D5 rest => append 5%uint63 rest
  | Decimal.D6 rest => append 6%uint63 rest
  | Decimal.D7 rest => append 7%uint63 rest
  | Decimal.D8 rest => append 8%uint63 rest
  | Decimal.D9 rest => append 9%uint63 rest
  end.

Definition from_parts (whole fraction : Decimal.uint) (power : Z) : option decimal :=
  let significant := Decimal.nzhead (Decimal.app whole fraction) in
  if (Decimal.nb_digits significant <=? 18)%nat
  then Some {| digits := append_digits 0 significant; exponent := power - Z.of_nat (Decimal.nb_digits fraction) |}
  else None.

Definition parse_decimal (literal : Number.number) : option decimal :=
  match literal with
  | Number.Decimal (Decimal.Decimal (Decimal.Pos whole) fraction) => from_parts whole fraction 0
  | Number.Decimal (Decimal.DecimalExp (Decimal.Pos whole) fraction power) => from_parts whole fraction (Z.of_int power)
  | _ => None
  end.

Definition print_decimal (d : decimal) : option Number.number :=
  Some (Number.Decimal (Decimal.DecimalExp (Z.to_int (to_Z (digits d))) Decimal.Nil (Z.to_int (exponent d)))).

Declare Scope decimal_scope.
Delimit Scope decimal_scope with decimal.
Bind Scope decimal_scope with decimal.
Number Notation decimal parse_decimal print_decimal : decimal_scope.
