(** * Sums and divergences of matrices, and the two normalisations *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import Definitions Sums Logarithms Section1.

(** [auto with positivity] proves that a product or quotient of positive numbers is positive. *)
Create HintDb positivity.
#[export] Hint Resolve Rdiv_lt_0_compat Rmult_lt_0_compat Rinv_0_lt_compat Rlt_0_1 Rlt_0_2 : positivity.
#[export] Hint Extern 1 (0 < r _) => apply r_positive : positivity.
#[export] Hint Extern 1 (0 < c _) => apply c_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ r) => exact r_positive : positivity.
#[export] Hint Extern 1 (positive_vector _ c) => exact c_positive : positivity.

Section Sums.
Context {P : problem}.

Lemma total_ext B B' : (∀ i < n, ∀ j < m, B i j = B' i j) -> total B = total B'.
Proof. intros Heq. apply sum_ext. intros i Hi. apply sum_ext. auto. Qed.

Lemma total_le B B' : (∀ i < n, ∀ j < m, B i j <= B' i j) -> total B <= total B'.
Proof. intros Hle. apply sum_le. intros i Hi. apply sum_le. auto. Qed.

Lemma equal_totals_equal_entries B B' :
  (∀ i < n, ∀ j < m, B i j <= B' i j) -> total B' <= total B -> ∀ i < n, ∀ j < m, B i j = B' i j.
Proof.
  intros Hle Htotals i Hi. apply (equal_sums_equal_terms m (B i) (B' i)); auto. right. symmetry.
  apply (equal_sums_equal_terms n (row_sums B) (row_sums B')); trivial. intros. apply sum_le. auto.
Qed.

Lemma total_plus B B' : total (fun i j => B i j + B' i j) = total B + total B'.
Proof. unfold total. rewrite <- sum_plus. apply sum_ext. intros. apply sum_plus. Qed.

Lemma total_minus B B' : total (fun i j => B i j - B' i j) = total B - total B'.
Proof. unfold total. rewrite <- sum_minus. apply sum_ext. intros. apply sum_minus. Qed.

Lemma total_by_rows a B : total (fun i j => a i * B i j) = ∑ i < n, a i * row_sums B i.
Proof. apply sum_ext. intros. apply sum_scale. Qed.

Lemma total_by_cols a B : total (fun i j => a j * B i j) = ∑ j < m, a j * col_sums B j.
Proof. unfold total. rewrite sum_swap. apply sum_ext. intros. apply sum_scale. Qed.

Lemma total_scale a B : total (fun i j => a * B i j) = a * total B.
Proof. rewrite (total_by_rows (fun _ => a)). apply sum_scale. Qed.

Lemma sum_of_col_sums B : sum m (col_sums B) = total B.
Proof. symmetry. apply sum_swap. Qed.

Lemma entry_le_total B : (∀ i < n, ∀ j < m, 0 <= B i j) -> ∀ i < n, ∀ j < m, B i j <= total B.
Proof.
  intros HB i Hi j Hj. apply Rle_trans with (row_sums B i).
  - apply (term_le_sum m (B i)); auto.
  - apply (term_le_sum n (row_sums B)); trivial. intros. apply sum_nonnegative. auto.
Qed.

Lemma total_in_R M : in_R M -> total M = row_total.
Proof. intros [_ Hrows]. now apply sum_ext. Qed.

Lemma total_in_C N : in_C N -> total N = col_total.
Proof. intros [_ Hcols]. rewrite <- sum_of_col_sums. now apply sum_ext. Qed.

Lemma total_by_cols_in_C a N : in_C N -> total (fun i j => a j * N i j) = ∑ j < m, a j * c j.
Proof. intros [_ Hcols]. rewrite total_by_cols. apply sum_ext. intros j Hj. now rewrite Hcols. Qed.

Lemma in_M_nonnegative B : in_M B -> ∀ i < n, ∀ j < m, 0 <= B i j.
Proof. intros HB i Hi j Hj. now apply HB. Qed.

Lemma row_sums_nonnegative B : in_M B -> ∀ i < n, 0 <= row_sums B i.
Proof. intros HB i Hi. apply sum_nonnegative. now apply in_M_nonnegative. Qed.

Lemma entry_le_target N : in_C N -> ∀ i < n, ∀ j < m, N i j <= c j.
Proof.
  intros [HN Hcols] i Hi j Hj. rewrite <- Hcols by trivial.
  apply (term_le_sum n (fun i => N i j)); auto using in_M_nonnegative.
Qed.

(** Two weightings of a matrix of 𝓜 need only be compared where it is positive. *)
Lemma weighted_total_le (a b B : matrix) :
  in_M B -> (∀ i < n, ∀ j < m, 0 < B i j -> 0 < A i j -> a i j <= b i j) ->
  total (fun i j => a i j * B i j) <= total (fun i j => b i j * B i j).
Proof.
  intros HB Hle. apply total_le. intros i Hi j Hj.
  destruct (HB i Hi j Hj) as ([Hpos| <-] & _ & Hentry); [|lra].
  apply Rmult_le_compat_r; auto with real.
Qed.

(** If no entry leads from a column's level down to a lower row, and the levels balance, none leads up. *)
Lemma stays_on_diagonal (col_level row_level : vector) B :
  in_M B -> (∀ i < n, ∀ j < m, 0 < A i j -> col_level j <= row_level i) ->
  ∑ i < n, row_level i * row_sums B i <= ∑ j < m, col_level j * col_sums B j ->
  ∀ i < n, ∀ j < m, 0 < B i j -> col_level j = row_level i.
Proof.
  rewrite <- total_by_rows, <- total_by_cols. intros HB Hlevels Hbalance i Hi j Hj Hpositive.
  apply Rmult_eq_reg_r with (B i j); [|lra].
  apply (equal_totals_equal_entries (fun i j => col_level j * B i j) (fun i j => row_level i * B i j)); trivial.
  intros a Ha b Hb. destruct (HB a Ha b Hb) as ([Hused| <-] & _ & Hentry); [|lra].
  apply Rmult_le_compat_r; auto with real.
Qed.

(** ** Divergences *)

Lemma matrix_dominated_trans X Y Z :
  matrix_dominated X Y -> matrix_dominated Y Z -> matrix_dominated X Z.
Proof. intros HXY HYZ i Hi j Hj. apply dominated_trans with (Y i j); auto. Qed.

Lemma matrix_dominated_refl B : in_M B -> matrix_dominated B B.
Proof. intros HB i Hi j Hj. specialize (HB i Hi j Hj). unfold dominated in *. tauto. Qed.

Lemma DD_ext N N' M M' :
  (∀ i < n, ∀ j < m, N i j = N' i j) -> (∀ i < n, ∀ j < m, M i j = M' i j) -> DD N M = DD N' M'.
Proof. intros HN HM. apply total_ext. intros i Hi j Hj. now rewrite HN, HM. Qed.

Lemma DD_self N : DD N N = 0.
Proof. apply sum_zero. intros. apply sum_zero. intros. apply kl_self. Qed.

Lemma DD_as_excess N M : total N = total M -> DD N M = total (fun i j => excess (N i j) (M i j)).
Proof. intros Htotal. unfold excess, DD. rewrite total_plus, total_minus, Htotal. ring. Qed.

Lemma DD_nonnegative N M : matrix_dominated N M -> total N = total M -> 0 <= DD N M.
Proof.
  intros Hdom Htotal. rewrite DD_as_excess by trivial.
  apply sum_nonnegative. intros. apply sum_nonnegative. auto using excess_nonnegative.
Qed.

Lemma excess_le_DD N M :
  matrix_dominated N M -> total N = total M ->
  ∀ i < n, ∀ j < m, excess (N i j) (M i j) <= DD N M.
Proof.
  intros Hdom Htotal. rewrite DD_as_excess by trivial.
  apply (entry_le_total (fun i j => excess (N i j) (M i j))). auto using excess_nonnegative.
Qed.

Lemma DD_rescale (a N M M' : matrix) :
  matrix_dominated N M ->
  (∀ i < n, ∀ j < m, 0 < a i j) ->
  (∀ i < n, ∀ j < m, M' i j = a i j * M i j) ->
  DD N M' = DD N M - total (fun i j => ln (a i j) * N i j).
Proof.
  intros Hdom Ha HM'. unfold DD. rewrite <- total_minus. apply total_ext. intros i Hi j Hj.
  rewrite HM' by trivial. auto using kl_scale.
Qed.

Lemma D_row_sums_le_DD N M : matrix_dominated N M -> D n (row_sums N) (row_sums M) <= DD N M.
Proof. intros Hdom. apply sum_le. intros i Hi. apply (log_sum m (N i) (M i)). auto. Qed.

Lemma D_col_sums_le_DD N M : matrix_dominated N M -> D m (col_sums N) (col_sums M) <= DD N M.
Proof.
  intros Hdom. unfold DD, total. rewrite sum_swap. apply sum_le. intros j Hj.
  apply (log_sum n (fun i => N i j) (fun i => M i j)). auto.
Qed.

End Sums.

Section Normalisations.
Context {P : problem} {standing : well_posed P}.

Lemma some_entry : ∃ i < n, ∃ j < m, 0 < A i j.
Proof. exists O. split; [|apply no_zero_row]; apply some_row. Qed.

Lemma row_total_positive : 0 < row_total.
Proof. apply sum_positive with O; auto using Rlt_le, some_row with positivity. Qed.

Lemma col_total_positive : 0 < col_total.
Proof.
  destruct some_entry as (_ & _ & j & Hj & _).
  apply sum_positive with j; auto using Rlt_le with positivity.
Qed.

Lemma A_in_M : in_M A.
Proof. intros i Hi j Hj. pose proof (A_nonnegative i Hi j Hj). unfold dominated. tauto. Qed.

Lemma normalise_rows_in_R N : in_M N -> positive_vector n (row_sums N) -> in_R (normalise_rows N).
Proof.
  intros HN Hsums. split.
  - intros i Hi j Hj. apply dominated_scale_left; auto with positivity.
  - intros i Hi. unfold row_sums at 1, normalise_rows. rewrite sum_scale.
    change (r i / row_sums N i * row_sums N i = r i). field. now apply Rgt_not_eq, Hsums.
Qed.

Lemma normalise_cols_in_C M : in_M M -> positive_vector m (col_sums M) -> in_C (normalise_cols M).
Proof.
  intros HM Hsums. split.
  - intros i Hi j Hj. apply dominated_scale_left; auto with positivity.
  - intros j Hj. unfold col_sums at 1, normalise_cols. rewrite sum_scale.
    fold (col_sums M j). field. now apply Rgt_not_eq, Hsums.
Qed.

Lemma DD_normalise_rows N B :
  matrix_dominated N B -> positive_vector n (row_sums B) ->
  DD N (normalise_rows B) = DD N B + ∑ i < n, ln (row_sums B i / r i) * row_sums N i.
Proof.
  intros Hdom Hsums.
  rewrite (DD_rescale (fun i _ => r i / row_sums B i) N B), total_by_rows by auto with positivity.
  unfold Rminus. f_equal. apply Rplus_eq_reg_l with (∑ i < n, ln (r i / row_sums B i) * row_sums N i).
  rewrite Rplus_opp_r, <- sum_plus. symmetry. apply sum_zero. intros i Hi.
  rewrite !ln_quotient by auto with positivity. ring.
Qed.

Lemma DD_normalise_cols N B :
  in_C N -> matrix_dominated N B -> positive_vector m (col_sums B) ->
  DD N (normalise_cols B) = DD N B - D m c (col_sums B).
Proof.
  intros HN Hdom Hsums.
  rewrite (DD_rescale (fun _ j => c j / col_sums B j) N B), total_by_cols_in_C by auto with positivity.
  f_equal. apply sum_ext. intros. apply Rmult_comm.
Qed.

End Normalisations.

#[export] Hint Extern 1 (0 < row_total) => apply row_total_positive : positivity.
#[export] Hint Extern 1 (0 < col_total) => apply col_total_positive : positivity.
