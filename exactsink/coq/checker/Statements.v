(** * What a certified example can state

    With Definitions.v, this file gives the meaning of every statement that [exactsink certify --coq]
    writes. It holds no proof.

    Coq's functions are total, so a list has a default past its end, and [t / 0 = 0]. No statement can be
    true for such a reason. Each says that its lists have the right lengths, and that the problem is
    [well_posed]. By [iterates_well_defined], no step of the iteration then divides by zero. *)

From Coq Require Import Reals QArith Qreals List.
From Exactsink Require Import Definitions Decimals.
Open Scope R_scope.

(** ** The problem *)

Record rational_problem := { matrix_rows : list (list Q); row_targets : list Q; col_targets : list Q }.

Definition item (numbers : list Q) (i : nat) : Q := nth i numbers 0%Q.
Definition cell (rows : list (list Q)) (i j : nat) : Q := item (nth i rows nil) j.

Definition vector_of (numbers : list Q) : vector := fun i => Q2R (item numbers i).
Definition matrix_of (rows : list (list Q)) : matrix := fun i j => Q2R (cell rows i j).

Definition problem_of (example : rational_problem) : problem := {|
  n := length (row_targets example);
  m := length (col_targets example);
  A := matrix_of (matrix_rows example);
  r := vector_of (row_targets example);
  c := vector_of (col_targets example);
|}.

(** ** Enclosures *)

Record box := between { lower : decimal; upper : decimal }.
Record enclosure := at_k { iteration : N; boxes : list box }.

Definition in_box (b : box) (t : R) : Prop :=
  Q2R (Q_of_decimal (lower b)) <= t <= Q2R (Q_of_decimal (upper b)).

(** There is a box for each entry of v, and the entry lies in it. *)
Definition in_boxes (size : nat) (bs : list box) (v : vector) : Prop :=
  length bs = size /\ forall i b, nth_error bs i = Some b -> in_box b (v i).

(** ** The statements *)

Section Statements.
Variable example : rational_problem.
#[local] Instance the_problem : problem := problem_of example.

Definition meets_assumptions : Prop :=
  length (matrix_rows example) = n /\
  Forall (fun row => length row = m) (matrix_rows example) /\
  well_posed the_problem.

(** p_k tends to [limit]. *)
Definition marginals_tend_to (limit : list Q) : Prop :=
  meets_assumptions /\
  length limit = n /\
  ∀ i < n, tends_to (fun k => p_ k i) (vector_of limit i).

(** Here rows count from 1, as in exactsink's reports. *)
Definition set_of (rows : list nat) : subset := fun i => existsb (Nat.eqb (S i)) rows.

(** The rows X are a Hall blocker, with r(X) − c(Γ(X)) = [amount]. *)
Definition is_hall_blocker (rows : list nat) (amount : Q) : Prop :=
  meets_assumptions /\
  Forall (fun row => 1 <= row <= n)%nat rows /\
  violation (set_of rows) = Q2R amount /\
  hall_blocker (set_of rows).

Definition has_no_hall_blocker : Prop :=
  meets_assumptions /\
  forall X, ~ hall_blocker X.

(** For each k of the table, p_k lies in the boxes beside it. *)
Definition marginals_lie_in (table : list enclosure) : Prop :=
  meets_assumptions /\
  table <> nil /\
  Forall (fun line => in_boxes n (boxes line) (p_ (N.to_nat (iteration line)))) table.

(** For every k from [first] on, p_k lies in the same boxes. *)
Definition marginals_stay_in (first : N) (bs : list box) : Prop :=
  meets_assumptions /\
  forall k, (N.to_nat first <= k)%nat -> in_boxes n bs (p_ k).

Definition ratios_of (limit : list Q) : vector := fun i => vector_of limit i / r i.

(** For every k from [first] on, two rows whose limits p*/r differ have their p_k/r in that order. *)
Definition order_is_right_from (first : N) (limit : list Q) : Prop :=
  marginals_tend_to limit /\
  forall k, (N.to_nat first <= k)%nat -> order_is_right (ratios_of limit) (p_ k).

Definition order_is_wrong_at (k : N) (limit : list Q) : Prop :=
  marginals_tend_to limit /\
  ~ order_is_right (ratios_of limit) (p_ (N.to_nat k)).

End Statements.
