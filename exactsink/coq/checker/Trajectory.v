(** * The Sinkhorn algorithm in interval arithmetic

    Coq runs the iteration itself, so a file carries no iterates but those that it states. *)

From Coq Require Import Reals QArith Qreals List Lia Lra.
From Exactsink Require Import Definitions Iterates Statements Booleans Intervals.
Open Scope R_scope.

Section Trajectory.
Context {precision : working_precision}.

(** ** A row or column, as the places and values of its nonzero entries *)

Definition line := list (nat * I.type).

Fixpoint line_of (size : nat) (a : nat -> Q) : line :=
  match size with
  | O => nil
  | S last => if Qeq_bool (a last) 0 then line_of last a else (last, rational (a last)) :: line_of last a
  end.

Fixpoint line_times (entries : line) (v : list I.type) : I.type :=
  match entries with
  | nil => integer 0
  | (place, entry) :: rest => plus (line_times rest v) (times entry (pick v place))
  end.

Lemma line_times_encloses size a around v :
  encloses_vector size around v -> encloses (line_times (line_of size a) around) (∑ j < size, Q2R (a j) * v j).
Proof.
  induction size as [|last IH]; intros Hv; [apply integer_encloses|].
  assert (Hfirst : encloses_vector last around v) by (intros i Hi; auto). apply IH in Hfirst.
  cbn [line_of sum]. destruct (Qeq_bool (a last) 0) eqn:Hzero.
  - now rewrite (Qeq_bool_sound _ _ Hzero), RMicromega.Q2R_0, Rmult_0_l, Rplus_0_r.
  - cbn [line_times]. enclose.
Qed.

Definition lines_of (count size : nat) (a : nat -> nat -> Q) : list line :=
  tabulate count (fun i => line_of size (a i)).
Definition products (lines : list line) (v : list I.type) : list I.type := map (fun l => line_times l v) lines.

Lemma products_enclose count size a around v :
  encloses_vector size around v ->
  encloses_vector count (products (lines_of count size a) around) (fun i => ∑ j < size, Q2R (a i j) * v j).
Proof.
  intros Hv. unfold products, lines_of, tabulate. rewrite map_map.
  apply tabulate_encloses. intros i _. now apply line_times_encloses.
Qed.

Definition intervals_of (numbers : list Q) : list I.type :=
  tabulate (length numbers) (fun i => rational (item numbers i)).

Lemma intervals_of_enclose numbers : encloses_vector (length numbers) (intervals_of numbers) (vector_of numbers).
Proof. apply tabulate_encloses. intros. apply rational_encloses. Qed.

(** ** The iteration *)

Variable example : rational_problem.
#[local] Instance the_problem : problem := problem_of example.

Definition quotients (size : nat) (u v : list I.type) : list I.type :=
  tabulate size (fun i => over (pick u i) (pick v i)).

Lemma quotients_enclose size u v s t :
  encloses_vector size u s -> encloses_vector size v t ->
  encloses_vector size (quotients size u v) (fun i => s i / t i).
Proof. intros Hu Hv. apply tabulate_encloses. intros. enclose. Qed.

(** From x_k, the list of p_k, p_(k+1) and so on. *)
Fixpoint marginals_from (rows cols : list line) (r_around c_around x : list I.type) (count : nat) :=
  match count with
  | O => nil
  | S fewer =>
      let y := quotients m c_around (products cols x) in
      let Ay := products rows y in
      tabulate n (fun i => times (pick x i) (pick Ay i))
        :: marginals_from rows cols r_around c_around (quotients n r_around Ay) fewer
  end.

(** p_0 to p_last. *)
Definition trajectory (last : nat) : list (list I.type) :=
  let entry := cell (matrix_rows example) in
  marginals_from (lines_of n m entry) (lines_of m n (fun j i => entry i j))
    (intervals_of (row_targets example)) (intervals_of (col_targets example))
    (tabulate n (fun _ => integer 1)) (S last).

Theorem trajectory_encloses last k :
  encloses_vector n (nth k (trajectory last) nil) (p_ k).
Proof.
  unfold trajectory. change (p_ k) with (p_ (0 + k)).
  assert (Hx : encloses_vector n (tabulate n (fun _ => integer 1)) (x_ 0))
    by (apply tabulate_encloses; intros; apply integer_encloses).
  revert k Hx. generalize (tabulate n (fun _ => integer 1)) as x, O as first.
  induction (S last) as [|count IH]; intros x first k Hx; [destruct k; apply nothing_encloses|].
  cbn [marginals_from]. set (y := quotients m _ _). set (Ay := products _ y).
  assert (Hy : encloses_vector m y (y_ first)).
  { apply quotients_enclose; [apply intervals_of_enclose|].
    now apply (products_enclose m n (fun j i => cell (matrix_rows example) i j)). }
  assert (HAy : encloses_vector n Ay (fun i => ∑ j < m, A i j * y_ first j)) by now apply products_enclose.
  destruct k as [|k]; cbn [nth].
  - apply tabulate_encloses. intros i Hi. rewrite Nat.add_0_r. unfold p_, N_. rewrite row_sums_scaled. enclose.
  - rewrite Nat.add_succ_r. apply (IH _ (S first)), quotients_enclose; [apply intervals_of_enclose | trivial].
Qed.

End Trajectory.
