(** * Hall's theorem

    Section 4 assumes that the graph has no perfect matching, and uses that it has a Hall blocker.
    The proof is Rado's: edges can be removed, keeping Hall's condition, until each row has only one. *)

From Coq Require Import Reals List Lra Lia Bool Classical.
From Exactsink Require Import Definitions Sums Sequences Sorting.

Section Graphs.
Variable size : nat.

Definition graph := nat -> subset.
Definition card (X : subset) : R := weight size (fun _ => 1) X.
Definition without (k : nat) (X : subset) : subset := fun i => X i && negb (Nat.eqb i k).
Definition reach (E : graph) (X : subset) : subset := fun j => existsb (fun i => X i && E i j) (seq 0 size).
Definition hall_condition (E : graph) : Prop := forall X, card X <= card (reach E X).
Definition remove_edge (E : graph) (i j : nat) : graph := fun a => if Nat.eqb a i then without j (E a) else E a.
Definition edge_count (E : graph) : R := ∑ i < size, card (E i).

Lemma reach_spec E X j : reach E X j = true <-> ∃ i < size, X i = true /\ E i j = true.
Proof. unfold reach. rewrite exists_below_spec. now setoid_rewrite andb_true_iff. Qed.

Lemma remove_edge_spec E i j a b : remove_edge E i j a b = true <-> E a b = true /\ (a <> i \/ b <> j).
Proof.
  unfold remove_edge, without. destruct (Nat.eqb_spec a i); [|tauto].
  rewrite andb_true_iff, negb_true_iff, Nat.eqb_neq. tauto.
Qed.

Lemma card_monotone X Y : (∀ i < size, X i = true -> Y i = true) -> card X <= card Y.
Proof. apply weight_monotone. intros i _. lra. Qed.

Lemma card_nonnegative X : 0 <= card X.
Proof. apply weight_nonnegative. intros i _. lra. Qed.

Lemma card_gap X Y : card X < card Y -> card X + 1 <= card Y.
Proof. apply integer_gap; apply weight_is_integer; now exists 1%Z. Qed.

Lemma card_single k : (k < size)%nat -> card (fun i => Nat.eqb i k) = 1.
Proof.
  intros Hk. rewrite <- (sum_unit_vector size (fun _ => 1) k Hk). apply sum_ext. intros. now rewrite Rmult_1_l.
Qed.

Lemma card_without k X : (k < size)%nat -> X k = true -> card (without k X) = card X - 1.
Proof.
  intros Hk Hin. rewrite <- (card_single k Hk). unfold card, weight, without. rewrite <- sum_minus.
  apply sum_ext. intros i _. destruct (Nat.eqb_spec i k) as [->|]; [rewrite Hin | destruct (X i)]; simpl; ring.
Qed.

Lemma card_modular X Y : card (fun i => X i || Y i) + card (fun i => X i && Y i) = card X + card Y.
Proof. unfold card, weight. rewrite <- !sum_plus. apply sum_ext. intros i _. destruct (X i), (Y i); simpl; ring. Qed.

Lemma edge_count_removed E i j :
  (i < size)%nat -> (j < size)%nat -> E i j = true -> edge_count (remove_edge E i j) = edge_count E - 1.
Proof.
  intros Hi Hj Hedge. rewrite <- (card_single i Hi). unfold edge_count, card at 3, weight. rewrite <- sum_minus.
  apply sum_ext. intros a _. unfold remove_edge. destruct (Nat.eqb_spec a i) as [->|]; [now apply card_without | ring].
Qed.

Lemma broken_by_removal E i j :
  hall_condition E -> ~ hall_condition (remove_edge E i j) ->
  exists X, X i = true /\ card (reach (remove_edge E i j) X) + 1 <= card X.
Proof.
  intros Hhall [X Hbroken%Rnot_le_lt]%not_all_ex_not. exists X. split; [|now apply card_gap].
  destruct (X i) eqn:Hmember; trivial. contradict Hbroken. apply Rle_not_lt.
  eapply Rle_trans; [apply Hhall | apply card_monotone]. intros b _. rewrite !reach_spec.
  intros (a & Ha & HX & Hedge). exists a. rewrite remove_edge_spec. intuition congruence.
Qed.

Lemma one_of_two_can_go E i j j' :
  (i < size)%nat -> j <> j' -> hall_condition E ->
  hall_condition (remove_edge E i j) \/ hall_condition (remove_edge E i j').
Proof.
  intros Hi Hne Hhall. apply NNPP. intros [Hfirst Hsecond]%not_or_and.
  destruct (broken_by_removal E i j Hhall Hfirst) as (X & HX & Hshort).
  destruct (broken_by_removal E i j' Hhall Hsecond) as (X' & HX' & Hshort').
  set (Y := reach (remove_edge E i j) X) in *. set (Y' := reach (remove_edge E i j') X') in *.
  assert (Hunion : card (fun a => X a || X' a) <= card (fun b => Y b || Y' b)).
  { eapply Rle_trans; [apply Hhall | apply card_monotone]. intros b _. unfold Y, Y'.
    rewrite orb_true_iff, !reach_spec. setoid_rewrite remove_edge_spec.
    intros (a & Ha & Hmember%orb_true_iff & Hedge). destruct (Nat.eq_dec a i) as [->|].
    - destruct (Nat.eq_dec b j) as [->|]; [right | left]; eauto 7.
    - destruct Hmember; [left | right]; eauto 7. }
  assert (Hmeet : card (without i (fun a => X a && X' a)) <= card (fun b => Y b && Y' b)).
  { eapply Rle_trans; [apply Hhall | apply card_monotone]. intros b _. unfold Y, Y'.
    rewrite andb_true_iff, !reach_spec. setoid_rewrite remove_edge_spec. intros (a & Ha & Hmember & Hedge).
    unfold without in Hmember. rewrite !andb_true_iff, negb_true_iff, Nat.eqb_neq in Hmember.
    split; exists a; tauto. }
  rewrite card_without in Hmeet by now rewrite ?HX, ?HX'.
  pose proof (card_modular X X'). pose proof (card_modular Y Y'). lra.
Qed.

Definition matches (E : graph) (partner : nat -> nat) : Prop :=
  permutation size partner /\ ∀ i < size, E i (partner i) = true.

Lemma single_edges_match E :
  hall_condition E -> (∀ i < size, ∀ j < size, ∀ j' < size, E i j = true -> E i j' = true -> j = j') ->
  exists partner, matches E partner.
Proof.
  intros Hhall Hsingle.
  destruct (finite_choice O size (fun i j => (j < size)%nat /\ E i j = true)) as [partner Hpartner].
  { intros i Hi. specialize (Hhall (fun a => Nat.eqb a i)). rewrite card_single in Hhall by trivial.
    destruct (positive_sum_has_term _ _ (Rlt_le_trans _ _ _ Rlt_0_1 Hhall)) as (j & Hj & Hreached).
    destruct (reach E _ j) eqn:Hedge; [|lra].
    apply reach_spec in Hedge as (a & _ & ->%Nat.eqb_eq & Hedge). eauto. }
  exists partner. repeat split; try apply Hpartner. intros a Ha b Hb Hsame. apply NNPP. intros Hne.
  set (pair := fun i => Nat.eqb i a || Nat.eqb i b).
  assert (Htwo : card (fun i => Nat.eqb i b) <= card (without a pair)).
  { apply card_monotone. intros i _ ->%Nat.eqb_eq. unfold without, pair.
    now rewrite Nat.eqb_refl, (proj2 (Nat.eqb_neq b a)) by auto. }
  assert (Hone : card (reach E pair) <= card (fun j => Nat.eqb j (partner a))).
  { apply card_monotone. intros j Hj (i & Hi & Hmember%orb_true_iff & Hedge)%reach_spec. apply Nat.eqb_eq.
    destruct Hmember as [->%Nat.eqb_eq | ->%Nat.eqb_eq]; [apply (Hsingle a) | rewrite Hsame; apply (Hsingle b)];
      trivial; now apply Hpartner. }
  rewrite card_without in Htwo by (unfold pair; now rewrite ?Nat.eqb_refl).
  rewrite card_single in Htwo, Hone by (trivial; now apply Hpartner). specialize (Hhall pair). lra.
Qed.

Lemma hall_condition_matches E : hall_condition E -> exists partner, matches E partner.
Proof.
  destruct (archimedean (edge_count E)) as [bound Hbound]. revert E Hbound.
  induction bound as [|bound IH]; intros E Hbound Hhall.
  { pose proof (sum_nonnegative size _ (fun i _ => card_nonnegative (E i))). unfold edge_count, INR in Hbound. lra. }
  rewrite S_INR in Hbound. apply NNPP. intros Hnone.
  assert (Hneeded : ∀ i < size, ∀ j < size, E i j = true -> ~ hall_condition (remove_edge E i j)).
  { intros i Hi j Hj Hedge Hsmaller. destruct (IH (remove_edge E i j)) as (partner & Hpermutes & Hedges); trivial.
    - rewrite edge_count_removed by trivial. lra.
    - apply Hnone. exists partner. split; trivial. intros a Ha. eapply remove_edge_spec; auto. }
  apply Hnone, single_edges_match; trivial. intros i Hi j Hj j' Hj' Hedge Hedge'. apply NNPP. intros Hne.
  destruct (one_of_two_can_go E i j j' Hi Hne Hhall); [apply (Hneeded i Hi j) | apply (Hneeded i Hi j')]; trivial.
Qed.

End Graphs.

Section UnitTargets.
Context {P : problem}.
Hypothesis units : unit_targets.

Lemma unit_row_total : row_total = INR n.
Proof. unfold row_total. rewrite (sum_ext n r (fun _ => 1)), sum_constant by apply units. ring. Qed.

Lemma unit_col_total : col_total = INR n.
Proof. unfold col_total. rewrite (sum_ext m c (fun _ => 1)), sum_constant, (proj1 units) by apply units. ring. Qed.

Lemma units_are_integers : integer_targets.
Proof.
  split; [now rewrite unit_row_total, unit_col_total|]. split; intros i Hi; exists 1%Z; now apply units.
Qed.

Lemma unit_violation X : violation X = card n X - card n (neighbours X).
Proof.
  unfold violation, card. f_equal; [|rewrite (proj1 units) at 1]; apply weight_ext; trivial; apply units.
Qed.

Theorem hall_theorem :
  ~ has_perfect_matching <-> exists X, hall_blocker X.
Proof.
  split.
  - intros Hnone. apply NNPP. intros Hno_blocker. apply Hnone. split; [apply units|].
    destruct (hall_condition_matches n (fun i j => is_less 0 (A i j))) as (partner & Hpermutes & Hedges).
    + intros X. apply Rnot_lt_le. intros Hshort. apply Hno_blocker. exists X.
      unfold hall_blocker. rewrite unit_violation. now apply Rlt_Rminus.
    + exists partner. split; trivial. intros i Hi%Hedges. now destruct (is_less_spec 0 (A i (partner i))).
  - intros [X Hblocker] (_ & partner & Hpermutes & Hedges).
    unfold hall_blocker in Hblocker. rewrite unit_violation in Hblocker.
    enough (card n X <= card n (neighbours X)) by lra.
    unfold card at 2, weight. rewrite <- (sum_permuted Hpermutes).
    apply (card_monotone n X (fun i => neighbours X (partner i))). intros i Hi Hmember.
    apply exists_below_spec. exists i. rewrite Hmember. specialize (Hedges i Hi).
    now destruct (is_less_spec 0 (A i (partner i))).
Qed.

End UnitTargets.
