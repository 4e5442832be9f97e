(** * The numbers of a statement, for [exactsink verify] to read

    Coq prints machine integers many times faster than rationals. So a rational is handed over as three
    lists: its sign, and the digits of its numerator and of its denominator in base 2^60, lowest first. *)

From Coq Require Import QArith List Uint63.
From Exactsink Require Import Decimals Statements.
Import ListNotations.

Fixpoint words_of (count : nat) (z : Z) : list int :=
  match count with
  | O => []
  | S fewer => of_Z (Z.land z (Z.ones 60)) :: words_of fewer (Z.shiftr z 60)
  end.
Definition words (z : Z) : list int := words_of (S (Z.to_nat (Z.log2 z / 60))) z.

Definition number (t : Q) : list (list int) :=
  [[if (Qnum t <? 0)%Z then 1 else 0]%uint63; words (Z.abs (Qnum t)); words (Zpos (Qden t))].

Definition table (lines : list (list Q)) := map (map number) lines.

Definition of_count (k : N) : Q := inject_Z (Z.of_N k).
Definition ends (bs : list box) : list Q := flat_map (fun b => [Q_of_decimal (lower b); Q_of_decimal (upper b)]) bs.

Definition of_problem example := table (row_targets example :: col_targets example :: matrix_rows example).
Definition of_limit limit := table [limit].
Definition of_blocker rows amount := table [amount :: map (fun row => of_count (N.of_nat row)) rows].
Definition of_enclosures lines := table (map (fun line => of_count (iteration line) :: ends (boxes line)) lines).
Definition of_tail first bs := of_enclosures [at_k first bs].
Definition of_order k limit := table [of_count k :: limit].
