(** * The paper's two counterexamples

    Both are explicit matrices with a parameter t, so most steps are calculations. *)

From QAP Require Export Penalties.

(** ** Remark 3.5. Indices run from 0 to 3. *)

Notation i0 := (@Ordinal 4 0 isT).
Notation i1 := (@Ordinal 4 1 isT).
Notation i2 := (@Ordinal 4 2 isT).
Notation i3 := (@Ordinal 4 3 isT).

Lemma four_cases (P : index 4 -> Prop) : P i0 -> P i1 -> P i2 -> P i3 -> forall a, P a.
Proof. by move=> ? ? ? ? [[|[|[|[|]]]] small] //; rewrite (bool_irrelevance small isT). Qed.

Lemma sum_four (F : index 4 -> R) : \sum_a F a = F i0 + F i1 + F i2 + F i3.
Proof.
rewrite !big_ord_recl big_ord0 Rplus_0_r -!Rplus_assoc.
by congr (F _ + F _ + F _ + F _); apply: val_inj.
Qed.

Definition table (rows : seq (seq R)) : square 4 := fun a b => nth 0 (nth [::] rows a) b.

Lemma Y_at_entries t : Y_at t = table
  [:: [:: 2 * t ^ 2; 0; - t ^ 2; t];
      [:: 0;         2; t;       1];
      [:: - t ^ 2;   t; t ^ 2;   0];
      [:: t;         1; 0;       1]].
Proof.
apply: matrix_eq; elim/four_cases; elim/four_cases;
  by rewrite /Y_at /gram /table !big_ord_recl big_ord0 /=; ring.
Qed.

Lemma Y_at_negative_part t : 0 < t -> dist (Y_at t) Nonneg = sqrt 2 * t ^ 2.
Proof.
move=> t0; have t2 := square_ge0 t.
pose B := table [:: [:: 2 * t ^ 2; 0; 0; t]; [:: 0; 2; t; 1]; [:: 0; t; t ^ 2; 0]; [:: t; 1; 0; 1]].
rewrite Y_at_entries (@dist_nearest _ _ _ _ B).
- rewrite -[t ^ 2 in RHS]sqrt_pow2 // -sqrt_mult_alt; last lra.
  by congr sqrt; rewrite /inner !sum_four /minus /B /table /=; ring.
- by split; elim/four_cases; elim/four_cases; rewrite /B /table /=; lra.
move=> C [_ C0]; apply: frob_entrywise => a b; rewrite /minus; set y := table _ a b.
have [->|[-> negative]] : B a b = y \/ B a b = 0 /\ y <= 0.
- by rewrite {}/y; elim/four_cases: a; elim/four_cases: b; rewrite /B /table /=; lra.
- by have := square_ge0 (y - C a b); lra.
by have := C0 a b; nra.
Qed.

(* A 3 x 3 minor of a matrix of rank two vanishes. Near [Y_at t], that makes Z 0 2 negative. *)
Lemma Y_at_far t Z : 0 < t <= 1 -> (K ∩ Rank 2) Z -> t / 10 <= frob (Y_at t \- Z).
Proof.
move=> t01 [[[sZ _] Z0] [_ [x [y xy]]]]; apply: Rnot_lt_le => near.
have minor : Z i0 i2 * (Z i1 i1 * Z i3 i3 - Z i1 i3 * Z i3 i1) =
    Z i0 i1 * Z i1 i2 * Z i3 i3 + Z i0 i3 * Z i3 i2 * Z i1 i1
    - Z i0 i3 * Z i1 i2 * Z i3 i1 - Z i0 i1 * Z i3 i2 * Z i1 i3.
  by rewrite !xy !big_ord_recl !big_ord0; ring.
have close a b : Y_at t a b - t / 10 <= Z a b <= Y_at t a b + t / 10.
  by have := entry_close (Y_at t) Z a b; lra.
rewrite Y_at_entries /table in close; rewrite (sZ i3 i1) in minor.
move: (close i0 i1) (close i0 i3) (close i1 i1) (close i1 i2) (close i1 i3) (close i3 i2)
  (close i3 i3).
rewrite /= => Z01 Z03 Z11 Z12 Z13 Z32 Z33; clear close near xy.
have product a b c a' b' c' : 0 <= a <= a' -> 0 <= b <= b' -> 0 <= c <= c' ->
  a * b * c <= a' * b' * c'.
  by move=> *; do 2?apply: Rmult_le_compat; try apply: Rmult_le_pos; lra.
have := Z0 i0 i1; have := Z0 i3 i2 => ? ?.
have : Z i0 i1 * Z i1 i2 * Z i3 i3 <= t / 10 * (11 / 10 * t) * (11 / 10) by apply: product; lra.
have : Z i0 i3 * Z i3 i2 * Z i1 i1 <= 11 / 10 * t * (t / 10) * (21 / 10) by apply: product; lra.
have : 9 / 10 * t * (9 / 10 * t) * (9 / 10) <= Z i0 i3 * Z i1 i2 * Z i1 i3 by apply: product; lra.
have : 0 * 0 * 0 <= Z i0 i1 * Z i3 i2 * Z i1 i3 by apply: product; lra.
have : 19 / 10 * (9 / 10) * 1 <= Z i1 i1 * Z i3 i3 * 1 by apply: product; lra.
have : Z i1 i3 * Z i1 i3 * 1 <= 11 / 10 * (11 / 10) * 1 by apply: product; lra.
move=> ? ?; have : 0 <= Z i0 i2 * (Z i1 i1 * Z i3 i3 - Z i1 i3 * Z i1 i3).
  by apply: Rmult_le_pos; [apply: Z0|lra].
by have := Rmult_lt_0_compat _ _ t01.1 t01.1; lra.
Qed.

Lemma gram_Rank r I (V : matrix (index r) I) : (Psd ∩ Rank r) (gram V).
Proof. by have pV := Psd_gram V; split=> //; split; [case: pV|exists V, V]. Qed.

Theorem remark_3_5_rank_two_holds : remark_3_5_rank_two.
Proof.
move=> t t01; split.
- apply: sqrt_le; first lra.
  have : 0 <= t ^ 2 <= 1 by split; nra.
  by rewrite !Y_at_entries /inner !sum_four /minus /table /=; nra.
- by rewrite Y_at_negative_part ?(dist_member (gram_Rank _)); lra.
apply: le_dist => [|Z]; last exact: Y_at_far.
exists (Y_at 0); have [pY RY] : (Psd ∩ Rank 2) (Y_at 0) := gram_Rank _.
by do 2!split=> //; rewrite Y_at_entries; elim/four_cases; elim/four_cases; rewrite /table /=; lra.
Qed.

(** ** The factors [V_at t] *)

Definition swap : permutation 2 := tperm ord0 ord_max.
Notation x := (x_of (identity 2)).
Notation x' := (x_of swap).

Lemma x_identity a : x a = one_if (a.1 == a.2).
Proof. by rewrite /x_of permE. Qed.

Lemma x_swap a : x' a = one_if (a.1 != a.2).
Proof. by rewrite /x_of permE; case: a => -[[|[|]] ?] // [[|[|]] ?]. Qed.

Lemma gram_V_at t : 0 <= t <= 1 -> gram (V_at t) = (1 - t / 2) \* outer x x \+ t / 2 \* outer x' x'.
Proof.
move=> t01; apply: matrix_eq => a b; entries; rewrite !x_identity !x_swap.
rewrite -[1 - t / 2]sqrt_sqrt; last lra.
rewrite -[t / 2 in X in _ + X]sqrt_sqrt; last lra.
by rewrite /gram !big_ord_recl big_ord0 /V_at /=; lra.
Qed.

Lemma two : INR 2 = 2.
Proof. by rewrite /INR; ring. Qed.

Lemma disjoint : dot x' x = 0.
Proof. by apply: big1 => a _; rewrite x_identity x_swap; case: (_ == _) => /=; ring. Qed.

(* The eigenvalues of the Gram matrix are 2 - t and t. *)
Lemma V_at_stretch t u : 0 <= t <= 1 -> form (gram (V_at t)) u <= (2 - t) * dot u u.
Proof.
move=> t01; have := dot_ge0 (2 *: u -: dot x u *: x -: dot x' u *: x').
rewrite gram_V_at // !formE !dotE !dot_xx two (dotC x x') disjoint (dotC u x) (dotC u x').
by have := square_ge0 (dot x u); have := square_ge0 (dot x' u); nra.
Qed.

Lemma V_at_level b t : 0 <= t <= 1 -> E 2 2 b t (V_at t).
Proof.
move=> t01; have SY : Sigma b (gram (V_at t)).
  by rewrite gram_V_at //; apply/Delta0_Sigma/Delta0_convex; [lra|apply: Delta0_Y..].
apply/factor_level; split=> //; rewrite /penalty /= (tr_Sigma SY) two.
have [u [u1 value /(_ x)]] := top_Psd ((ord0, ord0) : cell 2) (Sigma_Psd SY).
have := V_at_stretch u t01; rewrite value u1; move: (spec _) => l.
by rewrite gram_V_at // !formE disjoint dot_xx two; lra.
Qed.

Lemma V_at_to_centre t : 0 <= t <= 1 -> frob (V_at t \- V_at 0) ^ 2 = 4 - 4 * sqrt (1 - t / 2).
Proof.
move=> t01; rewrite frob_squares !big_ord_recl big_ord0 !sum_by_rows !big_ord_recl !big_ord0.
rewrite /minus /V_at /= /Rdiv Rmult_0_l Rminus_0_r sqrt_0 sqrt_1 -/(t / 2).
have : sqrt (t / 2) ^ 2 = t / 2 by apply: pow2_sqrt; lra.
have : sqrt (1 - t / 2) ^ 2 = 1 - t / 2 by apply: pow2_sqrt; lra.
lra.
Qed.

(* A feasible factor is q y', with q a unit vector and y a permutation. *)
Lemma V_at_nearest b t W : 0 <= t <= 1 -> E 2 2 b 0 W ->
  frob (V_at t \- V_at 0) <= frob (V_at t \- W).
Proof.
have n1 : 1 <= INR 2 by rewrite two; lra.
move=> t01 /factor_level/(Gamma_level n1)/(GammaP n1)[s Ws]; apply: le_of_squares (frob_ge0 _) _.
have := dot_xx s; rewrite two; rewrite /Y_of in Ws; move: (x_of s) Ws => y Ws yy.
have WW : inner W W = 2 by rewrite -frob_sq -tr_gram Ws tr_outer.
have VV : inner (V_at t) (V_at t) = 2.
  by have /factor_level[/tr_Sigma + _] := V_at_level b t01; rewrite tr_gram frob_sq two.
have Wy : dot (times W y) (times W y) = 4 by rewrite -form_gram Ws form_outer yy; ring.
have rank_one : W = 1 / 2 \* outer (times W y) y.
  apply/frob_eq0/sqrt_le; first lra.
  by rewrite !innerE outer_outer (innerC (outer _ _) W) inner_outer WW Wy yy; lra.
have : inner (V_at t) W <= 2 * sqrt (1 - t / 2).
  rewrite rank_one innerE inner_outer; apply: le_of_squares;
    first by have := sqrt_pos (1 - t / 2); lra.
  have := cauchy_schwarz (times W y) (times (V_at t) y); have := V_at_stretch y t01.
  by rewrite Wy form_gram yy !Rpow_mult_distr pow2_sqrt; lra.
by rewrite V_at_to_centre // frob_sq !innerE (innerC W (V_at t)) VV WW; lra.
Qed.

Lemma V_at_dist b t : 0 <= t <= 1 -> dist (V_at t) (E 2 2 b 0) = frob (V_at t \- V_at 0).
Proof.
by move=> t01; apply: dist_nearest => [|W]; [apply: V_at_level; lra|apply: V_at_nearest].
Qed.

Theorem v_tau_distance_holds : v_tau_distance.
Proof.
move=> b t t01; rewrite V_at_dist // -[LHS]sqrt_pow2 ?V_at_to_centre //; last exact: frob_ge0.
move: (sqrt (1 - t / 2)) => r; rewrite -(sqrt_pow2 2) -?sqrt_mult_alt; [congr sqrt|..]; lra.
Qed.

Lemma V_at_between t : 0 <= t <= 1 -> t <= frob (V_at t \- V_at 0) ^ 2 <= 2 * t.
Proof.
move=> t01; have : 1 - t / 2 <= sqrt (1 - t / 2) by apply: le_sqrt; nra.
have : sqrt (1 - t / 2) <= 1 - t / 4 by apply: sqrt_le; nra.
by rewrite V_at_to_centre //; lra.
Qed.

Theorem v_tau_holds : v_tau.
Proof.
move=> b; split=> [[nu [eps [delta [nu0 eps0 delta0 calm]]]]|t t01]; last first.
  by split; [apply: V_at_level|apply: V_at_dist].
have [t t0 [t_eps t_delta t_nu]] :
    exists2 t, 0 < t & [/\ t <= eps, t <= delta ^ 2 / 2 & t <= 1 / (4 * nu ^ 2 + 1)].
  exists (Rmin eps (Rmin (delta ^ 2 / 2) (1 / (4 * nu ^ 2 + 1)))).
    by do 2?apply: Rmin_pos => //; apply: div_gt0; nra.
  by split; [apply: Rmin_l|apply: Rle_trans (Rmin_r _ _) _..]; [apply: Rmin_l|apply: Rmin_r].
have {}t_nu : t * (4 * nu ^ 2 + 1) <= 1 by apply/le_div => //; nra.
have t01 : 0 <= t <= 1 by have := square_ge0 nu; split; nra.
have := calm t; rewrite Rabs_pos_eq; last lra.
case/(_ t_eps (V_at t)) => [|W /(V_at_nearest t01) far near].
  by split; [apply: V_at_level|apply: le_of_squares; have := V_at_between t01; lra].
have := pow_incr _ _ 2 (conj (frob_ge0 _) (Rle_trans _ _ _ far near)).
by have := V_at_between t01; nra.
Qed.
