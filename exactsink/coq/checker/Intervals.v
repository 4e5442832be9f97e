(** * Interval arithmetic

    The intervals and their rounding are those of the library Coq-Interval. A result that is undefined,
    such as a quotient by an interval around 0, encloses every number and so passes no comparison. *)

From Coq Require Import Reals QArith Qreals List Lia Lra.
From Interval Require Specific_bigint Specific_ops Float_full.
From Interval Require Import Xreal Interval.
From Exactsink Require Import Definitions.
Open Scope R_scope.

Module Floats := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module I := Float_full.FloatIntervalFull Floats.

(** As a class, the number of bits is an implicit argument of every operation. *)
Class working_precision := bits : Floats.precision.
Definition with_bits (count : positive) : working_precision := Floats.PtoP count.

Definition encloses (around : I.type) (t : R) : Prop := contains (I.convert around) (Xreal t).

Section Operations.
Context {precision : working_precision}.

Definition plus := I.add bits.
Definition minus := I.sub bits.
Definition times := I.mul bits.
Definition over := I.div bits.
Definition log := I.ln bits.
Definition exponential := I.exp bits.
Definition integer := I.fromZ bits.
Definition rational (t : Q) := over (integer (Qnum t)) (integer (Zpos (Qden t))).

Lemma undefined_encloses around t : contains (I.convert around) Xnan -> encloses around t.
Proof. unfold encloses. now destruct (I.convert around). Qed.

Lemma plus_encloses u v s t : encloses u s -> encloses v t -> encloses (plus u v) (s + t).
Proof. apply I.add_correct. Qed.

Lemma minus_encloses u v s t : encloses u s -> encloses v t -> encloses (minus u v) (s - t).
Proof. apply I.sub_correct. Qed.

Lemma times_encloses u v s t : encloses u s -> encloses v t -> encloses (times u v) (s * t).
Proof. apply I.mul_correct. Qed.

Lemma over_encloses u v s t : encloses u s -> encloses v t -> encloses (over u v) (s / t).
Proof.
  intros Hu Hv. pose proof (I.div_correct bits _ _ _ _ Hu Hv) as Hover. cbn [Xbind2] in Hover. unfold Xdiv' in Hover.
  destruct (is_zero t); [now apply undefined_encloses | exact Hover].
Qed.

Lemma log_encloses u s : encloses u s -> encloses (log u) (ln s).
Proof.
  intros Hu. pose proof (I.ln_correct bits _ _ Hu) as Hlog. cbn [Xbind] in Hlog. unfold Xln' in Hlog.
  destruct (is_positive s); [exact Hlog | now apply undefined_encloses].
Qed.

Lemma exponential_encloses u s : encloses u s -> encloses (exponential u) (exp s).
Proof. apply I.exp_correct. Qed.

Lemma integer_encloses z : encloses (integer z) (IZR z).
Proof. apply I.fromZ_correct. Qed.

Lemma rational_encloses t : encloses (rational t) (Q2R t).
Proof. apply over_encloses; apply integer_encloses. Qed.

Fixpoint interval_sum (size : nat) (terms : nat -> I.type) : I.type :=
  match size with O => integer 0 | S last => plus (interval_sum last terms) (terms last) end.

Lemma sum_encloses size terms v :
  (∀ i < size, encloses (terms i) (v i)) -> encloses (interval_sum size terms) (sum size v).
Proof. induction size; intros Hterms; [apply integer_encloses | apply plus_encloses; auto]. Qed.

(** ** Comparisons, which answer [false] when in doubt *)

Definition surely_less (u v : I.type) : bool :=
  match I.sign_strict (minus v u) with Xgt => true | _ => false end.
Definition surely_at_most (u v : I.type) : bool :=
  match I.sign_large (minus v u) with Xgt | Xeq => true | _ => false end.

Lemma surely_less_sound u v s t : surely_less u v = true -> encloses u s -> encloses v t -> s < t.
Proof.
  unfold surely_less. intros Hsure Hu Hv. pose proof (I.sign_strict_correct (minus v u)) as Hsign.
  destruct (I.sign_strict _); try discriminate.
  destruct (Hsign _ (minus_encloses _ _ _ _ Hv Hu)) as [_ Hgap]. cbn in Hgap. lra.
Qed.

Lemma surely_at_most_sound u v s t : surely_at_most u v = true -> encloses u s -> encloses v t -> s <= t.
Proof.
  unfold surely_at_most. intros Hsure Hu Hv. pose proof (I.sign_large_correct (minus v u)) as Hsign.
  destruct (I.sign_large _); try discriminate; specialize (Hsign _ (minus_encloses _ _ _ _ Hv Hu)).
  - injection Hsign. lra.
  - destruct Hsign as [_ Hgap]. cbn in Hgap. lra.
Qed.

End Operations.

(** ** Vectors

    A vector of intervals is a list, so that each entry is computed once. Past its end it knows nothing. *)

Definition tabulate {T} (size : nat) (f : nat -> T) : list T := map f (seq 0 size).
Definition pick (v : list I.type) (i : nat) : I.type := nth i v I.nai.
Definition encloses_vector (size : nat) (around : list I.type) (v : vector) : Prop :=
  ∀ i < size, encloses (pick around i) (v i).

Lemma nth_tabulate {T} size (f : nat -> T) default : ∀ i < size, nth i (tabulate size f) default = f i.
Proof.
  intros i Hi. unfold tabulate. rewrite (nth_indep _ _ (f O)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Lemma tabulate_encloses size f v :
  (∀ i < size, encloses (f i) (v i)) -> encloses_vector size (tabulate size f) v.
Proof. intros Hf i Hi. unfold pick. rewrite nth_tabulate; auto. Qed.

Lemma nothing_encloses size v : encloses_vector size nil v.
Proof. intros [|i] _; exact Logic.I. Qed.

(** Proves that a formula in intervals encloses the same formula in reals. *)
Ltac enclose :=
  repeat lazymatch goal with
  | |- encloses (plus _ _) _ => apply plus_encloses
  | |- encloses (minus _ _) _ => apply minus_encloses
  | |- encloses (times _ _) _ => apply times_encloses
  | |- encloses (over _ _) _ => apply over_encloses
  | |- encloses (log _) _ => apply log_encloses
  | |- encloses (exponential _) _ => apply exponential_encloses
  | |- encloses (integer _) _ => apply integer_encloses
  | |- encloses (rational _) _ => apply rational_encloses
  | |- encloses (interval_sum _ _) _ => apply sum_encloses; intros
  | H : encloses_vector _ ?around _ |- encloses (pick ?around _) _ => apply H
  end; auto.
