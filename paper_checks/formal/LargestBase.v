(** * On T ∩ L ∩ K, some permutation is within 4 sqrt(2n) tau

    By Perron-Frobenius, Y = N + z z' with z >= 0, N semidefinite and tr N = tau. In each row,
    choose the cell with the largest diagonal entry of Y. Then z is near 1 on the chosen cells and
    near 0 elsewhere, and the chosen cells are nearly a permutation. *)

From QAP Require Export Sets.

Section Repair.
Variables (n : nat) (Y N : lifted n) (z : vector (cell n)) (f : index n -> index n).
Hypotheses (n1 : 1 <= n) (TLK : (T ∩ L ∩ K) Y) (split_Y : Y = N \+ outer z z).
Hypotheses (pN : Psd N) (z0 : forall a, 0 <= z a).
Hypothesis f_largest : forall i j, Y (i, j) (i, j) <= Y (i, f i) (i, f i).

Let t := tr N.
Let chosen i : cell n := (i, f i).
Let lack i := 1 - z (chosen i) ^ 2.                (* what z lacks on the chosen cell of row i *)
Let stray i := \sum_(j | j != f i) z (i, j) ^ 2.   (* what it has on the rest of the row *)
Let noise i := N (chosen i) (chosen i).

Let entry a b : Y a b = N a b + z a * z b. Proof. by rewrite split_Y. Qed.
Let pY : Psd Y. Proof. exact: TLK.2.1. Qed.
Let rows : rows_exclusive Y. Proof. by case/LP: TLK.1.2. Qed.
Let t0 : 0 <= t. Proof. exact: Psd_tr. Qed.
Let zz : dot z z = n - t.
Proof. by rewrite -(tr_T TLK.1.1) split_Y !trE /t; ring. Qed.
Let zz_by_rows : dot z z = \sum_i (1 - lack i + stray i).
Proof.
by rewrite dot_squares sum_by_rows; apply: eq_sum => i;
  rewrite (sum_at (f i)) /lack /stray /chosen; lra.
Qed.

Lemma lack_ge0 i : 0 <= lack i.
Proof.
have := term_le_sum i (fun k => block Y (f i) (f i) k k) (fun k => Psd_diag _ pY).
by rewrite -/(tr _) TLK.1.1.2 /block entry /lack; have := Psd_diag (chosen i) pN; rewrite /chosen;
  lra.
Qed.

(* Two rows that chose one column share its mass 1. *)
Lemma clash i k : k != i -> f i = f k -> 1 <= lack i + lack k.
Proof.
move=> ki same.
have := two_terms_le_sum i k (fun k => block Y (f i) (f i) k k) (fun k => Psd_diag _ pY) ki.
have := Psd_diag (chosen i) pN; have := Psd_diag (chosen k) pN.
by rewrite -/(tr _) TLK.1.1.2 /block !entry /lack /chosen same; lra.
Qed.

(* Test Y on row i of z. As the cells of a row exclude each other, only the diagonal counts. *)
Lemma stray_le_noise i : stray i <= noise i.
Proof.
pose v : vector (cell n) := fun a => row i a * z a; pose mass := \sum_j z (i, j) ^ 2.
have dot_v w : dot v w = \sum_j (z (i, j) * w (i, j)).
  by rewrite -(dot_row i (fun a => z a * w a)); apply: eq_sum => a; rewrite /v; ring.
have above : form Y v <= Y (chosen i) (chosen i) * mass.
  rewrite /form dot_v /mass; termwise => j; rewrite /times dotC dot_v (sum_single j) => [|l lj].
    by have := f_largest i j; have := square_ge0 (z (i, j)); rewrite /chosen; nra.
  by rewrite rows 1?eq_sym //; ring.
have below : mass ^ 2 <= form Y v.
  have <- : dot z v = mass by rewrite dotC dot_v; apply: eq_sum => j; ring.
  by rewrite split_Y !formE; have := pN.2 v; lra.
have : mass <= Y (chosen i) (chosen i) by have := Psd_diag (chosen i) pY; nra.
by rewrite entry /mass (sum_at (f i)) /stray /noise /chosen; lra.
Qed.

Lemma noise_total : \sum_i noise i <= t.
Proof.
rewrite /t /tr sum_by_rows; apply: le_sum => i.
by apply: (term_le_sum (f i) (fun j => N (i, j) (i, j))) => j; apply: Psd_diag.
Qed.

Lemma lack_total : \sum_i lack i = t + \sum_i stray i.
Proof. by move: zz; rewrite zz_by_rows sum_add sum_sub sum_const_n; lra. Qed.

Lemma lack_small : \sum_i lack i <= 2 * t.
Proof. by rewrite lack_total; have := le_sum stray_le_noise; have := noise_total; lra. Qed.

Lemma lack_linear i : 0 <= 1 - z (chosen i) <= lack i.
Proof. by have := lack_ge0 i; have := z0 (chosen i); rewrite /lack; split; nra. Qed.

(** A bound for large t. *)
Lemma far (s : permutation n) c : \sum_i (1 - z (i, s i)) <= c ->
  frob (Y \- Y_of s) ^ 2 <= 4 * n * c.
Proof.
rewrite sum_sub sum_const_n -dot_x frob_to_Y dotC => small.
have : dot z (x_of s) ^ 2 <= form Y (x_of s) by rewrite split_Y !formE; have := pN.2 (x_of s); lra.
have : frob Y ^ 2 <= n ^ 2 by have := @frob_Sigma n With_L Y TLK; have := frob_ge0 Y; nra.
by have := square_ge0 (n - dot z (x_of s)); nra.
Qed.

(** A bound for small t. In a row, z_a z_b = - N_ab, so the stray mass is of second order. *)
Lemma stray_second_order i : (1 - lack i) * stray i <= noise i * t.
Proof.
apply: (@Rle_trans _ (noise i * \sum_(j | j != f i) N (i, j) (i, j))).
  rewrite -!sum_scale; apply: le_sum_if => j jf; have := Psd_minor (i, j) (chosen i) pN.
  have -> : N (i, j) (chosen i) = - (z (i, j) * z (chosen i)).
    by have := rows i jf; rewrite entry /chosen; lra.
  by rewrite /lack /noise; lra.
apply: Rmult_le_compat_l; first exact: Psd_diag.
have := term_le_sum i (fun i => \sum_j N (i, j) (i, j))
  (fun i => sum_ge0 _ (fun j => Psd_diag _ pN)).
by rewrite sum_others /t /tr sum_by_rows; have := Psd_diag (i, f i) pN; lra.
Qed.

Lemma near (s : permutation n) : s =1 f -> t <= 1 / 4 -> norm (z -: x_of s) <= 21 / 10 * t.
Proof.
move=> sf small; have strays : \sum_i stray i <= 2 * t * \sum_i noise i.
  rewrite -sum_scale; apply: le_sum => i; have := stray_second_order i;
    have := term_le_sum i lack lack_ge0.
  have : 0 <= stray i by apply: sum_ge0 => j; apply: square_ge0.
  by have := lack_small; nra.
have {}strays : \sum_i stray i <= 2 * t ^ 2 by have := noise_total; nra.
have lacks : \sum_i lack i ^ 2 <= (3 / 2 * t) ^ 2.
  apply: Rle_trans (sum_squares_le _ lack_ge0) _; apply: pow_incr.
  by split; [apply: sum_ge0 lack_ge0|rewrite lack_total; nra].
apply: sqrt_le; first lra.
suff : dot (z -: x_of s) (z -: x_of s) <= \sum_i stray i + \sum_i lack i ^ 2 by nra.
rewrite !dotE dot_xx (dotC z (x_of s)) dot_x zz_by_rows -[INR n]Rmult_1_r -sum_const_n.
termwise => i; rewrite sf -/(chosen i); have := pow_incr _ _ 2 (lack_linear i).
by rewrite {2}/lack; lra.
Qed.

Lemma repair : exists s, frob (Y \- Y_of s) <= 4 * sqrt (2 * n) * t.
Proof.
have root : sqrt (2 * n) ^ 2 = 2 * n by apply: pow2_sqrt; lra.
have root0 := sqrt_pos (2 * n).
have by_far (s : permutation n) c : \sum_i (1 - z (i, s i)) <= c -> c <= 8 * t ^ 2 ->
    frob (Y \- Y_of s) <= 4 * sqrt (2 * n) * t.
  by move/far => le ct; apply: le_of_squares; [|rewrite !Rpow_mult_distr root]; nra.
case: (Rle_dec (1 / 2) t) => [large|small].
  (* Keep the rows that lack less than 1/2: no two of them clash. *)
  pose good i := if Rlt_dec (lack i) (1 / 2) then true else false.
  have [i k|s sf] := @extend_to_perm _ good f.
    rewrite /good; do 2!case: Rlt_dec => //; move=> ? ? _ _ /clash.
    by case: (eqVneq k i) => // _ /(_ isT); lra.
  exists s; apply: (by_far s (2 * \sum_i lack i)); last by have := lack_small; nra.
  termwise => i; have := sf i; rewrite /good; case: Rlt_dec => [_ -> //|bad _].
    by have := lack_linear i; rewrite /chosen; lra.
  by have := z0 (i, s i); lra.
have inj : injective f.
  move=> i k /clash; case: (eqVneq k i) => // ki /(_ isT).
  by have := two_terms_le_sum i k lack lack_ge0 ki; have := lack_small; lra.
exists (perm inj); case: (Rle_dec t (1 / 4)) => [tiny|medium]; last first.
  apply: (by_far _ (\sum_i lack i)); last by have := lack_small; nra.
  by apply: le_sum => i; rewrite permE; case: (lack_linear i).
have := near (permE inj) tiny; set x := x_of _ => zx.
have -> : Y \- Y_of (perm inj) = N \+ (outer (z -: x) z \+ outer x (z -: x)).
  by apply: matrix_eq => a b; rewrite /Y_of -/x; entries; rewrite entry; ring.
apply: Rle_trans (frob_plus _ _) _; have := frob_plus (outer (z -: x) z) (outer x (z -: x)).
have short v : dot v v <= n -> @norm (cell n) v <= 3 / 4 * sqrt (2 * n).
  by move=> vn; apply: sqrt_le; nra.
have zn : norm z <= 3 / 4 * sqrt (2 * n) by apply: short; lra.
have xn : norm x <= 3 / 4 * sqrt (2 * n) by apply: short; rewrite dot_xx; lra.
have : 14 / 10 <= sqrt (2 * n) by nra.
have := Rmult_le_compat _ _ _ _ (norm_ge0 _) (norm_ge0 _) zx zn.
have := Rmult_le_compat _ _ _ _ (norm_ge0 _) (norm_ge0 _) zx xn.
by have := frob_le_tr pN; rewrite !frob_outer -/t; nra.
Qed.
End Repair.

Theorem near_permutation_TLK (n : nat) (Y : lifted n) : 1 <= n -> (T ∩ L ∩ K) Y ->
  exists s, frob (Y \- Y_of s) <= 4 * sqrt (2 * n) * tau Y.
Proof.
move=> n1 TLK; have pY := TLK.2.1; have [u tY u0] := top_K (some_cell n1) TLK.2.
pose best i := @largest _ predT (fun j => Y (i, j) (i, j)) i isT.
rewrite -(tr_rest tY).
apply: (@repair n Y _ (sqrt (spec Y) *: u) (fun i => s2val (best i))) => // [||a|i j].
- apply: matrix_eq => a b; rewrite /rest; entries.
  by rewrite -{1}(sqrt_sqrt _ (top_ge0 pY tY)); ring.
- exact: rest_Psd.
- exact/Rmult_le_pos/u0/sqrt_pos.
by case: (best i) => k /= _; apply.
Qed.
