(** * The checks in exact arithmetic: the assumptions, the limit and Hall blockers

    Each check is a Boolean function. Its theorem says that the statement holds if it returns [true]. *)

From Coq Require Import Reals QArith Qreals List Bool Lia Lra.
From Exactsink Require Import Definitions Sums Matrices Section3 Blocks Statements Booleans.
Open Scope R_scope.

(** A [witness] in rationals. It is checked, so it need not be trusted. *)
Record rational_witness := { row_ratios : list Q; col_ratios : list Q; flow_rows : list (list Q) }.

Section Checks.
Variable example : rational_problem.
#[local] Instance the_problem : problem := problem_of example.

Let Aq := cell (matrix_rows example).
Let rq := item (row_targets example).
Let cq := item (col_targets example).

Definition all_cells (test : nat -> nat -> bool) : bool := all_below n (fun i => all_below m (test i)).

Lemma all_cells_sound test : all_cells test = true -> ∀ i < n, ∀ j < m, test i j = true.
Proof. unfold all_cells. rewrite all_below_spec. intros Hall i Hi. now apply all_below_spec, Hall. Qed.

(** ** The assumptions *)

Definition check_shape : bool :=
  (length (matrix_rows example) =? n)%nat && forallb (fun row => length row =? m)%nat (matrix_rows example).

Definition check_well_posed : bool :=
  (0 <? n)%nat
  && all_cells (fun i j => is_nonnegative (Aq i j))
  && all_below n (fun i => some_below m (fun j => is_positive (Aq i j)))
  && all_below m (fun j => some_below n (fun i => is_positive (Aq i j)))
  && all_below n (fun i => is_positive (rq i))
  && all_below m (fun j => is_positive (cq j)).

Lemma check_well_posed_sound : check_well_posed = true -> well_posed the_problem.
Proof.
  unfold check_well_posed. rewrite !andb_true_iff, !all_below_spec.
  intros [[[[[Hsome Hentries] Hrows] Hcols] Hr] Hc]. split.
  - now apply Nat.ltb_lt.
  - intros i Hi j Hj. now apply is_nonnegative_spec, (all_cells_sound _ Hentries).
  - intros i (j & Hj & Hentry%is_positive_spec)%Hrows%some_below_sound. eauto.
  - intros j (i & Hi & Hentry%is_positive_spec)%Hcols%some_below_sound. eauto.
  - intros i Hi. now apply is_positive_spec, Hr.
  - intros j Hj. now apply is_positive_spec, Hc.
Qed.

Definition check_assumptions : bool := check_shape && check_well_posed.

Lemma check_assumptions_sound : check_assumptions = true -> meets_assumptions example.
Proof.
  intros [[Hrows Hcols]%andb_prop Hposed]%andb_prop. split; [|split].
  - now apply Nat.eqb_eq.
  - apply Forall_forall. intros row Hrow. rewrite forallb_forall in Hcols. now apply Nat.eqb_eq, Hcols.
  - now apply check_well_posed_sound.
Qed.

(** ** Hall blockers *)

Definition Qweight (size : nat) (v : nat -> Q) (X : subset) : Q := Qsum size (fun i => if X i then v i else 0%Q).

Lemma Qweight_spec size v X : Q2R (Qweight size v X) = weight size (fun i => Q2R (v i)) X.
Proof.
  unfold Qweight. rewrite Qsum_spec. apply sum_ext. intros i _. destruct (X i); [trivial | apply RMicromega.Q2R_0].
Qed.

Definition reached (X : subset) : subset := fun j => some_below n (fun i => X i && is_positive (Aq i j)).

Lemma reached_spec X j : reached X j = neighbours X j.
Proof.
  unfold reached, some_below, neighbours. induction (seq 0 n) as [|i rest IH]; [trivial|].
  cbn [existsb]. rewrite IH. do 2 f_equal. apply eq_true_iff_eq.
  rewrite is_positive_spec. apply reflect_iff, is_less_spec.
Qed.

Definition check_blocker (rows : list nat) (amount : Q) : bool :=
  check_assumptions
  && forallb (fun row => (1 <=? row) && (row <=? n))%nat rows
  && Qeq_bool (Qweight n rq (set_of rows) - Qweight m cq (reached (set_of rows))) amount
  && is_positive amount.

Theorem check_blocker_sound rows amount :
  check_blocker rows amount = true -> is_hall_blocker example rows amount.
Proof.
  intros [[[Hassumed Hrows]%andb_prop Hamount%Qeq_bool_sound]%andb_prop Hpositive%is_positive_spec]%andb_prop.
  assert (Hviolation : violation (set_of rows) = Q2R amount).
  { rewrite <- Hamount, Q2R_minus, !Qweight_spec. unfold violation. f_equal.
    apply weight_ext; auto using reached_spec. }
  split; [now apply check_assumptions_sound|]. split; [|split; [exact Hviolation|]].
  - apply Forall_forall. rewrite forallb_forall in Hrows.
    now intros row [Hfirst%Nat.leb_le Hlast%Nat.leb_le]%Hrows%andb_prop.
  - now rewrite <- Hviolation in Hpositive.
Qed.

(** ** The witness *)

Variable given : rational_witness.
Let rho := item (row_ratios given).
Let sigma := item (col_ratios given).
Let flow := cell (flow_rows given).

Definition check_witness : bool :=
  check_assumptions
  && all_below n (fun i => is_positive (rho i))
  && all_cells (fun i j => implb (is_positive (Aq i j)) (Qle_bool (sigma j) (rho i)))
  && all_cells (fun i j => is_nonnegative (flow i j))
  && all_cells (fun i j => implb (is_positive (flow i j)) (is_positive (Aq i j) && Qeq_bool (sigma j) (rho i)))
  && all_below n (fun i => Qeq_bool (Qsum m (flow i)) (rho i * rq i))
  && all_below m (fun j => Qeq_bool (Qsum n (fun i => flow i j)) (cq j)).

Lemma check_witness_sound :
  check_witness = true ->
  meets_assumptions example /\
  witness (vector_of (row_ratios given)) (vector_of (col_ratios given)) (matrix_of (flow_rows given)).
Proof.
  unfold check_witness. rewrite !andb_true_iff, !all_below_spec.
  intros [[[[[[Hassumed%check_assumptions_sound Hrho] Hbelow] Hflow] Hinside] Hrows] Hcols].
  split; trivial. destruct Hassumed as (_ & _ & standing).
  assert (Hused : ∀ i < n, ∀ j < m, 0 < Q2R (flow i j) -> 0 < A i j /\ Q2R (sigma j) = Q2R (rho i)).
  { intros i Hi j Hj Hpositive%is_positive_spec.
    pose proof (all_cells_sound _ Hinside i Hi j Hj) as Hcell. cbv beta in Hcell. rewrite Hpositive in Hcell.
    now apply andb_prop in Hcell as [?%is_positive_spec ?%Qeq_bool_sound]. }
  split; [| | |split|].
  - intros i Hi. now apply is_positive_spec, Hrho.
  - intros i Hi j Hj Hentry%(is_positive_spec (Aq i j)).
    pose proof (all_cells_sound _ Hbelow i Hi j Hj) as Hcell. cbv beta in Hcell. rewrite Hentry in Hcell.
    now apply Qle_bool_spec.
  - intros i Hi j Hj. now apply Hused.
  - intros i Hi j Hj. split; [|split].
    + now apply is_nonnegative_spec, (all_cells_sound _ Hflow).
    + now apply standing.
    + now apply Hused.
  - intros j Hsum%Hcols%Qeq_bool_sound. now rewrite Qsum_spec in Hsum.
  - intros i Hsum%Hrows%Qeq_bool_sound. now rewrite Qsum_spec, Q2R_mult in Hsum.
Qed.

(** ** The limit, by Theorem 3.4 *)

Definition check_limit (limit : list Q) : bool :=
  check_witness
  && (length limit =? n)%nat
  && all_below n (fun i => Qeq_bool (item limit i) (rho i * rq i)).

Lemma checked_limit_is_p_star limit :
  check_limit limit = true -> ∀ i < n, vector_of limit i = p_star (vector_of (row_ratios given)) i.
Proof.
  intros [_ Hall]%andb_prop. rewrite all_below_spec in Hall.
  intros i Heq%Hall%Qeq_bool_sound. now rewrite Q2R_mult in Heq.
Qed.

Theorem check_limit_sound limit :
  check_limit limit = true -> marginals_tend_to example limit.
Proof.
  intros Hcheck. pose proof (checked_limit_is_p_star _ Hcheck) as Hlimit.
  apply andb_prop in Hcheck as [[[Hassumed Hgiven]%check_witness_sound Hlength%Nat.eqb_eq]%andb_prop _].
  split; [|split]; trivial. destruct Hassumed as (_ & _ & standing).
  intros i Hi. rewrite Hlimit by trivial. now apply (theorem_3_4 (standing := standing) Hgiven).
Qed.

(** ** No Hall blocker: the rows whose ratio is below 1 would violate Hall's condition most *)

Definition check_no_blocker : bool := check_witness && all_below n (fun i => Qle_bool 1 (rho i)).

Theorem check_no_blocker_sound :
  check_no_blocker = true -> has_no_hall_blocker example.
Proof.
  intros [[Hassumed Hgiven]%check_witness_sound Hratios]%andb_prop. rewrite all_below_spec in Hratios.
  split; trivial. destruct Hassumed as (_ & _ & standing). intros X. apply Rle_not_lt.
  eapply Rle_trans; [apply (deficient_rows_violate_most (standing := standing) Hgiven)|].
  rewrite (violation_of_deficient (standing := standing) Hgiven). right. apply sum_zero. intros i Hi.
  pose proof (Hratios i Hi) as Hratio%Qle_bool_spec. rewrite RMicromega.Q2R_1 in Hratio.
  pose proof (r_positive (well_posed := standing) i Hi).
  apply Rmax_left. unfold p_star. change (1 <= vector_of (row_ratios given) i) in Hratio. nra.
Qed.

End Checks.
