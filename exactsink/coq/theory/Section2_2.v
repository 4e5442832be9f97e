(** * Section 2.2: matrix scaling as KL-divergence minimisation

    R and C may differ. Where the paper's statement has a divergence that may be ∞, the one here
    assumes [matrix_dominated]; in the remaining case the paper's inequality has ∞ on its larger side.
    Lemma 2.13 and Theorems 2.10 and 2.11 need the limit, and are in Section3.v and Limit.v. *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import Definitions Sums Logarithms Section1 Matrices Iterates.

Section Minimisation.
Context {P : problem} {standing : well_posed P}.

(** ** Lemma 2.12 (1) and Lemma 2.7

    The paper allows any matrix of 𝓜, but R(N) is defined only if N has no zero row, and C(M) only
    if M has no zero column. *)

Theorem lemma_2_12_1 N :
  in_M N ->
  positive_vector n (row_sums N) ->
  DD N (normalise_rows N) = D n (row_sums N) r.
Proof.
  intros HN Hsums. rewrite DD_normalise_rows, DD_self, Rplus_0_l by auto using matrix_dominated_refl.
  apply sum_ext. intros. apply Rmult_comm.
Qed.

Lemma row_divergence_le N M : in_R M -> matrix_dominated N M -> D n (row_sums N) r <= DD N M.
Proof.
  intros [_ Hrows] Hdom. rewrite <- (D_ext n (row_sums N) _ (row_sums M) r) by auto.
  now apply D_row_sums_le_DD.
Qed.

Theorem lemma_2_7_1 N :
  in_M N ->
  positive_vector n (row_sums N) ->
  in_R (normalise_rows N) /\
  matrix_dominated N (normalise_rows N) /\
  forall M, in_R M -> matrix_dominated N M -> DD N (normalise_rows N) <= DD N M.
Proof.
  intros HN Hsums. split; [|split].
  - now apply normalise_rows_in_R.
  - intros i Hi j Hj. apply dominated_scale_right; [auto with positivity | now apply matrix_dominated_refl].
  - intros M HM Hdom. rewrite lemma_2_12_1 by trivial. now apply row_divergence_le.
Qed.

Theorem lemma_2_7_2 M :
  in_M M ->
  positive_vector m (col_sums M) ->
  in_C (normalise_cols M) /\
  matrix_dominated (normalise_cols M) M /\
  forall N, in_C N -> matrix_dominated N M -> DD (normalise_cols M) M <= DD N M.
Proof.
  intros HM Hsums. pose proof (normalise_cols_in_C M HM Hsums) as HC.
  assert (Hfinite : matrix_dominated (normalise_cols M) M).
  { intros i Hi j Hj. apply dominated_scale_left; [auto with positivity | now apply matrix_dominated_refl]. }
  split; [|split]; trivial. intros N [_ Hcols] Hdom.
  pose proof (DD_normalise_cols _ M HC Hfinite Hsums) as Hvalue. rewrite DD_self in Hvalue.
  pose proof (D_col_sums_le_DD N M Hdom) as Hleast.
  rewrite (D_ext m _ c _ (col_sums M)) in Hleast by auto. lra.
Qed.

(** ** Each half of an iteration *)

Lemma row_step k N :
  in_M N -> DD N (M_ k) = DD N (N_ k) + ∑ i < n, ln (p_ k i / r i) * row_sums N i.
Proof.
  intros HN. rewrite (DD_ext N N _ (normalise_rows (N_ k))) by auto using M_from_N.
  apply DD_normalise_rows; [now apply dominated_by_N | apply p_positive].
Qed.

Lemma col_step k N : in_C N -> DD N (N_ (S k)) = DD N (M_ k) - D m c (q_ k).
Proof.
  intros HN. rewrite (DD_ext N N _ (normalise_cols (M_ k))) by auto using N_from_M.
  apply DD_normalise_cols; [trivial | apply dominated_by_M, HN | apply q_positive].
Qed.

(** Lemma 2.12 (1), for the iterates. *)
Lemma divergence_of_iterates k : DD (N_ k) (M_ k) = D n (p_ k) r.
Proof.
  rewrite row_step, DD_self, Rplus_0_l by apply N_in_C. apply sum_ext. intros. apply Rmult_comm.
Qed.

Lemma row_step_le k N : in_C N -> DD N (M_ k) <= DD N (N_ k) + D n (row_sums N) r.
Proof.
  intros HN. pose proof (row_sums_nonnegative N (proj1 HN)) as Hrows.
  rewrite row_step by apply HN.
  rewrite (D_change_reference n (row_sums N) (p_ k) r) by auto with positivity.
  enough (0 <= D n (row_sums N) (p_ k)) by lra.
  apply D_nonnegative; [auto using dominated_by_positive with positivity|].
  rewrite p_total. now apply total_in_C.
Qed.

(** ** Proposition 2.8

    The paper's k is k + 1 in the 3-point and 5-point properties, which mention M_(k−1). *)

Theorem proposition_2_8_three_point k N :
  in_C N ->
  DD N (N_ (S k)) + DD (N_ (S k)) (M_ k) = DD N (M_ k).
Proof.
  intros HN. pose proof (col_step k N HN). pose proof (col_step k _ (N_in_C (S k))) as Hown.
  rewrite DD_self in Hown. lra.
Qed.

Theorem proposition_2_8_four_point k M N :
  finite_pair M N ->
  DD N (M_ k) <= DD N (N_ k) + DD N M.
Proof.
  intros (HM & HN & Hdom).
  pose proof (row_step_le k N HN). pose proof (row_divergence_le N M HM Hdom). lra.
Qed.

Theorem proposition_2_8_five_point k M N :
  finite_pair M N ->
  DD (N_ (S k)) (M_ k) + DD N (M_ (S k)) <= DD N M + DD N (M_ k).
Proof.
  intros Hpair. pose proof (proposition_2_8_four_point (S k) M N Hpair).
  pose proof (proposition_2_8_three_point k N (proj1 (proj2 Hpair))). lra.
Qed.

(** ** Lemma 2.9 *)

Lemma iterates_finite_pair k l : finite_pair (M_ k) (N_ l).
Proof. split; [apply M_in_R | split; [|apply dominated_by_M]; apply N_in_C]. Qed.

(** The chain of inequalities before Lemma 2.9. *)
Theorem divergence_falls k :
  DD (N_ (S k)) (M_ (S k)) <= DD (N_ (S k)) (M_ k) <= DD (N_ k) (M_ k).
Proof.
  split.
  - pose proof (proposition_2_8_four_point (S k) _ _ (iterates_finite_pair k (S k))) as Hfour.
    rewrite DD_self in Hfour. lra.
  - pose proof (proposition_2_8_three_point k _ (N_in_C k)).
    enough (0 <= DD (N_ k) (N_ (S k))) by lra.
    apply DD_nonnegative; [apply dominated_by_N, N_in_C | now rewrite !total_in_C by apply N_in_C].
Qed.

Lemma row_divergence_falls k l : (k <= l)%nat -> D n (p_ l) r <= D n (p_ k) r.
Proof.
  induction 1 as [|l _ IH]; [lra|].
  pose proof (divergence_falls l) as Hstep. rewrite !divergence_of_iterates in Hstep. lra.
Qed.

Lemma DD_balanced k N :
  in_C N ->
  DD N (fun i j => col_total / row_total * M_ k i j) = DD N (M_ k) - ln (col_total / row_total) * col_total.
Proof.
  intros HN. rewrite (DD_rescale (fun _ _ => col_total / row_total) N (M_ k)); auto with positivity.
  - now rewrite total_scale, total_in_C.
  - apply dominated_by_M, HN.
Qed.

Lemma DD_balanced_nonnegative k N : in_C N -> 0 <= DD N (fun i j => col_total / row_total * M_ k i j).
Proof.
  intros HN. apply DD_nonnegative.
  - intros i Hi j Hj. apply dominated_scale_right; [auto with positivity|].
    now apply (dominated_by_M k N (proj1 HN)).
  - rewrite total_scale, (total_in_C N HN), (total_in_R _ (M_in_R k)).
    field. apply Rgt_not_eq, row_total_positive.
Qed.

Lemma row_divergence_rate l N :
  in_C N -> INR l * (D n (p_ l) r - D n (row_sums N) r) <= initial_divergence N.
Proof.
  intros HN.
  assert (Htelescope : INR l * (D n (p_ l) r - D n (row_sums N) r) <= DD N (M_ 0) - DD N (M_ l)).
  { induction l as [|l IH]; [simpl; lra|]. rewrite S_INR.
    pose proof (divergence_falls l) as Hfalls. rewrite !divergence_of_iterates in Hfalls.
    pose proof (proposition_2_8_three_point l N HN). pose proof (row_step_le (S l) N HN).
    pose proof (pos_INR l). nra. }
  pose proof (DD_balanced_nonnegative l N HN) as Hlast.
  unfold initial_divergence. rewrite DD_balanced in * by trivial. lra.
Qed.

(** The paper takes a minimiser (M, N). The bound holds for every pair. *)
Theorem lemma_2_9 l M N :
  (0 < l)%nat ->
  finite_pair M N ->
  DD (N_ l) (M_ l) - DD N M <= initial_divergence N / INR l.
Proof.
  intros Hl%lt_0_INR (HM & HN & Hdom). apply le_quotient; trivial. rewrite divergence_of_iterates.
  pose proof (row_divergence_rate l N HN). pose proof (row_divergence_le N M HM Hdom). nra.
Qed.

(** ** Lemma 2.12 (2) *)

(** Lemma 2.12 (1) for a matrix with zero rows: any row of 𝓡 serves in their place. *)
Lemma nearest_in_R N :
  in_M N -> exists M, in_R M /\ matrix_dominated N M /\ DD N M = D n (row_sums N) r.
Proof.
  intros HN.
  assert (Hzero : ∀ i < n, ~ 0 < row_sums N i -> ∀ j < m, N i j = 0).
  { intros i Hi Hrow j Hj. pose proof (in_M_nonnegative N HN i Hi) as Hentries.
    pose proof (term_le_sum m (N i) j Hentries Hj : _ <= row_sums N i).
    specialize (Hentries j Hj). lra. }
  exists (fun i => if Rlt_dec 0 (row_sums N i) then normalise_rows N i else M_ 0 i).
  split; [split|split].
  - intros i Hi j Hj. destruct Rlt_dec as [Hrow|Hrow]; [|now apply M_in_R].
    apply dominated_scale_left; auto with positivity.
  - intros i Hi. unfold row_sums at 1. destruct Rlt_dec as [Hrow|Hrow]; [|now apply (proj2 (M_in_R 0))].
    unfold normalise_rows. rewrite sum_scale.
    change (r i / row_sums N i * row_sums N i = r i). field. lra.
  - intros i Hi j Hj. destruct Rlt_dec as [Hrow|Hrow]; [|now apply dominated_by_M].
    apply dominated_scale_right; [auto with positivity | now apply matrix_dominated_refl].
  - apply sum_ext. intros i Hi. destruct Rlt_dec as [Hrow|Hrow].
    + unfold kl at 2. rewrite Rmult_comm. unfold row_sums at 2. rewrite <- sum_scale.
      apply sum_ext. intros j Hj. unfold normalise_rows.
      rewrite kl_scale, kl_self, !ln_quotient; auto with positivity; [ring | now apply matrix_dominated_refl].
    + unfold row_sums, kl. rewrite !sum_zero; auto; [ring|].
      intros j Hj. rewrite Hzero by trivial. ring.
Qed.

(** The paper states this for the Sinkhorn limit. It holds for every minimiser, and
    [theorem_2_10] shows that the limit is one. *)
Theorem lemma_2_12_2 M N :
  minimiser M N ->
  DD N M = D n (row_sums N) r /\
  forall p, in_P p -> D n (row_sums N) r <= D n p r.
Proof.
  intros [(HM & HN & Hdom) Hleast]. pose proof (row_divergence_le N M HM Hdom) as Hlower.
  assert (Hupper : forall N', in_C N' -> DD N M <= D n (row_sums N') r).
  { intros N' HN'. destruct (nearest_in_R N' (proj1 HN')) as (M' & HM' & Hdom' & <-).
    apply Hleast. unfold finite_pair. auto. }
  split.
  - specialize (Hupper N HN). lra.
  - intros p (N' & HN' & Hp). rewrite <- (D_ext n (row_sums N') p r r) by auto.
    specialize (Hupper N' HN'). lra.
Qed.

End Minimisation.
