(** * All that a certified example imports *)

From Coq Require Export QArith List.
From Exactsink Require Export Decimals Statements ExactChecks IntervalChecks.
From Exactsink Require Intervals.
Export ListNotations.

Notation with_bits := Intervals.with_bits.

(** Leaves the check to the kernel, which runs it once, at [Qed]. *)
Ltac by_computing soundness := apply soundness; vm_cast_no_check (eq_refl true).
