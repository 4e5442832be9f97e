(** * Every problem has a witness

    The paper gets its blocks from the max-flow min-cut theorem. Here they come from the algorithm:
    the iterates N_k have a convergent subsequence, whose limit minimises D(N1‖r) by Lemma 2.9. In
    such a matrix each column feeds only its rows of least ratio, and so it is the flow of a witness. *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import
  Definitions Sums Logarithms Sequences Section1 Matrices Iterates Section2_2 Tail.

Section Optimal.
Context {P : problem} {standing : well_posed P}.
Variable F : matrix.
Hypothesis F_in_C : in_C F.
Hypothesis F_rows_positive : positive_vector n (row_sums F).
Hypothesis F_optimal : forall N, in_C N -> D n (row_sums F) r <= D n (row_sums N) r.

Let ratio : vector := fun i => row_sums F i / r i.

Lemma move_within_column j from to amount :
  (j < m)%nat -> (from < n)%nat -> (to < n)%nat -> 0 < A to j -> 0 < amount < F from j ->
  exists N, in_C N /\
    forall i, row_sums N i = row_sums F i + amount * (unit_vector to i - unit_vector from i).
Proof.
  intros Hj Hfrom Hto Hentry Hamount.
  exists (fun a b => F a b + amount * (unit_vector to a - unit_vector from a) * unit_vector j b).
  split; [split|].
  - intros a Ha b Hb. pose proof (proj1 F_in_C a Ha b Hb). unfold dominated, unit_vector in *.
    destruct (Nat.eqb_spec b j), (Nat.eqb_spec a to), (Nat.eqb_spec a from); subst; lra.
  - intros b Hb. rewrite <- (proj2 F_in_C b Hb). unfold col_sums. rewrite sum_plus.
    set (moved := amount * unit_vector j b).
    rewrite (sum_ext n (fun a => _ * _) (fun a => moved * unit_vector to a - moved * unit_vector from a))
      by (intros; unfold moved; ring).
    rewrite sum_minus, !(sum_unit_vector n (fun _ => moved)) by trivial. ring.
  - intros a. unfold row_sums. now rewrite sum_plus, (sum_unit_vector m (fun _ => _)).
Qed.

(** If a move left the receiving row with the smaller ratio, it would have lowered the divergence. *)
Lemma no_improving_move j from to amount :
  (j < m)%nat -> (from < n)%nat -> (to < n)%nat -> from <> to -> 0 < A to j -> 0 < amount < F from j ->
  (row_sums F from - amount) / r from <= (row_sums F to + amount) / r to.
Proof.
  intros Hj Hfrom Hto Hne Hentry Hamount.
  destruct (move_within_column j from to amount) as (N & HN & Hrows); trivial.
  assert (Hpositive : positive_vector n (row_sums N)).
  { intros i Hi. pose proof (F_rows_positive i Hi).
    pose proof (term_le_sum m (F i) j (in_M_nonnegative F (proj1 F_in_C) i Hi) Hj : _ <= row_sums F i).
    rewrite Hrows. unfold unit_vector. destruct (Nat.eqb_spec i to), (Nat.eqb_spec i from); subst; lra. }
  replace (row_sums F from - amount) with (row_sums N from).
  2: { rewrite Hrows. unfold unit_vector. rewrite Nat.eqb_refl, (proj2 (Nat.eqb_neq from to)) by auto. ring. }
  replace (row_sums F to + amount) with (row_sums N to).
  2: { rewrite Hrows. unfold unit_vector. rewrite Nat.eqb_refl, (proj2 (Nat.eqb_neq to from)) by auto. ring. }
  apply ln_le_reflect; [auto with positivity|].
  set (slope := fun i => ln (row_sums N i / r i)). change (slope from <= slope to).
  assert (Hbefore : ∑ i < n, slope i * row_sums F i <= D n (row_sums F) r).
  { rewrite (D_change_reference n _ (row_sums N) r) by auto using Rlt_le with positivity.
    enough (0 <= D n (row_sums F) (row_sums N)) by (unfold slope; lra).
    apply D_nonnegative; [auto using dominated_by_positive, Rlt_le|].
    change (total F = total N). now rewrite !total_in_C. }
  assert (Hafter : D n (row_sums N) r = ∑ i < n, slope i * row_sums F i + amount * (slope to - slope from)).
  { rewrite <- (sum_unit_vector n slope to Hto), <- (sum_unit_vector n slope from Hfrom).
    rewrite <- sum_minus, <- sum_scale, <- sum_plus. apply sum_ext. intros i _.
    unfold kl. fold (slope i). rewrite Hrows. ring. }
  pose proof (F_optimal N HN). nra.
Qed.

Lemma column_feeds_least_ratio :
  ∀ j < m, ∀ from < n, ∀ to < n, 0 < F from j -> 0 < A to j -> ratio from <= ratio to.
Proof.
  intros j Hj from Hfrom to Hto Hflow Hentry. apply Rnot_lt_le. intros Hless.
  assert (Hne : from <> to) by (intros ->; lra).
  assert (Hspeed : 0 < / r from + / r to) by (apply Rplus_lt_0_compat; auto with positivity).
  set (room := (ratio from - ratio to) / (/ r from + / r to)).
  assert (Hroom : 0 < room) by (apply Rdiv_lt_0_compat; lra).
  set (amount := Rmin (F from j) room / 2).
  assert (Hamount : 0 < amount < F from j /\ amount < room).
  { unfold amount. apply Rmin_case_strong; intros; lra. }
  destruct Hamount as [Hamount Hsmall]. apply (lt_quotient _ _ _ Hspeed) in Hsmall.
  pose proof (no_improving_move j from to amount Hj Hfrom Hto Hne Hentry Hamount). unfold ratio in Hsmall. lra.
Qed.

Lemma optimal_is_flow : exists rho sigma, witness rho sigma F.
Proof.
  destruct (finite_choice O m (fun j i => (i < n)%nat /\ 0 < F i j)) as [fed Hfed].
  { intros j Hj. apply (positive_sum_has_term n (fun i => F i j)).
    fold (col_sums F j). rewrite (proj2 F_in_C); auto with positivity. }
  exists ratio, (fun j => ratio (fed j)). split; trivial.
  - intros i Hi. unfold ratio. auto with positivity.
  - intros i Hi j Hj. destruct (Hfed j Hj). now apply (column_feeds_least_ratio j).
  - intros i Hi j Hj Hflow. destruct (Hfed j Hj).
    apply Rle_antisym; apply (column_feeds_least_ratio j); trivial; now apply F_in_C.
  - intros i Hi. unfold p_star, ratio. field. now apply Rgt_not_eq, r_positive.
Qed.

End Optimal.

Section ClusterPoint.
Context {P : problem} {standing : well_posed P}.
Variables (pick : nat -> nat) (F : matrix).
Hypothesis pick_advances : advancing pick.
Hypothesis converges : ∀ i < n, ∀ j < m, tends_to (fun k => N_ (pick k) i j) (F i j).

Lemma cluster_in_C : in_C F.
Proof.
  split.
  - intros i Hi j Hj. pose proof (converges i Hi j Hj) as Hlimit. split; [|split].
    + apply (limit_ge _ _ _ Hlimit). intros k. now apply N_in_C.
    + now apply A_nonnegative.
    + destruct (A_nonnegative i Hi j Hj) as [|Hzero]; trivial.
      rewrite (limit_of_constant _ _ 0 Hlimit); [lra|]. intros k. unfold N_, scaled. rewrite <- Hzero. ring.
  - intros j Hj. apply limit_of_constant with (fun k => col_sums (N_ (pick k)) j).
    + apply (tends_to_sum n (fun k i => N_ (pick k) i j)). auto.
    + intros k. now apply N_in_C.
Qed.

Lemma cluster_row_sums : ∀ i < n, tends_to (fun k => p_ (pick k) i) (row_sums F i).
Proof. intros i Hi. apply (tends_to_sum m (fun k j => N_ (pick k) i j)). auto. Qed.

Lemma cluster_rows_positive : positive_vector n (row_sums F).
Proof.
  destruct (positive_lower_bound n (fun i => p_ 0 i / r i)) as (lo & Hlo & Hfirst).
  { intros i Hi. auto with positivity. }
  intros i Hi. apply Rlt_le_trans with (lo * r i); [auto with positivity|].
  apply (limit_ge _ _ _ (cluster_row_sums i Hi)). intros k. apply le_quotient; [auto with positivity|].
  apply (least_ratio_never_falls O); auto with arith.
Qed.

Lemma cluster_optimal N : in_C N -> D n (row_sums F) r <= D n (row_sums N) r.
Proof.
  intros HN. apply Rminus_le, multiples_bounded with (initial_divergence N). intros l.
  pose proof (row_divergence_rate l N HN). pose proof (pos_INR l).
  enough (D n (row_sums F) r <= D n (p_ l) r) by nra.
  apply (limit_le (fun k => D n (p_ (pick k)) r) _ _ l).
  - apply (tends_to_sum n (fun k i => kl (p_ (pick k) i) (r i))). intros i Hi.
    apply tends_to_kl; auto using cluster_row_sums, tends_to_constant with positivity.
    now apply cluster_rows_positive.
  - intros k Hk. apply row_divergence_falls. now transitivity k.
Qed.

End ClusterPoint.

Section Existence.
Context {P : problem} {standing : well_posed P}.

Lemma iterate_entry_bounded k : ∀ i < n, ∀ j < m, 0 <= N_ k i j <= col_total.
Proof.
  intros i Hi j Hj. pose proof (in_M_nonnegative _ (proj1 (N_in_C k))).
  rewrite <- (total_in_C _ (N_in_C k)). auto using entry_le_total.
Qed.

Lemma cluster_witness_exists :
  exists rho sigma flow pick,
    witness rho sigma flow /\ ∀ i < n, ∀ j < m, tends_to (fun k => N_ (pick k) i j) (flow i j).
Proof.
  destruct (matrices_have_subsequence n m N_ _ _ iterate_entry_bounded) as (pick & F & Hpick & Hlimit).
  destruct (optimal_is_flow F) as (rho & sigma & Hwitness).
  - now apply (cluster_in_C pick).
  - now apply (cluster_rows_positive pick).
  - now apply (cluster_optimal pick).
  - now exists rho, sigma, F, pick.
Qed.

(** So a theorem that is given a witness holds for every problem. *)
Theorem witness_exists :
  exists rho sigma flow, witness rho sigma flow.
Proof. destruct cluster_witness_exists as (rho & sigma & flow & _ & Hwitness & _). eauto. Qed.

End Existence.
