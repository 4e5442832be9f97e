(** * Tests on indices and on rationals, and what they mean *)

From Coq Require Import Reals QArith Qreals List Bool Lia Lra.
From Exactsink Require Import Definitions.
Open Scope R_scope.

Definition all_below (size : nat) (test : nat -> bool) : bool := forallb test (seq 0 size).
Definition some_below (size : nat) (test : nat -> bool) : bool := existsb test (seq 0 size).

Lemma all_below_spec size test : all_below size test = true <-> ∀ i < size, test i = true.
Proof.
  unfold all_below. rewrite forallb_forall.
  split; intros Hall i Hi; apply Hall; [apply in_seq | apply in_seq in Hi]; lia.
Qed.

Lemma some_below_sound size test : some_below size test = true -> ∃ i < size, test i = true.
Proof. intros (i & Hi%in_seq & Htest)%existsb_exists. exists i. split; [lia | trivial]. Qed.

Definition Qlt_bool (s t : Q) : bool := negb (Qle_bool t s).

Lemma Qle_bool_spec s t : Qle_bool s t = true <-> Q2R s <= Q2R t.
Proof. rewrite Qle_bool_iff. split; [apply Qle_Rle | apply Rle_Qle]. Qed.

Lemma Qlt_bool_spec s t : Qlt_bool s t = true <-> Q2R s < Q2R t.
Proof. unfold Qlt_bool. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_spec. lra. Qed.

Lemma Qeq_bool_sound s t : Qeq_bool s t = true -> Q2R s = Q2R t.
Proof. intros Heq. now apply Qeq_eqR, Qeq_bool_iff. Qed.

Definition is_positive (t : Q) : bool := Qlt_bool 0 t.
Definition is_nonnegative (t : Q) : bool := Qle_bool 0 t.

Lemma is_positive_spec t : is_positive t = true <-> 0 < Q2R t.
Proof. unfold is_positive. now rewrite Qlt_bool_spec, RMicromega.Q2R_0. Qed.

Lemma is_nonnegative_spec t : is_nonnegative t = true <-> 0 <= Q2R t.
Proof. unfold is_nonnegative. now rewrite Qle_bool_spec, RMicromega.Q2R_0. Qed.

Fixpoint Qsum (size : nat) (v : nat -> Q) : Q :=
  match size with O => 0 | S last => Qred (Qsum last v + v last) end.

Lemma Qsum_spec size v : Q2R (Qsum size v) = ∑ i < size, Q2R (v i).
Proof.
  induction size as [|size IH]; [apply RMicromega.Q2R_0|].
  cbn [Qsum sum]. now rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_plus, IH.
Qed.

(** Splits every hypothesis [a && b = true] in two. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.
