(** * Section 3: the limit of the marginals, given a witness

    The paper builds its blocks from the extreme stable sets. Here they are given by a [witness].
    Existence.v proves that every problem has one, and Blocks.v that its blocks are the paper's. *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import Definitions Sums Logarithms Sequences Section1 Matrices Iterates Section2_2.

Section Witness.
Context {P : problem} {standing : well_posed P}.
Context {rho sigma : vector} {flow : matrix}.
Hypothesis given : witness rho sigma flow.

Lemma column_has_row : ∀ j < m, ∃ i < n, 0 < A i j /\ sigma j = rho i.
Proof.
  intros j Hj. destruct (flow_in_C _ _ _ given) as [Hpattern Hcols].
  destruct (positive_sum_has_term n (fun i => flow i j)) as (i & Hi & Hflow).
  - fold (col_sums flow j). rewrite Hcols; auto with positivity.
  - exists i. repeat split; [trivial | now apply Hpattern | now apply given].
Qed.

Lemma sigma_positive : positive_vector m sigma.
Proof. intros j Hj. destruct (column_has_row j Hj) as (i & Hi & _ & ->). now apply given. Qed.

Lemma p_star_positive : positive_vector n (p_star rho).
Proof. intros i Hi. apply Rmult_lt_0_compat; [now apply given | auto with positivity]. Qed.

Lemma p_star_ratio : ∀ i < n, p_star rho i / r i = rho i.
Proof. intros i Hi. unfold p_star. field. now apply Rgt_not_eq, r_positive. Qed.

Lemma p_star_in_P : in_P (p_star rho).
Proof. exists flow. split; apply given. Qed.

Lemma in_P_total p : in_P p -> sum n p = col_total.
Proof. intros (N & HN & Hp). rewrite <- (sum_ext _ _ _ Hp). now apply total_in_C. Qed.

Lemma in_P_nonnegative p : in_P p -> ∀ i < n, 0 <= p i.
Proof. intros (N & [HN _] & Hp) i Hi. rewrite <- Hp by trivial. now apply row_sums_nonnegative. Qed.

Lemma dominated_by_p_star p : in_P p -> ∀ i < n, dominated (p i) (p_star rho i).
Proof. intros Hp i Hi. apply dominated_by_positive; [now apply in_P_nonnegative | now apply p_star_positive]. Qed.

Lemma same_total_as_p_star p : in_P p -> sum n p = sum n (p_star rho).
Proof. intros Hp. now rewrite !in_P_total by auto using p_star_in_P. Qed.

(** The flow stays inside the blocks, so it carries any function of the ratio from rows to columns. *)
Lemma transport (f : R -> R) : ∑ i < n, f (rho i) * p_star rho i = ∑ j < m, f (sigma j) * c j.
Proof.
  rewrite <- (total_by_cols_in_C _ flow) by apply given.
  rewrite (sum_ext n _ (fun i => f (rho i) * row_sums flow i)), <- total_by_rows.
  - apply Rle_antisym; (apply weighted_total_le; [apply given|]); intros i Hi j Hj Hflow _;
      rewrite (flow_inside_blocks _ _ _ given i Hi j Hj Hflow); lra.
  - intros i Hi. now rewrite (flow_row_sums _ _ _ given).
Qed.

(** Any other matrix of 𝓒 sends a column's target to rows whose ratio is no less. *)
Lemma transport_le (f : R -> R) p :
  (forall s t, 0 < s -> s <= t -> f s <= f t) -> in_P p ->
  ∑ j < m, f (sigma j) * c j <= ∑ i < n, f (rho i) * p i.
Proof.
  intros Hrising (N & HN & Hp). rewrite <- (total_by_cols_in_C _ N HN).
  rewrite (sum_ext n _ (fun i => f (rho i) * row_sums N i)), <- total_by_rows.
  - apply weighted_total_le; [apply HN|]. intros i Hi j Hj _ Hentry.
    apply Hrising; [now apply sigma_positive | now apply given].
  - intros i Hi. now rewrite Hp.
Qed.

(** Lemma 1.2 for the polytope P, which is the one use that the paper makes of it. *)
Theorem lemma_1_2_for_P p :
  in_P p ->
  D n p (p_star rho) + D n (p_star rho) r <= D n p r.
Proof.
  intros Hp.
  rewrite (D_change_reference n p (p_star rho) r) by auto using in_P_nonnegative, p_star_positive with positivity.
  apply Rplus_le_compat_l. unfold D, kl.
  rewrite (sum_ext n _ (fun i => ln (rho i) * p_star rho i)) by (intros; rewrite p_star_ratio by trivial; ring).
  rewrite transport.
  rewrite (sum_ext n _ (fun i => ln (rho i) * p i)) by (intros; now rewrite p_star_ratio).
  apply transport_le; [apply ln_monotone | trivial].
Qed.

Lemma pinsker_in_P p : in_P p -> distance n p (p_star rho) ^ 2 / (2 * col_total) <= D n p (p_star rho).
Proof.
  intros Hp. rewrite <- (in_P_total p Hp).
  apply lemma_1_1; auto using dominated_by_p_star, same_total_as_p_star.
  rewrite in_P_total; auto with positivity.
Qed.

(** ρ* lies in P, minimises D(p‖r) there, and is the only point to do so. *)
Theorem proposition_3_3 :
  in_P (p_star rho) /\
  (forall p, in_P p -> D n (p_star rho) r <= D n p r) /\
  (forall p, in_P p -> D n p r <= D n (p_star rho) r -> ∀ i < n, p i = p_star rho i).
Proof.
  split; [apply p_star_in_P|]. split; intros p Hp; pose proof (lemma_1_2_for_P p Hp).
  - pose proof (D_nonnegative n p _ (dominated_by_p_star p Hp) (same_total_as_p_star p Hp)). lra.
  - intros Hleast. apply D_zero; auto using dominated_by_p_star, same_total_as_p_star. lra.
Qed.

Lemma D_of_flow : D n (row_sums flow) r = D n (p_star rho) r.
Proof. apply D_ext; [apply given | trivial]. Qed.

Lemma marginal_rate l : INR l * D n (p_ l) (p_star rho) <= initial_divergence flow.
Proof.
  pose proof (row_divergence_rate l flow (flow_in_C _ _ _ given)) as Hrate. rewrite D_of_flow in Hrate.
  pose proof (lemma_1_2_for_P _ (p_in_P l)). pose proof (pos_INR l). nra.
Qed.

(** The paper has N* in place of the flow. That is one case, since N* is the flow of a witness
    ([limit_is_witness] in Limit.v). *)
Theorem lemma_2_13 l :
  (0 < l)%nat ->
  distance n (p_ l) (p_star rho) ^ 2 / (2 * col_total)
    <= D n (p_ l) (p_star rho)
    <= initial_divergence flow / INR l.
Proof.
  intros Hl%lt_0_INR. split; [apply pinsker_in_P, p_in_P|].
  apply le_quotient; trivial. rewrite Rmult_comm. apply marginal_rate.
Qed.

Theorem theorem_3_4 :
  ∀ i < n, tends_to (fun k => p_ k i) (p_star rho i).
Proof.
  intros i Hi. apply tends_to_by_rate with (2 * col_total * initial_divergence flow). intros k.
  pose proof (pinsker_in_P _ (p_in_P k)) as Hpinsker. apply quotient_le in Hpinsker; auto with positivity.
  pose proof (term_le_distance n (p_ k) (p_star rho) i Hi). pose proof (Rabs_pos (p_ k i - p_star rho i)).
  assert (Hrow : (p_ k i - p_star rho i) ^ 2 <= D n (p_ k) (p_star rho) * (2 * col_total))
    by (rewrite <- pow2_abs; nra).
  apply (Rmult_le_compat_l _ _ _ (pos_INR k)) in Hrow.
  pose proof (marginal_rate k). pose proof col_total_positive. nra.
Qed.

End Witness.
