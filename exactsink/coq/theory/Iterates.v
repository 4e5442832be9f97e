(** * The iterates are well defined, and are those of the paper *)

From Coq Require Import Reals Lra Psatz.
From Exactsink Require Import Definitions Sums Logarithms Matrices.

Section Iterates.
Context {P : problem} {standing : well_posed P}.

(** ** Scalings *)

Lemma row_sums_scaled x y i : row_sums (scaled x y) i = x i * (∑ j < m, A i j * y j).
Proof. rewrite <- sum_scale. apply sum_ext. intros. unfold scaled. ring. Qed.

Lemma col_sums_scaled x y j : col_sums (scaled x y) j = y j * (∑ i < n, A i j * x i).
Proof. rewrite <- sum_scale. apply sum_ext. intros. unfold scaled. ring. Qed.

Lemma row_denominator_positive y : positive_vector m y -> ∀ i < n, 0 < ∑ j < m, A i j * y j.
Proof.
  intros Hy i Hi. destruct (no_zero_row i Hi) as (j & Hj & Hentry).
  apply sum_positive with j; auto using Rmult_le_pos, A_nonnegative, Rlt_le with positivity.
Qed.

Lemma col_denominator_positive x : positive_vector n x -> ∀ j < m, 0 < ∑ i < n, A i j * x i.
Proof.
  intros Hx j Hj. destruct (no_zero_col j Hj) as (i & Hi & Hentry).
  apply sum_positive with i; auto using Rmult_le_pos, A_nonnegative, Rlt_le with positivity.
Qed.

Lemma row_factors_positive y : positive_vector m y -> positive_vector n (row_factors y).
Proof. intros Hy i Hi. apply Rdiv_lt_0_compat; auto using row_denominator_positive with positivity. Qed.

Lemma col_factors_positive x : positive_vector n x -> positive_vector m (col_factors x).
Proof. intros Hx j Hj. apply Rdiv_lt_0_compat; auto using col_denominator_positive with positivity. Qed.

Section Scaling.
Variables x y : vector.
Hypothesis x_positive : positive_vector n x.
Hypothesis y_positive : positive_vector m y.

Lemma scaled_in_M : in_M (scaled x y).
Proof.
  intros i Hi j Hj. replace (scaled x y i j) with (x i * y j * A i j) by (unfold scaled; ring).
  apply dominated_scale_left; [auto with positivity | now apply A_in_M].
Qed.

Lemma dominated_by_scaled B : in_M B -> matrix_dominated B (scaled x y).
Proof.
  intros HB i Hi j Hj. replace (scaled x y i j) with (x i * y j * A i j) by (unfold scaled; ring).
  apply dominated_scale_right; auto with positivity.
Qed.

Lemma scaled_row_sums_positive : positive_vector n (row_sums (scaled x y)).
Proof. intros i Hi. rewrite row_sums_scaled. auto using row_denominator_positive with positivity. Qed.

Lemma scaled_col_sums_positive : positive_vector m (col_sums (scaled x y)).
Proof. intros j Hj. rewrite col_sums_scaled. auto using col_denominator_positive with positivity. Qed.

Lemma scaled_by_row_factors :
  ∀ i < n, ∀ j < m, scaled (row_factors y) y i j = normalise_rows (scaled x y) i j.
Proof.
  intros i Hi j Hj. pose proof (row_denominator_positive y y_positive i Hi). pose proof (x_positive i Hi).
  unfold normalise_rows. rewrite row_sums_scaled. unfold scaled, row_factors. field. lra.
Qed.

Lemma scaled_by_col_factors :
  ∀ i < n, ∀ j < m, scaled x (col_factors x) i j = normalise_cols (scaled x y) i j.
Proof.
  intros i Hi j Hj. pose proof (col_denominator_positive x x_positive j Hj). pose proof (y_positive j Hj).
  unfold normalise_cols. rewrite col_sums_scaled. unfold scaled, col_factors. field. lra.
Qed.

End Scaling.

Lemma row_factors_in_R y : positive_vector m y -> in_R (scaled (row_factors y) y).
Proof.
  intros Hy. split; [auto using scaled_in_M, row_factors_positive|].
  intros i Hi. pose proof (row_denominator_positive y Hy i Hi).
  rewrite row_sums_scaled. unfold row_factors. field. lra.
Qed.

Lemma col_factors_in_C x : positive_vector n x -> in_C (scaled x (col_factors x)).
Proof.
  intros Hx. split; [auto using scaled_in_M, col_factors_positive|].
  intros j Hj. pose proof (col_denominator_positive x Hx j Hj).
  rewrite col_sums_scaled. unfold col_factors. field. lra.
Qed.

(** ** The iterates *)

Lemma x_positive k : positive_vector n (x_ k).
Proof.
  induction k; simpl; [intros i _; lra | auto using row_factors_positive, col_factors_positive].
Qed.

Lemma y_positive k : positive_vector m (y_ k).
Proof. apply col_factors_positive, x_positive. Qed.

Lemma p_positive k : positive_vector n (p_ k).
Proof. apply scaled_row_sums_positive; [apply x_positive | apply y_positive]. Qed.

Lemma q_positive k : positive_vector m (q_ k).
Proof. apply scaled_col_sums_positive; [apply x_positive | apply y_positive]. Qed.

Lemma N_in_C k : in_C (N_ k).
Proof. apply col_factors_in_C, x_positive. Qed.

Lemma M_in_R k : in_R (M_ k).
Proof. apply row_factors_in_R, y_positive. Qed.

Lemma dominated_by_N k B : in_M B -> matrix_dominated B (N_ k).
Proof. apply dominated_by_scaled; [apply x_positive | apply y_positive]. Qed.

Lemma dominated_by_M k B : in_M B -> matrix_dominated B (M_ k).
Proof. apply dominated_by_scaled; [apply x_positive | apply y_positive]. Qed.

Lemma p_total k : sum n (p_ k) = col_total.
Proof. apply total_in_C, N_in_C. Qed.

Lemma q_total k : sum m (q_ k) = row_total.
Proof. unfold q_. rewrite sum_of_col_sums. apply total_in_R, M_in_R. Qed.

Lemma p_in_P k : in_P (p_ k).
Proof. exists (N_ k). auto using N_in_C. Qed.

Lemma N_first : ∀ i < n, ∀ j < m, N_ 0 i j = normalise_cols A i j.
Proof.
  intros i Hi j Hj. unfold N_, y_, scaled, col_factors, normalise_cols, col_sums. simpl.
  rewrite (sum_ext n _ (fun i => A i j)) by (intros; ring). ring.
Qed.

Lemma M_from_N k : ∀ i < n, ∀ j < m, M_ k i j = normalise_rows (N_ k) i j.
Proof. apply scaled_by_row_factors; [apply x_positive | apply y_positive]. Qed.

Lemma N_from_M k : ∀ i < n, ∀ j < m, N_ (S k) i j = normalise_cols (M_ k) i j.
Proof. apply scaled_by_col_factors; [apply x_positive | apply y_positive]. Qed.

(** The iterates, defined by their scaling vectors, are the matrices of Section 2.2. *)
Theorem iterates_alternate k :
  ∀ i < n, ∀ j < m,
    N_ 0 i j = normalise_cols A i j /\
    M_ k i j = normalise_rows (N_ k) i j /\
    N_ (S k) i j = normalise_cols (M_ k) i j.
Proof. auto using N_first, M_from_N, N_from_M. Qed.

(** No step divides by zero, and the divergence of any matrix of 𝓜 from an iterate is finite.
    So wherever a theorem speaks of the iterates, Coq's [/] and [ln] have their usual meaning. *)
Theorem iterates_well_defined k B :
  in_M B ->
  positive_vector n (x_ k) /\ positive_vector m (y_ k) /\
  positive_vector n (p_ k) /\ positive_vector m (q_ k) /\
  in_C (N_ k) /\ in_R (M_ k) /\
  matrix_dominated B (N_ k) /\ matrix_dominated B (M_ k).
Proof.
  auto 10 using x_positive, y_positive, p_positive, q_positive, N_in_C, M_in_R,
    dominated_by_N, dominated_by_M.
Qed.

End Iterates.

#[export] Hint Extern 1 (0 < x_ _ _) => apply x_positive : positivity.
#[export] Hint Extern 1 (0 < y_ _ _) => apply y_positive : positivity.
#[export] Hint Extern 1 (0 < p_ _ _) => apply p_positive : positivity.
#[export] Hint Extern 1 (0 < q_ _ _) => apply q_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ (x_ _)) => apply x_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ (y_ _)) => apply y_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ (p_ _)) => apply p_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ (q_ _)) => apply q_positive : positivity.
