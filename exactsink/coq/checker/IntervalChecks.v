(** * The checks in interval arithmetic: enclosures, the tail and the order

    Too few bits can make a check fail, but never make it pass. *)

From Coq Require Import Reals QArith Qreals List Bool Lia Lra.
From Exactsink Require Import
  Definitions Section3 Tail Decimals Statements Booleans ExactChecks Intervals Trajectory.
Open Scope R_scope.

Section Checks.
Variable precision : working_precision.
Variable example : rational_problem.
#[local] Instance the_problem : problem := problem_of example.

Definition lower_end (b : box) : I.type := rational (Q_of_decimal (lower b)).
Definition upper_end (b : box) : I.type := rational (Q_of_decimal (upper b)).

Definition each_box (bs : list box) (test : nat -> box -> bool) : bool :=
  (length bs =? n)%nat
  && all_below n (fun i => match nth_error bs i with Some b => test i b | None => false end).

Lemma each_box_sound bs test v :
  each_box bs test = true -> (∀ i < n, forall b, test i b = true -> in_box b (v i)) -> in_boxes n bs v.
Proof.
  intros [Hlength%Nat.eqb_eq Hall]%andb_prop Htest. rewrite all_below_spec in Hall. split; trivial.
  intros i b Hb. assert (Hi : (i < n)%nat) by (rewrite <- Hlength; apply nth_error_Some; congruence).
  specialize (Hall i Hi). rewrite Hb in Hall. auto.
Qed.

Definition surely_in (b : box) (u : I.type) : bool :=
  surely_at_most (lower_end b) u && surely_at_most u (upper_end b).

Lemma surely_in_sound b u t : surely_in b u = true -> encloses u t -> in_box b t.
Proof.
  intros [Hlower Hupper]%andb_prop Hu.
  split; [apply (surely_at_most_sound _ _ _ _ Hlower) | apply (surely_at_most_sound _ _ _ _ Hupper)];
    trivial; apply rational_encloses.
Qed.

(** ** Enclosures *)

Definition check_enclosures (table : list enclosure) : bool :=
  let run := trajectory example (N.to_nat (fold_right N.max 0%N (map iteration table))) in
  check_assumptions example
  && (0 <? length table)%nat
  && forallb (fun line =>
       let p := nth (N.to_nat (iteration line)) run nil in
       each_box (boxes line) (fun i b => surely_in b (pick p i))) table.

Theorem check_enclosures_sound table :
  check_enclosures table = true -> marginals_lie_in example table.
Proof.
  intros [[Hassumed%check_assumptions_sound Hsome]%andb_prop Hall]%andb_prop.
  split; [trivial | split; [now intros ->|]].
  apply Forall_forall. rewrite forallb_forall in Hall. intros line Hline%Hall.
  apply (each_box_sound _ _ _ Hline). intros i Hi b Hb. apply (surely_in_sound _ _ _ Hb).
  now apply trajectory_encloses.
Qed.

(** ** The tail *)

Variable given : rational_witness.
Let rho := vector_of (row_ratios given).

Definition r_around (i : nat) : I.type := rational (item (row_targets example) i).
Definition rho_around (i : nat) : I.type := rational (item (row_ratios given) i).
Definition p_star_around (i : nat) : I.type := times (rho_around i) (r_around i).

Definition divergence_from_r (p : nat -> I.type) : I.type :=
  interval_sum n (fun i => times (p i) (log (over (p i) (r_around i)))).
Definition Delta_around (p : list I.type) : I.type :=
  minus (divergence_from_r (pick p)) (divergence_from_r p_star_around).

Lemma Delta_encloses p k : encloses_vector n p (p_ k) -> encloses (Delta_around p) (Delta_ rho k).
Proof. intros Hp. unfold Delta_around, divergence_from_r, p_star_around, rho_around, r_around. enclose. Qed.

Definition squared (u : I.type) : I.type := times u u.

(** The hypotheses of [tail_box_without_logarithm]. *)
Definition holds_tail (Delta : I.type) (i : nat) (b : box) : bool :=
  let centre := p_star_around i in
  let is_far_enough greater edge :=
    surely_at_most (times (times (integer 2) greater) Delta) (squared (minus edge centre)) in
  surely_in b centre
  && (surely_at_most (lower_end b) (integer 0) || is_far_enough centre (lower_end b))
  && is_far_enough (upper_end b) (upper_end b).

Definition check_tail (first : N) (bs : list box) : bool :=
  let K := N.to_nat first in
  check_witness example given && each_box bs (holds_tail (Delta_around (nth K (trajectory example K) nil))).

Theorem check_tail_sound first bs :
  check_tail first bs = true -> marginals_stay_in example first bs.
Proof.
  intros [[Hassumed Hgiven]%check_witness_sound Hboxes]%andb_prop.
  split; trivial. destruct Hassumed as (_ & _ & standing). set (K := N.to_nat first) in *. intros k Hk.
  pose proof (Delta_encloses _ K (trajectory_encloses example K K)) as HDelta.
  apply (each_box_sound _ _ _ Hboxes). intros i Hi b [[Hcentre Hlower%orb_prop]%andb_prop Hupper]%andb_prop.
  assert (Hstar : encloses (p_star_around i) (p_star rho i)) by (apply times_encloses; apply rational_encloses).
  apply (tail_box_without_logarithm (standing := standing) Hgiven K); trivial; rewrite <- ?Rsqr_pow2.
  - now apply (surely_in_sound _ _ _ Hcentre).
  - destruct Hlower as [Hlower|Hlower]; [left | right];
      apply (surely_at_most_sound _ _ _ _ Hlower); unfold squared, lower_end; enclose.
  - apply (surely_at_most_sound _ _ _ _ Hupper); unfold squared, upper_end; enclose.
Qed.

(** ** The order *)

(** The pairs of rows that the order must keep apart. *)
Definition rising_pairs : list (nat * nat) :=
  filter (fun '(i, i') => Qlt_bool (item (row_ratios given) i) (item (row_ratios given) i'))
    (list_prod (seq 0 n) (seq 0 n)).

Lemma rising_pairs_spec i i' : In (i, i') rising_pairs <-> (i < n)%nat /\ (i' < n)%nat /\ rho i < rho i'.
Proof. unfold rising_pairs. rewrite filter_In, in_prod_iff, !in_seq, Qlt_bool_spec. intuition lia. Qed.

Definition ratios_around (p : list I.type) : list I.type := quotients n p (intervals_of (row_targets example)).

Lemma ratios_enclose last k :
  encloses_vector n (ratios_around (nth k (trajectory example last) nil)) (fun i => p_ k i / r i).
Proof. apply quotients_enclose; [apply trajectory_encloses | apply intervals_of_enclose]. Qed.

Definition keeps_apart (pairs : list (nat * nat)) (p : list I.type) : bool :=
  let ratios := ratios_around p in forallb (fun '(i, i') => surely_less (pick ratios i) (pick ratios i')) pairs.

Definition level_cost_around (log_rho : list I.type) (i i' : nat) : I.type :=
  let both := plus (r_around i) (r_around i') in
  let mean := over (plus (times (r_around i) (pick log_rho i)) (times (r_around i') (pick log_rho i'))) both in
  minus (plus (p_star_around i) (p_star_around i')) (times both (exponential mean)).

(** The hypothesis of [tail_order_by_level_cost]. *)
Definition cannot_come_level (pairs : list (nat * nat)) (Delta : I.type) : bool :=
  let log_rho := tabulate n (fun i => log (rho_around i)) in
  forallb (fun '(i, i') => surely_less Delta (level_cost_around log_rho i i')) pairs.

Lemma checked_ratios limit :
  check_limit example given limit = true -> ∀ i < n, ratios_of example limit i = rho i.
Proof.
  intros Hcheck i Hi. destruct (check_limit_sound _ _ _ Hcheck) as [(_ & _ & standing) _].
  unfold ratios_of. rewrite (checked_limit_is_p_star _ _ _ Hcheck) by trivial.
  apply Rinv_r_simpl_l, Rgt_not_eq, standing, Hi.
Qed.

(** The iterations from [first] to just before [tail] are looked at one by one, and Δ at [tail] covers the rest. *)
Definition check_order (tail first : N) (limit : list Q) : bool :=
  let K := N.to_nat tail in
  let run := trajectory example K in
  let pairs := rising_pairs in
  check_limit example given limit
  && forallb (fun k => keeps_apart pairs (nth k run nil)) (seq (N.to_nat first) (K - N.to_nat first))
  && cannot_come_level pairs (Delta_around (nth K run nil)).

Theorem check_order_sound tail first limit :
  check_order tail first limit = true -> order_is_right_from example first limit.
Proof.
  intros [[Hlimit Hrun]%andb_prop Htail]%andb_prop. split; [now apply (check_limit_sound _ given)|].
  set (K := N.to_nat tail) in *. intros k Hk.
  enough (Hright : order_is_right rho (p_ k)).
  { intros i Hi i' Hi'. rewrite !(checked_ratios _ Hlimit) by trivial. now apply Hright. }
  apply andb_prop in Hlimit as [[[(_ & _ & standing) Hgiven]%check_witness_sound _]%andb_prop _].
  destruct (le_lt_dec K k) as [Hlate|Hearly].
  - apply (tail_order_by_level_cost (standing := standing) Hgiven K); trivial. intros i Hi i' Hi' Hless.
    unfold cannot_come_level in Htail. rewrite forallb_forall in Htail.
    set (log_rho := tabulate n _) in Htail.
    assert (Hlogs : encloses_vector n log_rho (fun i => ln (rho i)))
      by (apply tabulate_encloses; unfold rho_around; intros; enclose).
    eapply surely_less_sound; [apply (Htail (i, i')), rising_pairs_spec; auto | |].
    + apply Delta_encloses, trajectory_encloses.
    + unfold level_cost_around, p_star_around, rho_around, r_around. enclose.
  - rewrite forallb_forall in Hrun. specialize (Hrun k ltac:(apply in_seq; lia)).
    unfold keeps_apart in Hrun. rewrite forallb_forall in Hrun. intros i Hi i' Hi' Hless.
    eapply surely_less_sound; [apply (Hrun (i, i')), rising_pairs_spec; auto | |]; now apply ratios_enclose.
Qed.

Definition check_wrong_order (at_iteration : N) (limit : list Q) : bool :=
  let k := N.to_nat at_iteration in
  let ratios := ratios_around (nth k (trajectory example k) nil) in
  check_limit example given limit
  && existsb (fun '(i, i') => surely_at_most (pick ratios i') (pick ratios i)) rising_pairs.

Theorem check_wrong_order_sound k limit :
  check_wrong_order k limit = true -> order_is_wrong_at example k limit.
Proof.
  intros [Hlimit ([i i'] & (Hi & Hi' & Hless)%rising_pairs_spec & Hcrossed)%existsb_exists]%andb_prop.
  split; [now apply (check_limit_sound _ given)|]. intros Hright.
  specialize (Hright i Hi i' Hi'). rewrite !(checked_ratios _ Hlimit) in Hright by trivial.
  apply (Rlt_not_le _ _ (Hright Hless)), (surely_at_most_sound _ _ _ _ Hcrossed); now apply ratios_enclose.
Qed.

End Checks.
