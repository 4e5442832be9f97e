(** * Finite sums, and the weights of subsets *)

From Coq Require Import Reals List Lra Lia Classical.
From Exactsink Require Import Definitions.

Lemma is_less_spec s t : Bool.reflect (s < t) (is_less s t).
Proof. unfold is_less. destruct Rlt_dec; now constructor. Qed.

Lemma is_equal_spec s t : Bool.reflect (s = t) (is_equal s t).
Proof. unfold is_equal. destruct Req_EM_T; now constructor. Qed.

Lemma exists_below_spec size (test : nat -> bool) :
  existsb test (seq 0 size) = true <-> ∃ i < size, test i = true.
Proof.
  rewrite existsb_exists.
  split; intros (i & Hi & Htest); exists i; rewrite in_seq in *; split; trivial; lia.
Qed.

(** Finitely many choices need no axiom. *)
Lemma finite_choice {T} (default : T) size (good : nat -> T -> Prop) :
  (∀ i < size, exists t, good i t) -> exists f, ∀ i < size, good i (f i).
Proof.
  induction size as [|size IH]; intros Hsome; [now exists (fun _ => default)|].
  destruct IH as [f Hf]; auto. destruct (Hsome size) as [t Ht]; auto.
  exists (fun i => if Nat.eq_dec i size then t else f i). intros i Hi.
  destruct Nat.eq_dec as [->|]; [trivial | apply Hf; lia].
Qed.

Lemma positive_lower_bound size v : positive_vector size v -> exists lo, 0 < lo /\ ∀ i < size, lo <= v i.
Proof.
  induction size as [|size IH]; intros Hv; [exists 1; split; [lra | easy]|].
  destruct IH as (lo & Hlo & Hbound); [intros i Hi; auto|].
  exists (Rmin lo (v size)). split; [auto using Rmin_pos|]. intros i Hi.
  destruct (Nat.eq_dec i size) as [->|]; [apply Rmin_r|].
  apply Rle_trans with lo; [apply Rmin_l | apply Hbound; lia].
Qed.

Lemma greatest_among size (key : vector) (good : nat -> Prop) :
  (∃ i < size, good i) -> ∃ top < size, good top /\ ∀ i < size, good i -> key i <= key top.
Proof.
  induction size as [|last IH]; intros (some & Hsome & Hgood); [lia|].
  destruct (classic (good last /\ ∀ i < last, good i -> key i <= key last)) as [[Hlast Hwins]|Hloses].
  - exists last. repeat split; auto. intros i Hi.
    destruct (Nat.eq_dec i last) as [->|]; [lra | apply Hwins; lia].
  - destruct IH as (top & Htop & Hgood_top & Hgreatest).
    + apply NNPP. intros Hnone. apply Hloses. split; [|intros i Hi Hgood_i; exfalso; eauto].
      destruct (Nat.eq_dec some last) as [<-|]; trivial. contradict Hnone. exists some. split; [lia | trivial].
    + exists top. repeat split; auto. intros i Hi Hgood_i.
      destruct (Nat.eq_dec i last) as [->|]; [|apply Hgreatest; trivial; lia].
      apply Rnot_lt_le. intros Hless. apply Hloses. split; trivial.
      intros a Ha Hgood_a. specialize (Hgreatest a Ha Hgood_a). lra.
Qed.

(** ** Algebra *)

Lemma sum_ext size u v : (∀ i < size, u i = v i) -> sum size u = sum size v.
Proof. induction size; simpl; intros Heq; [reflexivity | f_equal; auto]. Qed.

Lemma sum_constant size a : ∑ i < size, a = INR size * a.
Proof. induction size; [simpl | rewrite S_INR; simpl]; lra. Qed.

Lemma sum_zero size v : (∀ i < size, v i = 0) -> sum size v = 0.
Proof. intros Hzero. rewrite (sum_ext _ _ _ Hzero), sum_constant. ring. Qed.

Lemma sum_plus size u v : ∑ i < size, (u i + v i) = sum size u + sum size v.
Proof. induction size; simpl; lra. Qed.

Lemma sum_minus size u v : ∑ i < size, (u i - v i) = sum size u - sum size v.
Proof. induction size; simpl; lra. Qed.

Lemma sum_scale size a v : ∑ i < size, a * v i = a * sum size v.
Proof. induction size as [|size IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma sum_swap rows cols (B : matrix) :
  ∑ i < rows, ∑ j < cols, B i j = ∑ j < cols, ∑ i < rows, B i j.
Proof. induction rows as [|rows IH]; simpl; [now rewrite sum_zero | now rewrite sum_plus, IH]. Qed.

Lemma sum_single size v k :
  (k < size)%nat -> (∀ i < size, i <> k -> v i = 0) -> sum size v = v k.
Proof.
  induction size as [|size IH]; simpl; intros Hk Hothers; [lia|].
  destruct (Nat.eq_dec k size) as [->|Hne].
  - rewrite sum_zero; [ring|]. intros i Hi. apply Hothers; lia.
  - rewrite IH, (Hothers size); auto; [ring | lia].
Qed.

Definition unit_vector (k : nat) : vector := fun i => if Nat.eqb i k then 1 else 0.

Lemma sum_unit_vector size v k : (k < size)%nat -> ∑ i < size, v i * unit_vector k i = v k.
Proof.
  intros Hk. unfold unit_vector. rewrite (sum_single size _ k), Nat.eqb_refl; [ring | trivial |].
  intros i _ ->%Nat.eqb_neq. ring.
Qed.

Lemma sum_telescope size (v : vector) : ∑ i < size, (v (S i) - v i) = v size - v O.
Proof. induction size; simpl; lra. Qed.

(** ** Order *)

Lemma sum_le size u v : (∀ i < size, u i <= v i) -> sum size u <= sum size v.
Proof. induction size; simpl; intros Hle; [lra | apply Rplus_le_compat; auto]. Qed.

Lemma sum_nonnegative size v : (∀ i < size, 0 <= v i) -> 0 <= sum size v.
Proof. intros Hv. rewrite <- (sum_zero size (fun _ => 0)) by trivial. now apply sum_le. Qed.

Lemma term_le_sum size v k : (∀ i < size, 0 <= v i) -> (k < size)%nat -> v k <= sum size v.
Proof.
  induction size as [|size IH]; simpl; intros Hv Hk; [lia|].
  destruct (Nat.eq_dec k size) as [->|Hne].
  - assert (0 <= sum size v) by (apply sum_nonnegative; auto). lra.
  - assert (v k <= sum size v) by (apply IH; auto; lia).
    assert (0 <= v size) by auto. lra.
Qed.

Lemma two_terms_le_sum size v k l :
  (∀ i < size, 0 <= v i) -> (k < size)%nat -> (l < size)%nat -> k <> l -> v k + v l <= sum size v.
Proof.
  intros Hv Hk Hl Hne. rewrite <- (sum_unit_vector size v k Hk), <- (sum_unit_vector size v l Hl), <- sum_plus.
  apply sum_le. intros i Hi. specialize (Hv i Hi). unfold unit_vector.
  destruct (Nat.eqb_spec i k), (Nat.eqb_spec i l); [congruence | lra..].
Qed.

Lemma sum_lt size u v k :
  (∀ i < size, u i <= v i) -> (k < size)%nat -> u k < v k -> sum size u < sum size v.
Proof.
  intros Hle Hk Hlt.
  enough (v k - u k <= sum size v - sum size u) by lra.
  rewrite <- sum_minus. apply (term_le_sum size (fun i => v i - u i)); trivial.
  intros i Hi. specialize (Hle i Hi). lra.
Qed.

Lemma sum_positive size v k :
  (∀ i < size, 0 <= v i) -> (k < size)%nat -> 0 < v k -> 0 < sum size v.
Proof. intros Hv Hk Hpos. pose proof (term_le_sum size v k Hv Hk). lra. Qed.

Lemma sum_lt_has_term size u v : sum size u < sum size v -> ∃ i < size, u i < v i.
Proof.
  intros Hlt. apply NNPP. intros Hnone. apply (Rlt_not_le _ _ Hlt), sum_le.
  intros i Hi. apply Rnot_lt_le. eauto.
Qed.

Lemma positive_sum_has_term size v : 0 < sum size v -> ∃ i < size, 0 < v i.
Proof. intros Hpos. apply (sum_lt_has_term size (fun _ => 0)). now rewrite sum_zero. Qed.

Lemma equal_sums_equal_terms size u v :
  (∀ i < size, u i <= v i) -> sum size v <= sum size u -> ∀ i < size, u i = v i.
Proof.
  intros Hle Hsums i Hi. destruct (Hle i Hi) as [Hlt|]; trivial.
  pose proof (sum_lt size u v i Hle Hi Hlt). lra.
Qed.

Lemma term_le_distance size u v : ∀ i < size, Rabs (u i - v i) <= distance size u v.
Proof. intros i. apply (term_le_sum size (fun i => Rabs (u i - v i))). auto using Rabs_pos. Qed.

Lemma distance_symmetric size u v : distance size u v = distance size v u.
Proof. apply sum_ext. auto using Rabs_minus_sym. Qed.

Lemma distance_of_equals size u v : (∀ i < size, u i = v i) -> distance size u v = 0.
Proof.
  intros Heq. apply sum_zero. intros i Hi.
  rewrite Heq, Rminus_eq_0 by trivial. apply Rabs_R0.
Qed.

(** ** Weights *)

Lemma weight_ext size u v X Y :
  (∀ i < size, u i = v i) -> (∀ i < size, X i = Y i) -> weight size u X = weight size v Y.
Proof. intros Huv HXY. apply sum_ext. intros i Hi. now rewrite Huv, HXY. Qed.

Lemma weight_complement size v X :
  weight size v (fun i => negb (X i)) = sum size v - weight size v X.
Proof. unfold weight. rewrite <- sum_minus. apply sum_ext. intros i _. destruct (X i); simpl; ring. Qed.

Lemma weight_monotone size v X Y :
  positive_vector size v -> (∀ i < size, X i = true -> Y i = true) ->
  weight size v X <= weight size v Y.
Proof.
  intros Hv Hsub. apply sum_le. intros i Hi. specialize (Hv i Hi). specialize (Hsub i Hi).
  destruct (X i); [rewrite Hsub by trivial | destruct (Y i)]; lra.
Qed.

Lemma weight_le_sum size v X : positive_vector size v -> weight size v X <= sum size v.
Proof. intros Hv. now apply (weight_monotone size v X (fun _ => true)). Qed.

Lemma weight_nonnegative size v X : positive_vector size v -> 0 <= weight size v X.
Proof. intros Hv. apply sum_nonnegative. intros i Hi. specialize (Hv i Hi). destruct (X i); lra. Qed.

Lemma member_le_weight size v X :
  positive_vector size v -> ∀ i < size, X i = true -> v i <= weight size v X.
Proof.
  intros Hv i Hi Hin. eapply Rle_trans; [|apply term_le_sum with (k := i); trivial].
  - simpl. rewrite Hin. lra.
  - intros k Hk. specialize (Hv k Hk). destruct (X k); lra.
Qed.

(** ** Integers *)

Lemma weight_is_integer size v X : (∀ i < size, is_integer (v i)) -> is_integer (weight size v X).
Proof.
  unfold weight. induction size as [|size IH]; simpl; intros Hv; [now exists 0%Z|].
  destruct IH as [a ->]; auto. destruct (Hv size) as [b ->]; auto.
  destruct (X size); eexists; now rewrite <- plus_IZR.
Qed.

Lemma product_is_integer s t : is_integer s -> is_integer t -> is_integer (s * t).
Proof. intros [a ->] [b ->]. eexists. now rewrite <- mult_IZR. Qed.

Lemma integer_gap s t : is_integer s -> is_integer t -> s < t -> s + 1 <= t.
Proof. intros [a ->] [b ->] Hlt%lt_IZR. rewrite <- plus_IZR. apply IZR_le. lia. Qed.

Lemma positive_integer t : is_integer t -> 0 < t -> 1 <= t.
Proof. intros Hint Hpos. pose proof (integer_gap 0 t (ex_intro _ 0%Z eq_refl) Hint Hpos). lra. Qed.
