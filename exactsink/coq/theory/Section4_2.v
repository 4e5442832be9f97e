(** * Section 4.2: extreme Hall blockers from the marginals

    The paper takes r = c = 1. The two lemmas are proved for integer targets with R = C, and with R in
    place of n, so that the paper's are the case R = n. None of this needs that a Hall blocker exists. *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import
  Definitions Sums Logarithms Matrices Iterates Entries Section2_2 Section3 Existence Blocks Sorting Hall.

Section Order.
Context {P : problem} {standing : well_posed P}.
Context {rho sigma : vector} {flow : matrix}.
Hypothesis given : witness rho sigma flow.

(** The first sentence of the proof of Lemma 4.4. It holds for any targets. *)
Theorem right_order_finds_extreme_sets p :
  order_is_right rho p ->
  sorting_finds_extreme_sets p.
Proof.
  intros Hright order X Hsorted (t & _ & HX)%(extreme_is_below given).
  apply (low_set_is_prefix _ _ _ _ Hsorted). intros i Hi i' Hi'. rewrite !HX by trivial. unfold below.
  destruct (is_less_spec (rho i) t), (is_less_spec (rho i') t); try discriminate.
  intros _ _. apply Hright; trivial. lra.
Qed.

Hypothesis integers : integer_targets.

(** Two different fractions C_κ/R_κ and C_λ/R_λ are at least 1/(R_κ R_λ) apart. *)
Lemma ratio_gap :
  ∀ i < n, ∀ i' < n, rho i < rho i' ->
  1 <= (rho i' - rho i) * (weight n r (block rho (rho i)) * weight n r (block rho (rho i'))).
Proof.
  intros i Hi i' Hi' Hless.
  pose proof (Rmult_lt_0_compat _ _ (block_positive (rho := rho) i Hi) (block_positive (rho := rho) i' Hi')).
  assert (Hcross : forall s t, is_integer (s * weight n r (block rho s) * weight n r (block rho t))).
  { intros s t. rewrite (block_balance given). apply product_is_integer; apply weight_is_integer, integers. }
  pose proof (integer_gap _ _ (Hcross (rho i) (rho i')) (Hcross (rho i') (rho i))) as Hgap. nra.
Qed.

Theorem lemma_4_4 p :
  (∀ i < n, Rabs (p i / r i - rho i) < 1 / (2 * row_total ^ 2)) ->
  order_is_right rho p /\ sorting_finds_extreme_sets p.
Proof.
  intros Hnear. enough (order_is_right rho p) by auto using right_order_finds_extreme_sets.
  intros i Hi i' Hi' Hless. pose proof row_total_positive.
  assert (Hgap : 1 / row_total ^ 2 <= rho i' - rho i).
  { apply quotient_le; [nra|]. eapply Rle_trans; [apply (ratio_gap i Hi i' Hi' Hless)|].
    apply Rmult_le_compat_l; [lra|]. simpl. rewrite Rmult_1_r.
    apply Rmult_le_compat; first [apply weight_nonnegative | apply weight_le_sum]; auto with positivity. }
  replace (1 / (2 * row_total ^ 2)) with (1 / row_total ^ 2 / 2) in Hnear by (field; lra).
  pose proof (Rabs_def2 _ _ (Hnear i Hi)). pose proof (Rabs_def2 _ _ (Hnear i' Hi')). lra.
Qed.

End Order.

Section InitialDivergence.
Context {P : problem} {standing : well_posed P}.
Hypothesis integers : integer_targets.

Lemma target_at_least_1 : ∀ i < n, 1 <= r i.
Proof. intros i Hi. apply positive_integer; [now apply integers | auto with positivity]. Qed.

Lemma rows_le_total : 1 <= INR n <= row_total.
Proof.
  split; [apply (le_INR 1), some_row|].
  rewrite <- (Rmult_1_r (INR n)), <- sum_constant. apply sum_le, target_at_least_1.
Qed.

Lemma entry_over_first_iterate N :
  in_C N -> ∀ i < n, ∀ j < m, 0 < A i j -> N i j <= (row_total * A_max / A_min) ^ 2 * M_ 0 i j.
Proof.
  intros HN i Hi j Hj Hentry. set (bound := row_total * A_max / A_min).
  pose proof rows_le_total. pose proof spread_at_least_1. pose proof A_max_positive.
  assert (Hbound : row_total <= bound) by (unfold bound; nra).
  assert (Hcol : 0 < col_sums A j) by (apply sum_positive with i; auto using A_nonnegative).
  assert (Hcol_step : c j <= bound * N_ 0 i j).
  { rewrite N_first by trivial. unfold normalise_cols.
    replace (bound * _) with (c j * (bound * A i j) / col_sums A j) by (field; lra).
    apply le_quotient; trivial. apply Rmult_le_compat_l; [auto using Rlt_le with positivity|].
    apply Rle_trans with (INR n * A_max); [rewrite <- sum_constant; apply sum_le; auto using entry_le_A_max|].
    assert (bound * A_min = row_total * A_max) by (unfold bound; field; apply Rgt_not_eq, A_min_positive).
    pose proof (entry_between i Hi j Hj Hentry). nra. }
  assert (Hrow_step : N_ 0 i j <= bound * M_ 0 i j).
  { rewrite M_from_N by trivial. unfold normalise_rows. fold (p_ 0). pose proof (p_positive 0 i Hi).
    replace (bound * _) with (N_ 0 i j * (bound * r i) / p_ 0 i) by (field; lra).
    apply le_quotient; trivial. apply Rmult_le_compat_l; [now apply N_in_C|].
    assert (Hmost : p_ 0 i <= sum n (p_ 0)) by (apply term_le_sum; auto using Rlt_le with positivity).
    rewrite p_total, <- (proj1 integers) in Hmost. pose proof (target_at_least_1 i Hi). nra. }
  pose proof (entry_le_target N HN i Hi j Hj). nra.
Qed.

(** The paper states this for N*. It holds for every matrix of 𝓒. With general targets R must stand
    inside the logarithm too: with n there, as Remark 4.6 would need, the bound is false. *)
Theorem lemma_4_5 N :
  in_C N ->
  DD N (M_ 0) <= 2 * row_total * ln (row_total * A_max / A_min).
Proof.
  intros HN. set (bound := row_total * A_max / A_min).
  assert (Hbound : 0 < bound) by (unfold bound; auto with positivity).
  apply Rle_trans with (total (fun i j => ln (bound ^ 2) * N i j)).
  - unfold DD, kl. erewrite total_ext by (intros; apply Rmult_comm).
    apply (weighted_total_le (fun i j => ln (N i j / M_ 0 i j)) (fun _ _ => ln (bound ^ 2))); [apply HN|].
    intros i Hi j Hj Hpositive Hentry. assert (0 < M_ 0 i j) by now apply (dominated_by_M 0 A A_in_M).
    apply ln_monotone; [auto with positivity|]. apply quotient_le; trivial. now apply entry_over_first_iterate.
  - rewrite total_scale, total_in_C, ln_pow, (proj1 integers) by trivial. simpl. lra.
Qed.

Lemma initial_divergence_bound N :
  in_C N -> initial_divergence N <= 2 * row_total * ln (row_total * A_max / A_min).
Proof.
  intros HN. unfold initial_divergence. rewrite DD_balanced, <- (proj1 integers) by trivial.
  replace (row_total / row_total) with 1 by (field; apply Rgt_not_eq, row_total_positive).
  pose proof (lemma_4_5 N HN). rewrite ln_1. lra.
Qed.

Lemma bound_log_nonnegative : 0 <= ln (row_total * A_max / A_min).
Proof. apply ln_nonnegative. pose proof rows_le_total. pose proof spread_at_least_1. nra. Qed.

Context {rho sigma : vector} {flow : matrix}.
Hypothesis given : witness rho sigma flow.

Lemma integer_rate l :
  INR l * D n (p_ l) (p_star rho) <= 2 * row_total * ln (row_total * A_max / A_min).
Proof. eapply Rle_trans; [apply (marginal_rate given) | apply initial_divergence_bound, given]. Qed.

(** The estimate in the proof of Theorem 4.3. *)
Theorem marginal_distance_bound l :
  (0 < l)%nat ->
  distance n (p_ l) (p_star rho) ^ 2 <= 4 * row_total ^ 2 * ln (row_total * A_max / A_min) / INR l.
Proof.
  intros Hl%lt_0_INR. pose proof row_total_positive. pose proof (integer_rate l).
  pose proof (pinsker_in_P given _ (p_in_P l)) as Hpinsker. rewrite <- (proj1 integers) in Hpinsker.
  apply (quotient_le _ _ (2 * row_total)) in Hpinsker; [|lra].
  apply (Rmult_le_compat_r (INR l)) in Hpinsker; [|lra]. apply le_quotient; nra.
Qed.

End InitialDivergence.

(** The paper also assumes that there is no perfect matching. *)
Theorem theorem_4_3 {P : problem} {standing : well_posed P} l :
  unit_targets ->
  16 * INR n ^ 6 * ln (INR n * A_max / A_min) < INR l ->
  sorting_finds_extreme_sets (p_ l).
Proof.
  intros units. pose proof (units_are_integers units) as integers. rewrite <- (unit_row_total units). intros Hl.
  destruct witness_exists as (rho & sigma & flow & given). apply (lemma_4_4 given integers). intros i Hi.
  pose proof row_total_positive as HR. pose proof (bound_log_nonnegative integers). pose proof (pow_lt _ 6 HR).
  assert (Hpositive : 0 < INR l) by nra.
  set (radius := 1 / (2 * row_total ^ 2)). assert (0 < radius) by (apply Rdiv_lt_0_compat; nra).
  assert (Hclose : distance n (p_ l) (p_star rho) ^ 2 < radius ^ 2).
  { eapply Rle_lt_trans; [apply (marginal_distance_bound integers given), INR_lt, Hpositive|].
    apply quotient_lt; trivial. apply (Rmult_lt_compat_l (radius ^ 2)) in Hl; [|nra].
    eapply Rle_lt_trans; [right | exact Hl]. unfold radius. field. lra. }
  replace (p_ l i / r i - rho i) with (p_ l i - p_star rho i)
    by (unfold p_star; rewrite (proj1 (proj2 units)) by trivial; field).
  eapply Rle_lt_trans; [now apply (term_le_distance n) | nra].
Qed.
