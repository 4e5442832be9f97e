(** * Section 1: the divergence of two vectors *)

From Coq Require Import Reals Lra Psatz.
From Exactsink Require Import Definitions Sums Logarithms.

Section Vectors.
Variables (size : nat) (p q : vector).
Hypothesis finite : ∀ i < size, dominated (p i) (q i).
Hypothesis same_total : sum size p = sum size q.

Lemma D_as_excess : D size p q = ∑ i < size, excess (p i) (q i).
Proof. unfold excess, D. rewrite sum_plus, sum_minus, same_total. ring. Qed.

Lemma D_nonnegative : 0 <= D size p q.
Proof. rewrite D_as_excess. apply sum_nonnegative. auto using excess_nonnegative. Qed.

Lemma excess_le_D : ∀ i < size, excess (p i) (q i) <= D size p q.
Proof.
  intros i. rewrite D_as_excess.
  apply (term_le_sum size (fun i => excess (p i) (q i))). auto using excess_nonnegative.
Qed.

Lemma D_zero : D size p q <= 0 -> ∀ i < size, p i = q i.
Proof.
  intros Hzero i Hi. destruct (Req_dec (p i) (q i)) as [|Hne]; trivial.
  pose proof (excess_positive _ _ (finite i Hi) Hne). pose proof (excess_le_D i Hi). lra.
Qed.

(** Pinsker's inequality. The paper leaves unsaid that the total is not 0. *)
Theorem lemma_1_1 :
  0 < sum size p ->
  distance size p q ^ 2 / (2 * sum size p) <= D size p q.
Proof.
  intros Htotal. set (slope := distance size p q / sum size p). rewrite D_as_excess.
  apply Rle_trans with
    (∑ i < size, (slope * Rabs (p i - q i) - slope ^ 2 / 6 * p i - slope ^ 2 / 3 * q i)).
  - rewrite !sum_minus, !sum_scale, <- same_total. fold (distance size p q).
    right. unfold slope. field. lra.
  - apply sum_le. intros i Hi. pose proof (tangent_le_excess _ _ slope (finite i Hi)). lra.
Qed.

End Vectors.

Lemma D_ext size p p' q q' :
  (∀ i < size, p i = p' i) -> (∀ i < size, q i = q' i) -> D size p q = D size p' q'.
Proof. intros Hp Hq. apply sum_ext. intros i Hi. now rewrite Hp, Hq. Qed.

Lemma D_change_reference size p q s :
  (∀ i < size, 0 <= p i) -> positive_vector size q -> positive_vector size s ->
  D size p s = D size p q + ∑ i < size, ln (q i / s i) * p i.
Proof.
  intros Hp Hq Hs. unfold D. rewrite <- sum_plus. apply sum_ext. intros i Hi.
  rewrite !kl_as_difference, ln_quotient by auto using dominated_by_positive. ring.
Qed.

Lemma sum_dominated size p q :
  (∀ i < size, dominated (p i) (q i)) -> dominated (sum size p) (sum size q).
Proof.
  intros Hdom. repeat split; try (apply sum_nonnegative, Hdom).
  intros (i & Hi & Hpos)%positive_sum_has_term.
  apply sum_positive with i; trivial; now apply Hdom.
Qed.

(** The log-sum inequality, on which the paper's appendix rests. *)
Lemma log_sum size p q :
  (∀ i < size, dominated (p i) (q i)) -> kl (sum size p) (sum size q) <= D size p q.
Proof.
  intros Hdom. destruct (sum_dominated size p q Hdom) as ([Hp|Hzero] & _ & Hq).
  - specialize (Hq Hp). set (ratio := sum size p / sum size q).
    assert (Hratio : 0 < ratio) by now apply Rdiv_lt_0_compat.
    assert (Hscaled : 0 <= D size p (fun i => ratio * q i)).
    { apply D_nonnegative; [auto using dominated_scale_right|].
      rewrite sum_scale. unfold ratio. field. lra. }
    unfold D in Hscaled.
    rewrite (sum_ext _ _ (fun i => kl (p i) (q i) - ln ratio * p i)) in Hscaled by auto using kl_scale.
    rewrite sum_minus, sum_scale in Hscaled. unfold D, kl at 1. fold ratio. lra.
  - unfold D. rewrite <- Hzero, (sum_zero size (fun i => kl _ _)); unfold kl; [lra|].
    intros i Hi. rewrite <- (equal_sums_equal_terms size (fun _ => 0) p); trivial.
    + ring.
    + apply Hdom.
    + rewrite (sum_zero size (fun _ => 0)); trivial. lra.
Qed.
