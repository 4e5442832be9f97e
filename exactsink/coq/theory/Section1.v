(** * Section 1: the divergence of two vectors *)

From Coq Require Import Reals Lra Psatz.
From Exactsink Require Import Definitions Sums Logarithms Sequences.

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

Section Pythagoras.
Variables (size : nat) (Q : vector -> Prop) (mass : R) (s best : vector).
Hypothesis in_simplex : forall p, Q p -> sum size p = mass /\ ∀ i < size, 0 <= p i.
Hypothesis convex : forall p q t, Q p -> Q q -> 0 < t < 1 -> Q (fun i => (1 - t) * p i + t * q i).
Hypothesis s_positive : positive_vector size s.
Hypothesis best_in_Q : Q best.
Hypothesis best_is_least : forall p, Q p -> D size best s <= D size p s.

Lemma mixture_bound p t :
  Q p -> 0 < t < 1 ->
  let mixture i := (1 - t) * best i + t * p i in
  (∀ i < size, dominated (p i) (mixture i)) /\ D size p mixture <= D size p s - D size best s.
Proof.
  intros Hp Ht mixture. pose proof (convex best p t best_in_Q Hp Ht : Q mixture) as Hmixture.
  assert (Hdom : ∀ i < size, dominated (p i) (mixture i) /\ dominated (best i) (mixture i)).
  { intros i Hi. pose proof (proj2 (in_simplex p Hp) i Hi). pose proof (proj2 (in_simplex best best_in_Q) i Hi).
    unfold dominated, mixture. repeat split; intros; nra. }
  split; [apply Hdom|].
  assert (Hidentity : (1 - t) * (D size best s - D size best mixture) + t * (D size p s - D size p mixture)
                      = D size mixture s).
  { unfold D. rewrite <- !sum_minus, <- !sum_scale, <- sum_plus. apply sum_ext. intros i Hi.
    destruct (Hdom i Hi) as [Hdom_p Hdom_best]. specialize (s_positive i Hi).
    rewrite !kl_as_difference by (unfold dominated in *; lra). unfold mixture. ring. }
  assert (0 <= D size best mixture).
  { apply D_nonnegative; [apply Hdom|]. transitivity mass; [|symmetry]; now apply in_simplex. }
  pose proof (best_is_least mixture Hmixture). nra.
Qed.

(** The Pythagorean theorem, with Q, s and [best] for the paper's P, r and p*. The paper lets r have
    zeros, and here s is positive. Q need not be closed, and the total of s need not be [mass]. *)
Theorem lemma_1_2 p :
  Q p ->
  (∀ i < size, dominated (p i) (best i)) /\
  D size p best + D size best s <= D size p s.
Proof.
  intros Hp. set (t := fun k => / (INR k + 2)).
  assert (Ht : forall k, t k * (INR k + 2) = 1) by (intros k; pose proof (pos_INR k); unfold t; field; lra).
  assert (Hrange : forall k, 0 < t k < 1) by (intros k; pose proof (pos_INR k); specialize (Ht k); nra).
  assert (Hvanishes : tends_to t 0).
  { apply tends_to_by_rate with 1. intros k. specialize (Ht k). specialize (Hrange k). nra. }
  set (mixture := fun k i => (1 - t k) * best i + t k * p i).
  assert (Hlimit : forall i, tends_to (fun k => mixture k i) (best i)).
  { intros i. replace (best i) with ((1 - 0) * best i + 0 * p i) by ring.
    apply CV_plus; apply CV_mult; try apply CV_minus; trivial; apply tends_to_constant. }
  assert (Hdom : ∀ i < size, dominated (p i) (best i)).
  { intros i Hi. apply (limit_dominates _ (fun k => mixture k i) _ (D size p s - D size best s)); trivial.
    intros k. destruct (mixture_bound p (t k) Hp (Hrange k)) as [Hfinite Hbound]. split; [now apply Hfinite|].
    eapply Rle_trans; [apply (excess_le_D size p (mixture k)) | exact Hbound]; trivial.
    transitivity mass; [|symmetry]; apply in_simplex; trivial. now apply convex. }
  split; trivial. enough (D size p best <= D size p s - D size best s) by lra.
  apply (limit_le (fun k => D size p (mixture k)) _ _ O); [|intros k _; now apply mixture_bound].
  apply (tends_to_sum size (fun k i => kl (p i) (mixture k i))). auto using tends_to_kl_right.
Qed.

End Pythagoras.
