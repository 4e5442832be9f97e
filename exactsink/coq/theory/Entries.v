(** * The nonzero entries of A: their number, the greatest and the least *)

From Coq Require Import Reals List Lra Lia Psatz.
From Exactsink Require Import Definitions Sums Logarithms Matrices.

Lemma fold_max_spec start items :
  In (fold_right Rmax start items) (start :: items) /\
  forall t, In t items -> t <= fold_right Rmax start items.
Proof.
  induction items as [|first rest [Hmember Hbound]]; simpl in *; [tauto|]. split.
  - apply Rmax_case; tauto.
  - intros t [<-|Hrest%Hbound]; [apply Rmax_l | eapply Rle_trans; [exact Hrest | apply Rmax_r]].
Qed.

Lemma fold_min_spec start items :
  In (fold_right Rmin start items) (start :: items) /\
  forall t, In t items -> fold_right Rmin start items <= t.
Proof.
  induction items as [|first rest [Hmember Hbound]]; simpl in *; [tauto|]. split.
  - apply Rmin_case; tauto.
  - intros t [<-|Hrest%Hbound]; [apply Rmin_l | eapply Rle_trans; [apply Rmin_r | exact Hrest]].
Qed.

Lemma count_in_blocks {T} (test : T -> bool) (part : nat -> list T) size :
  INR (length (filter test (flat_map part (seq 0 size)))) = ∑ i < size, INR (length (filter test (part i))).
Proof.
  induction size as [|size IH]; [reflexivity|].
  rewrite seq_S, flat_map_app, filter_app, app_length, plus_INR, IH. simpl. now rewrite app_nil_r.
Qed.

Lemma count_in_line {T} (test : T -> bool) (line : nat -> T) size :
  INR (length (filter test (map line (seq 0 size)))) = ∑ j < size, (if test (line j) then 1 else 0).
Proof.
  induction size as [|size IH]; [reflexivity|].
  rewrite seq_S, map_app, filter_app, app_length, plus_INR, IH. simpl. now destruct (test (line size)).
Qed.

Section Entries.
Context {P : problem} {standing : well_posed P}.

Lemma entries_spec t : In t entries <-> 0 < t /\ ∃ i < n, ∃ j < m, A i j = t.
Proof.
  unfold entries. rewrite filter_In, in_flat_map, <- (Bool.reflect_iff _ _ (is_less_spec 0 t)). split.
  - intros [(i & Hi%in_seq & (j & Hvalue & Hj%in_seq)%in_map_iff) Hpositive]. split; trivial.
    exists i. split; [lia|]. exists j. split; [lia | trivial].
  - intros (Hpositive & i & Hi & j & Hj & <-). split; trivial.
    exists i. split; [|apply in_map]; apply in_seq; lia.
Qed.

Lemma entry_in_entries : ∀ i < n, ∀ j < m, 0 < A i j -> In (A i j) entries.
Proof. intros i Hi j Hj Hentry. apply entries_spec. eauto 6. Qed.

Lemma entry_between : ∀ i < n, ∀ j < m, 0 < A i j -> A_min <= A i j <= A_max.
Proof. split; [apply fold_min_spec | apply fold_max_spec]; now apply entry_in_entries. Qed.

Lemma A_max_in_entries : In A_max entries.
Proof.
  destruct (proj1 (fold_max_spec 0 entries)) as [Hzero|]; trivial. fold A_max in Hzero.
  destruct some_entry as (i & Hi & j & Hj & Hentry). pose proof (entry_between i Hi j Hj Hentry). lra.
Qed.

Lemma A_min_in_entries : In A_min entries.
Proof.
  destruct (proj1 (fold_min_spec A_max entries)) as [Hsame|]; trivial.
  unfold A_min. rewrite <- Hsame. apply A_max_in_entries.
Qed.

Lemma A_max_positive : 0 < A_max.
Proof. apply entries_spec, A_max_in_entries. Qed.

Lemma A_min_positive : 0 < A_min.
Proof. apply entries_spec, A_min_in_entries. Qed.

(** A_min and A_max are what their names say. *)
Theorem extreme_entries :
  0 < A_min /\
  (∃ i < n, ∃ j < m, A i j = A_min) /\
  (∃ i < n, ∃ j < m, A i j = A_max) /\
  (∀ i < n, ∀ j < m, 0 < A i j -> A_min <= A i j <= A_max).
Proof.
  split; [apply A_min_positive|].
  split; [apply entries_spec, A_min_in_entries|].
  split; [apply entries_spec, A_max_in_entries | apply entry_between].
Qed.

Lemma entry_le_A_max : ∀ i < n, ∀ j < m, A i j <= A_max.
Proof.
  intros i Hi j Hj. destruct (A_nonnegative i Hi j Hj) as [| <-]; [now apply entry_between|].
  apply Rlt_le, A_max_positive.
Qed.

Lemma spread_at_least_1 : 1 <= A_max / A_min.
Proof.
  destruct some_entry as (i & Hi & j & Hj & Hentry). pose proof (entry_between i Hi j Hj Hentry).
  apply le_quotient; [apply A_min_positive | lra].
Qed.

(** ** Counting *)

Definition pattern : matrix := fun i j => if is_less 0 (A i j) then 1 else 0.

Lemma entry_count_as_total : entry_count = total pattern.
Proof. unfold entry_count, entries. rewrite count_in_blocks. apply sum_ext. intros. apply count_in_line. Qed.

Lemma rows_le_entry_count : INR n <= entry_count.
Proof.
  rewrite entry_count_as_total, <- (Rmult_1_r (INR n)), <- sum_constant. apply sum_le. intros i Hi.
  destruct (no_zero_row i Hi) as (j & Hj & Hentry).
  apply (member_le_weight m (fun _ => 1) (fun j => is_less 0 (A i j)) (fun _ _ => Rlt_0_1) j Hj).
  now destruct (is_less_spec 0 (A i j)).
Qed.

Lemma total_A_le : total A <= entry_count * A_max.
Proof.
  rewrite entry_count_as_total, Rmult_comm, <- total_scale. apply total_le. intros i Hi j Hj.
  pose proof (entry_le_A_max i Hi j Hj). unfold pattern. destruct (is_less_spec 0 (A i j)); lra.
Qed.

(** With two entries, no one of them is the whole total. *)
Lemma entry_lt_total B :
  2 <= entry_count -> matrix_dominated A B -> ∀ i < n, ∀ j < m, 0 < A i j -> B i j < total B.
Proof.
  intros Htwo HB i Hi j Hj Hentry.
  set (only := fun t a b => t * unit_vector i a * unit_vector j b).
  assert (Honly : forall t, total (only t) = t).
  { intros t. unfold total, only. rewrite (sum_ext n _ (fun a => t * unit_vector i a)).
    - now apply (sum_unit_vector n (fun _ => t)).
    - intros a _. now apply (sum_unit_vector m (fun _ => t * unit_vector i a)). }
  assert (Hother : total (only 1) < total pattern) by (rewrite Honly, <- entry_count_as_total; lra).
  apply sum_lt_has_term in Hother as (a & Ha & (b & Hb & Hother)%sum_lt_has_term).
  assert (Hbelow : ∀ a < n, ∀ b < m, only (B i j) a b <= B a b).
  { intros a' Ha' b' Hb'. destruct (HB a' Ha' b' Hb') as (_ & ? & _). unfold only, unit_vector.
    destruct (Nat.eqb_spec a' i), (Nat.eqb_spec b' j); subst; lra. }
  rewrite <- (Honly (B i j)). apply sum_lt with a; auto using sum_le. apply sum_lt with b; auto.
  destruct (HB a Ha b Hb) as (_ & _ & Hpositive). revert Hother. unfold only, unit_vector, pattern.
  destruct (is_less_spec 0 (A a b)), (Nat.eqb a i), (Nat.eqb b j); lra.
Qed.

End Entries.

#[export] Hint Extern 1 (0 < A_min) => apply A_min_positive : positivity.
#[export] Hint Extern 1 (0 < A_max) => apply A_max_positive : positivity.
