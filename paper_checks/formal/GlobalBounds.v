(** * Global error bounds, and Corollary 3.8

    On a base set, tau is at most a multiple of the distance to rank one. The triangle inequality
    then carries the bounds from the base set to every symmetric matrix. *)

From QAP Require Export Relaxation Projections.

Lemma ratio_bounds : 1 <= 1 + 1 / sqrt 2 <= 2.
Proof.
have root : 1 <= sqrt 2 by apply: le_sqrt; lra.
by have := @div_mul 1 (sqrt 2); split; nra.
Qed.

Theorem deficit_bound_holds : deficit_bound.
Proof.
move=> n Y n1 /(deficit_le_tau n1)[s]; rewrite /deficit dotC; exists (matrix_of s) => //.
exact/permutation_matrices_holds/matrix_of_orthogonal.
Qed.

Theorem global_constant_holds : global_constant.
Proof.
by move=> n Y n1 /(near_permutation_Delta0 n1)[s]; apply/Rle_trans/dist_Gamma_le.
Qed.

Theorem global_constant_TLK_holds : global_constant_TLK.
Proof. by move=> n Y n1 /(near_permutation_TLK n1)[s]; apply/Rle_trans/dist_Gamma_le. Qed.

Theorem global_constant_F_holds : global_constant_F.
Proof.
move=> n Y n1 DY; have := global_constant_holds n1 DY; have [_] := penalty_ratio_holds n1 DY.2.1.
by have := sqrt_pos (2 * n - 2); nra.
Qed.

Theorem global_constant_TLK_F_holds : global_constant_TLK_F.
Proof.
move=> n Y n1 TLK; have := global_constant_TLK_holds n1 TLK.
by have [_] := penalty_ratio_holds n1 TLK.2.1; have := sqrt_pos (2 * n); nra.
Qed.

(* A bound that holds on a set holds everywhere, with the distance to that set added. *)
Lemma spread_bound (n : nat) (S : lifted n -> Prop) c Y : 1 <= n -> inhabited S -> 0 <= c ->
  (forall Z, S Z -> dist Z Gamma <= c * dist Z (Rank 1)) ->
  dist Y Gamma <= (1 + c) * (dist Y S + dist Y (Rank 1)).
Proof.
move=> n1 inh c0 on_S; have R0 : 0 <= dist Y (Rank 1) by apply: dist_ge0.
suff : dist Y Gamma <= (1 + c) * dist Y S + c * dist Y (Rank 1) by lra.
apply: le_scaled_dist => // [|Z /on_S]; first lra.
have : dist Y Gamma <= frob (Y \- Z) + dist Z Gamma by apply: dist_triangle.
have : dist Z (Rank 1) <= frob (Y \- Z) + dist Y (Rank 1) by rewrite frobC; apply: dist_triangle.
nra.
Qed.

Theorem everywhere_TLK_holds : everywhere_TLK.
Proof.
move=> n Y n1 _; have := sqrt_pos (2 * n); have := sqrt_pos (n ^ 2 - 1) => ? ?.
apply: spread_bound => // [|Z TLK]; first nra.
by have := global_constant_TLK_holds n1 TLK; have := @tau_le_Rank n n1 With_L Z TLK; nra.
Qed.

Theorem everywhere_Delta0_holds : everywhere_Delta0.
Proof.
move=> n Y n1 _; have root := sqrt_pos (2 * n - 2); apply: spread_bound => // [|Z DZ]; first nra.
by have := global_constant_holds n1 DZ; have := tau_le_Rank_Delta0 n1 DZ; nra.
Qed.

Theorem everywhere_3_1_holds : everywhere_3_1.
Proof.
move=> n Y n1 sY; apply: Rle_trans (everywhere_TLK_holds n1 sY) _.
rewrite (Rmult_comm (n ^ 2 + 1)) [X in _ <= X]Rmult_assoc; apply: Rmult_le_compat_l.
  by have := sqrt_pos (2 * n); have := sqrt_pos (n ^ 2 - 1); nra.
have : 0 <= dist Y (Rank 1) by apply: dist_ge0.
by have := dist_TLK n1 Y; have := square_ge0 n; nra.
Qed.

Lemma kappa_ge n : 1 <= n -> 2 * n ^ 2 <= kappa n.
Proof.
move=> n1; have : 2 * n <= sqrt (4 * n ^ 2 + n) by apply: le_sqrt; lra.
have : n <= sqrt 2 * n by have := @le_sqrt 1 2; nra.
by rewrite /kappa Rmult_assoc; move: (sqrt 2 * n) => m; nra.
Qed.

Theorem everywhere_6_kappa_holds : everywhere_6_kappa.
Proof.
move=> n Y b n1 sY; apply: Rle_trans (everywhere_TLK_holds n1 sY) _.
have R0 : 0 <= dist Y (Rank 1) by apply: dist_ge0.
have S0 : 0 <= dist Y (T ∩ L ∩ K) by apply: dist_ge0.
have : dist Y (T ∩ L ∩ K) <= dist Y (Sigma b) by apply: dist_subset => //; apply: Sigma_TLK.
have : sqrt (2 * n) <= 2 * n by apply: sqrt_le; nra.
have : sqrt (n ^ 2 - 1) <= n by apply: sqrt_le; lra.
have := sqrt_pos (2 * n); have := sqrt_pos (n ^ 2 - 1); have := kappa_ge n1.
by move=> *; apply: Rmult_le_compat; nra.
Qed.

Theorem corollary_3_8_holds : corollary_3_8.
Proof.
move=> n r n1; pose c := (n ^ 2 + 1) * (1 + 4 * sqrt (2 * n) * sqrt (n ^ 2 - 1)).
have c0 : 0 <= c.
  by apply: Rmult_le_pos; have := sqrt_pos (2 * n); have := sqrt_pos (n ^ 2 - 1); nra.
have kappa0 : 0 < kappa n by have := kappa_ge n1; nra.
exists (c + 6 * kappa n) => [|Y sY _]; first lra.
have R0 : 0 <= dist Y (Rank 1) by apply: dist_ge0.
split=> [|b].
  have [T0 L0 K0] : [/\ 0 <= dist Y T, 0 <= dist Y L & 0 <= dist Y K] by split; apply: dist_ge0.
  by have := everywhere_3_1_holds n1 sY; rewrite -/c; nra.
have : 0 <= dist Y (Sigma b) by apply: dist_ge0.
by have := everywhere_6_kappa_holds b n1 sY; nra.
Qed.

(* The midpoint of two permutations that differ by one swap. *)
Theorem global_constant_attained_holds : global_constant_attained.
Proof.
move=> n n2; have n1 : 1 <= n by lra.
have [i [k /negbTE ik]] := two_indices n2; pose s := identity n; pose s' := tperm i k.
have agree : dot (x_of s) (x_of s') = n - 2.
  rewrite dot_x -[INR n]Rmult_1_r -sum_const_n.
  have -> : 2 = \sum_j one_if (i == j) + \sum_j one_if (k == j) by rewrite !sum_one_if; ring.
  termwise => j; rewrite /x_of /s /= (permE (@inj_id _)).
  by case: tpermP => [->|->|/nesym/eqP/negbTE-> /nesym/eqP/negbTE->];
    rewrite ?eqxx ?(eq_sym k i) ?ik /=; ring.
pose Y := (1 - 1 / 2) \* Y_of s \+ 1 / 2 \* Y_of s'.
have DY : Delta0 Y by apply: Delta0_convex; [lra|apply: Delta0_Y..].
have distance : dist Y Gamma = sqrt (2 * n - 2).
  rewrite (@dist_Gamma_rounding n n1 Y s) => [|a b]; last first.
    by rewrite /Y /plus /scale; case: (Y_01 s a b) => ->; case: (Y_01 s' a b) => ->; lra.
  by congr sqrt; rewrite /Y /Y_of !innerE !outer_outer !dot_xx (dotC (x_of s')) agree; field.
exists Y; split=> //; apply: Rle_antisym; last first.
  have root : 0 < sqrt (2 * n - 2) by apply: sqrt_lt_R0; lra.
  by have := global_constant_holds n1 DY; rewrite distance; nra.
have [u [_ _ /(_ (x_of s +: x_of s'))]] := top_Psd (some_cell n1) DY.2.1.
rewrite /tau (@tr_Sigma n With_equations) //; move: (spec Y) => l.
by rewrite /Y /Y_of !formE !dotE !dot_xx (dotC (x_of s') (x_of s)) agree; nra.
Qed.
