(** * From one iteration to all later ones

    These theorems are not in the paper. They are what [--iterations all] rests on: numbers that are
    computed at one iteration K confine every iterate from K on. *)

From Coq Require Import Reals Lra Lia Psatz.
From Exactsink Require Import Definitions Sums Logarithms Section1 Matrices Iterates Section2_2 Section3.

(** ** A bound on the excess confines either of its arguments *)

Lemma excess_confines_first p q lo hi bound :
  0 <= p -> 0 < q -> lo <= q <= hi -> excess p q <= bound ->
  lo <= 0 \/ bound <= excess lo q -> bound <= excess hi q ->
  lo <= p <= hi.
Proof.
  intros Hp Hq Hbox Hbound Hlo Hhi. split; apply Rnot_lt_le; intros Hout.
  - assert (excess p lo + excess lo q <= excess p q) by (apply excess_grows; lra).
    assert (0 < excess p lo) by (apply excess_positive; unfold dominated; lra). lra.
  - assert (excess p hi + excess hi q <= excess p q) by (apply excess_grows; lra).
    assert (0 < excess p hi) by (apply excess_positive; unfold dominated; lra). lra.
Qed.

Lemma excess_confines_second p q lo hi bound :
  dominated p q -> lo <= p <= hi -> excess p q <= bound ->
  lo <= 0 \/ bound <= excess p lo -> bound <= excess p hi ->
  lo <= q <= hi.
Proof.
  intros (Hp & Hq & Hfinite) Hbox Hbound Hlo Hhi. split; apply Rnot_lt_le; intros Hout.
  - assert (0 < q) by (apply Hfinite; lra).
    assert (excess p lo + excess lo q <= excess p q) by (apply excess_grows; lra).
    assert (0 < excess lo q) by (apply excess_positive; unfold dominated; lra). lra.
  - destruct Hp as [Hp| <-]; [|unfold excess, kl in *; lra].
    assert (excess p hi + excess hi q <= excess p q) by (apply excess_grows; lra).
    assert (0 < excess hi q) by (apply excess_positive; unfold dominated; lra). lra.
Qed.

(** ** The least and the greatest p_k/r *)

Section Ratios.
Context {P : problem} {standing : well_posed P}.

(** Each ratio p_(k+1)/r is an average of the ratios c/q_k, and each of those of the ratios p_k/r.
    A [sign] of 1 gives the lower bound, and −1 the upper. *)
Lemma col_ratio_bound sign bound k :
  (∀ i < n, bound <= sign * (p_ k i / r i)) -> ∀ j < m, bound <= sign * (c j / q_ k j).
Proof.
  intros Hrows j Hj. pose proof (in_M_nonnegative _ (proj1 (M_in_R k))) as HM.
  rewrite times_quotient. apply le_quotient; auto with positivity.
  rewrite <- (proj2 (N_in_C k)) by trivial. unfold q_, col_sums. rewrite <- !sum_scale.
  apply sum_le. intros i Hi.
  replace (sign * N_ k i j) with (sign * (p_ k i / r i) * M_ k i j); [auto using Rmult_le_compat_r|].
  rewrite M_from_N by trivial. unfold normalise_rows. fold (p_ k).
  field. split; apply Rgt_not_eq, Rlt_gt; auto with positivity.
Qed.

Lemma ratio_bound_step sign bound k :
  (∀ i < n, bound <= sign * (p_ k i / r i)) -> ∀ i < n, bound <= sign * (p_ (S k) i / r i).
Proof.
  intros Hrows. pose proof (in_M_nonnegative _ (proj1 (M_in_R k))) as HM.
  pose proof (col_ratio_bound _ _ _ Hrows) as Hcols.
  intros i Hi. rewrite times_quotient. apply le_quotient; auto with positivity.
  rewrite <- (proj2 (M_in_R k)) by trivial. unfold p_, row_sums. rewrite <- !sum_scale.
  apply sum_le. intros j Hj. rewrite N_from_M by trivial. unfold normalise_cols. fold (q_ k).
  rewrite <- Rmult_assoc. auto using Rmult_le_compat_r.
Qed.

Theorem least_ratio_never_falls K k lo :
  (K <= k)%nat ->
  (∀ i < n, lo <= p_ K i / r i) ->
  ∀ i < n, lo <= p_ k i / r i.
Proof.
  intros Hlater Hfirst. induction Hlater as [|k _ IH]; trivial.
  intros i Hi. rewrite <- Rmult_1_l. apply ratio_bound_step; trivial.
  intros i' Hi'. rewrite Rmult_1_l. auto.
Qed.

Theorem greatest_ratio_never_rises K k hi :
  (K <= k)%nat ->
  (∀ i < n, p_ K i / r i <= hi) ->
  ∀ i < n, p_ k i / r i <= hi.
Proof.
  intros Hlater Hfirst. induction Hlater as [|k _ IH]; trivial.
  intros i Hi. enough (- hi <= -1 * (p_ (S k) i / r i)) by lra. apply ratio_bound_step; trivial.
  intros i' Hi'. specialize (IH i' Hi'). lra.
Qed.

Theorem col_ratios_stay_between K k lo hi :
  (K <= k)%nat ->
  (∀ i < n, lo <= p_ K i / r i <= hi) ->
  ∀ j < m, lo <= c j / q_ k j <= hi.
Proof.
  intros Hlater Hfirst j Hj.
  enough (lo <= 1 * (c j / q_ k j) /\ - hi <= -1 * (c j / q_ k j)) by lra.
  split; apply col_ratio_bound; trivial; intros i Hi.
  - rewrite Rmult_1_l. apply (least_ratio_never_falls K); trivial. apply Hfirst.
  - enough (p_ k i / r i <= hi) by lra. apply (greatest_ratio_never_rises K); trivial. apply Hfirst.
Qed.

End Ratios.

Section Tail.
Context {P : problem} {standing : well_posed P}.
Context {rho sigma : vector} {flow : matrix}.
Hypothesis given : witness rho sigma flow.

(** ** The marginals *)

Theorem tail_divergence K k :
  (K <= k)%nat ->
  0 <= D n (p_ k) (p_star rho) /\
  D n (p_ k) (p_star rho) <= Delta_ rho k <= Delta_ rho K.
Proof.
  intros Hlater. split.
  - apply D_nonnegative; [apply (dominated_by_p_star given) | apply (same_total_as_p_star given)]; apply p_in_P.
  - pose proof (lemma_1_2_for_P given _ (p_in_P k)). pose proof (row_divergence_falls K k Hlater).
    unfold Delta_. lra.
Qed.

Theorem tail_distance K k :
  (K <= k)%nat ->
  distance n (p_ k) (p_star rho) ^ 2 <= 2 * col_total * Delta_ rho K.
Proof.
  intros Hlater. rewrite Rmult_comm. apply quotient_le; auto with positivity.
  pose proof (pinsker_in_P given _ (p_in_P k)). pose proof (tail_divergence K k Hlater). lra.
Qed.

Lemma row_excess_le k : ∀ i < n, excess (p_ k i) (p_star rho i) <= D n (p_ k) (p_star rho).
Proof.
  apply excess_le_D; [apply (dominated_by_p_star given) | apply (same_total_as_p_star given)]; apply p_in_P.
Qed.

Lemma tail_excess K k : (K <= k)%nat -> ∀ i < n, excess (p_ k i) (p_star rho i) <= Delta_ rho K.
Proof.
  intros Hlater i Hi. pose proof (row_excess_le k i Hi). pose proof (tail_divergence K k Hlater). lra.
Qed.

Theorem tail_row K k :
  (K <= k)%nat ->
  ∀ i < n, p_star rho i * phi (p_ k i / p_star rho i) <= Delta_ rho K.
Proof.
  intros Hlater i Hi. rewrite excess_as_phi by now apply (p_star_positive given). now apply tail_excess.
Qed.

(** Each p_k,i lies in any box around p*_i at whose ends the cost has reached Δ_K. *)
Theorem tail_box K k i lo hi :
  (K <= k)%nat ->
  (i < n)%nat ->
  lo <= p_star rho i <= hi ->
  lo <= 0 \/ Delta_ rho K <= p_star rho i * phi (lo / p_star rho i) ->
  Delta_ rho K <= p_star rho i * phi (hi / p_star rho i) ->
  lo <= p_ k i <= hi.
Proof.
  intros Hlater Hi Hbox. pose proof (p_star_positive given i Hi). rewrite !excess_as_phi by trivial.
  apply excess_confines_first; auto using tail_excess, Rlt_le with positivity.
Qed.

Theorem tail_row_without_logarithm K k :
  (K <= k)%nat ->
  ∀ i < n, (p_ k i - p_star rho i) ^ 2 / (2 * Rmax (p_ k i) (p_star rho i)) <= Delta_ rho K.
Proof.
  intros Hlater i Hi. pose proof (p_star_positive given i Hi).
  pose proof (Rmax_l (p_ k i) (p_star rho i)) as Hleft. pose proof (Rmax_r (p_ k i) (p_star rho i)) as Hright.
  pose proof (square_le_excess _ _ _ (dominated_by_p_star given _ (p_in_P k) i Hi) Hleft Hright).
  pose proof (tail_excess K k Hlater i Hi). apply quotient_le; nra.
Qed.

(** The same box, with conditions that rational arithmetic can check. *)
Theorem tail_box_without_logarithm K k i lo hi :
  (K <= k)%nat ->
  (i < n)%nat ->
  lo <= p_star rho i <= hi ->
  lo <= 0 \/ 2 * p_star rho i * Delta_ rho K <= (lo - p_star rho i) ^ 2 ->
  2 * hi * Delta_ rho K <= (hi - p_star rho i) ^ 2 ->
  lo <= p_ k i <= hi.
Proof.
  intros Hlater Hi Hbox Hlo Hhi. pose proof (p_star_positive given i Hi).
  apply (tail_box K); trivial; rewrite excess_as_phi by trivial.
  - destruct (Rle_dec lo 0) as [|Hpositive]; [now left | right]. destruct Hlo as [|Hlo]; [easy|].
    assert ((lo - p_star rho i) ^ 2 <= 2 * p_star rho i * excess lo (p_star rho i))
      by (apply square_le_excess; unfold dominated; lra).
    nra.
  - assert ((hi - p_star rho i) ^ 2 <= 2 * hi * excess hi (p_star rho i))
      by (apply square_le_excess; unfold dominated; lra).
    nra.
Qed.

(** ** The column sums *)

Lemma q_star_positive : positive_vector m (q_star sigma).
Proof. intros j Hj. apply Rdiv_lt_0_compat; [auto with positivity | now apply (sigma_positive given)]. Qed.

(** No entry leads to a column of a higher ratio than its row's. *)
Lemma weighted_col_sums_le k : ∑ j < m, sigma j * q_ k j <= col_total.
Proof.
  rewrite <- (in_P_total _ (p_star_in_P given)). unfold q_. rewrite <- total_by_cols.
  rewrite (sum_ext n _ (fun i => rho i * row_sums (M_ k) i)) by (intros; now rewrite (proj2 (M_in_R k))).
  rewrite <- total_by_rows. apply weighted_total_le; [apply M_in_R|]. intros i Hi j Hj _. now apply given.
Qed.

Lemma col_excesses_le k : ∑ j < m, sigma j * excess (q_star sigma j) (q_ k j) <= Delta_ rho k.
Proof.
  assert (Hstep : D m c (q_ k) <= D n (p_ k) r).
  { pose proof (col_step k _ (N_in_C (S k))) as Hcols. rewrite DD_self in Hcols.
    pose proof (divergence_falls k). rewrite <- divergence_of_iterates. lra. }
  assert (Hlimit : D n (p_star rho) r = ∑ j < m, ln (sigma j) * c j).
  { rewrite <- (transport given). apply sum_ext. intros i Hi. unfold kl. rewrite p_star_ratio by trivial. ring. }
  rewrite (sum_ext m _ (fun j => kl (c j) (q_ k j) - ln (sigma j) * c j - c j + sigma j * q_ k j)).
  - rewrite sum_plus, !sum_minus. pose proof (weighted_col_sums_le k). unfold Delta_, col_total, D in *. lra.
  - intros j Hj. pose proof (sigma_positive given j Hj). unfold excess, kl, q_star.
    rewrite !ln_quotient by auto with positivity. field. lra.
Qed.

Theorem tail_col K k :
  (K <= k)%nat ->
  ∀ j < m, excess (q_star sigma j) (q_ k j) <= Delta_ rho K / sigma j.
Proof.
  intros Hlater j Hj. apply le_quotient; [now apply (sigma_positive given)|]. rewrite Rmult_comm.
  pose proof (tail_divergence K k Hlater). pose proof (col_excesses_le k).
  eapply Rle_trans; [apply (term_le_sum m (fun j => sigma j * excess (q_star sigma j) (q_ k j))) | lra]; trivial.
  intros b Hb. apply Rmult_le_pos; [now apply Rlt_le, (sigma_positive given)|].
  apply excess_nonnegative, dominated_by_positive; [now apply Rlt_le, q_star_positive | auto with positivity].
Qed.

(** The box of [tail_box_without_logarithm] holds for q_k, with Δ_K divided by the ratio of the column. *)
Theorem tail_col_box K k j lo hi :
  (K <= k)%nat ->
  (j < m)%nat ->
  lo <= q_star sigma j <= hi ->
  lo <= 0 \/ 2 * q_star sigma j * (Delta_ rho K / sigma j) <= (q_star sigma j - lo) ^ 2 ->
  2 * hi * (Delta_ rho K / sigma j) <= (q_star sigma j - hi) ^ 2 ->
  lo <= q_ k j <= hi.
Proof.
  intros Hlater Hj Hbox Hlo Hhi. pose proof (q_star_positive j Hj). pose proof (tail_col K k Hlater j Hj).
  set (centre := q_star sigma j) in *. set (bound := Delta_ rho K / sigma j) in *.
  apply (excess_confines_second centre _ _ _ bound); trivial.
  - apply dominated_by_positive; [lra | auto with positivity].
  - destruct (Rle_dec lo 0) as [|Hpositive]; [now left | right]. destruct Hlo as [|Hlo]; [easy|].
    assert ((centre - lo) ^ 2 <= 2 * centre * excess centre lo) by (apply square_le_excess; unfold dominated; lra).
    nra.
  - assert ((centre - hi) ^ 2 <= 2 * hi * excess centre hi) by (apply square_le_excess; unfold dominated; lra).
    nra.
Qed.

(** ** The entries

    N is any matrix of 𝓒 with row sums p*, such as the flow or the limit N*. *)

Section Entries.
Variable N : matrix.
Hypothesis N_has_col_sums : in_C N.
Hypothesis N_has_row_sums : ∀ i < n, row_sums N i = p_star rho i.

Theorem tail_matrix_divergence K k :
  (K <= k)%nat ->
  DD N (N_ k) <= DD N (N_ K).
Proof.
  induction 1 as [|k _ IH]; [lra|].
  pose proof (proposition_2_8_three_point k N N_has_col_sums).
  pose proof (row_step_le k N N_has_col_sums) as Hrow_step.
  rewrite (D_ext n (row_sums N) (p_star rho) r r) in Hrow_step by auto.
  pose proof (divergence_falls k) as Hfalls. rewrite divergence_of_iterates in Hfalls.
  pose proof (proj1 (proj2 (proposition_3_3 given)) _ (p_in_P (S k))). lra.
Qed.

Theorem tail_entry K k :
  (K <= k)%nat ->
  ∀ i < n, ∀ j < m, excess (N i j) (N_ k i j) <= DD N (N_ K).
Proof.
  intros Hlater i Hi j Hj. eapply Rle_trans; [|apply (tail_matrix_divergence K k Hlater)].
  apply excess_le_DD; trivial; [apply dominated_by_N, N_has_col_sums|].
  now rewrite !total_in_C by auto using N_in_C.
Qed.

(** Here the iterate is the second argument of the excess. Where N is 0, [excess 0 hi] is [hi]. *)
Theorem tail_entry_box K k i j lo hi :
  (K <= k)%nat ->
  (i < n)%nat ->
  (j < m)%nat ->
  lo <= N i j <= hi ->
  lo <= 0 \/ DD N (N_ K) <= excess (N i j) lo ->
  DD N (N_ K) <= excess (N i j) hi ->
  lo <= N_ k i j <= hi.
Proof.
  intros Hlater Hi Hj Hbox. apply excess_confines_second; auto using tail_entry.
  now apply (dominated_by_N k N (proj1 N_has_col_sums)).
Qed.

End Entries.

(** ** The order *)

(** Any boxes that hold p and separate the blocks will do, wherever they come from. *)
Theorem separated_boxes_give_order (p lo hi : vector) :
  (∀ i < n, lo i <= p i <= hi i) ->
  (∀ i < n, ∀ i' < n, rho i < rho i' -> hi i / r i < lo i' / r i') ->
  order_is_right rho p.
Proof.
  intros Hbox Hseparate i Hi i' Hi' Hless.
  assert (Hinside : ∀ i < n, lo i / r i <= p i / r i <= hi i / r i).
  { intros a Ha. split; apply Rmult_le_compat_r; auto using Rlt_le with positivity; now apply Hbox. }
  pose proof (Hinside i Hi). pose proof (Hinside i' Hi'). specialize (Hseparate i Hi i' Hi' Hless). lra.
Qed.

(** So the boxes of [tail_box] make the order right for ever, once they separate the blocks. *)
Theorem tail_order K k (lo hi : vector) :
  (K <= k)%nat ->
  (∀ i < n, lo i <= p_star rho i <= hi i) ->
  (∀ i < n, lo i <= 0 \/ Delta_ rho K <= p_star rho i * phi (lo i / p_star rho i)) ->
  (∀ i < n, Delta_ rho K <= p_star rho i * phi (hi i / p_star rho i)) ->
  (∀ i < n, ∀ i' < n, rho i < rho i' -> hi i / r i < lo i' / r i') ->
  order_is_right rho (p_ k).
Proof.
  intros Hlater Hbox Hlo Hhi. apply separated_boxes_give_order. intros i Hi. apply (tail_box K); auto.
Qed.

Lemma crossing_pays_level_cost k :
  ∀ i < n, ∀ i' < n, rho i < rho i' -> p_ k i' / r i' <= p_ k i / r i ->
  level_cost rho i i' <= excess (p_ k i) (p_star rho i) + excess (p_ k i') (p_star rho i').
Proof.
  intros i Hi i' Hi' Hless Hcrossed. unfold level_cost. set (mean := _ / (r i + r i')).
  assert (Hrow : ∀ a < n,
    p_ k a / r a * (r a * (mean - ln (rho a))) + p_star rho a - r a * exp mean <= excess (p_ k a) (p_star rho a)).
  { intros a Ha. pose proof (rho_positive _ _ _ given a Ha). pose proof (r_positive a Ha). pose proof (exp_pos mean).
    eapply Rle_trans; [right | apply (excess_above_tangent _ _ (exp mean / rho a))];
      unfold p_star; auto using Rlt_le with positivity.
    rewrite ln_quotient, ln_exp by trivial. field. lra. }
  pose proof (r_positive i Hi). pose proof (r_positive i' Hi').
  pose proof (ln_increasing _ _ (rho_positive _ _ _ given i Hi) Hless).
  assert (Hbalance : r i' * (mean - ln (rho i')) = - (r i * (mean - ln (rho i)))) by (unfold mean; field; lra).
  assert (ln (rho i) <= mean) by (apply le_quotient; nra). assert (0 <= r i * (mean - ln (rho i))) by nra.
  pose proof (Hrow i Hi). pose proof (Hrow i' Hi') as Hother. rewrite Hbalance in Hother. nra.
Qed.

(** A sharper test than boxes, since two rows that come level must share Δ_K between them. *)
Theorem tail_order_by_level_cost K k :
  (K <= k)%nat ->
  (∀ i < n, ∀ i' < n, rho i < rho i' -> Delta_ rho K < level_cost rho i i') ->
  order_is_right rho (p_ k).
Proof.
  intros Hlater Hcost i Hi i' Hi' Hless. apply Rnot_le_lt. intros Hcrossed. specialize (Hcost i Hi i' Hi' Hless).
  pose proof (crossing_pays_level_cost k i Hi i' Hi' Hless Hcrossed). pose proof (tail_divergence K k Hlater).
  enough (excess (p_ k i) (p_star rho i) + excess (p_ k i') (p_star rho i') <= D n (p_ k) (p_star rho)) by lra.
  pose proof (dominated_by_p_star given _ (p_in_P k)).
  rewrite D_as_excess by apply (same_total_as_p_star given), p_in_P.
  apply (two_terms_le_sum n (fun a => excess (p_ k a) (p_star rho a))); auto using excess_nonnegative.
  intros ->. lra.
Qed.

End Tail.
