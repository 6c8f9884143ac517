(** * On Delta0, some permutation is within sqrt(2n-2) tau

    Let X be the diagonal of Y. The deficit of a permutation is n less the mass that X puts on it.
    We show that the least deficit is at most tau, and that the deficit bounds the distance. *)

From QAP Require Export Gamma.

(* The squared distance from a nonnegative vector to a multiple of a basis vector. *)
Lemma error_of_vector (I : finType) (v : vector I) c k0 : (forall k, 0 <= v k) ->
  \sum_k (v k - c * one_if (k0 == k)) ^ 2 <= (v k0 - c) ^ 2 + (\sum_(k | k != k0) v k) ^ 2.
Proof.
move=> v0; rewrite (sum_at k0) eqxx /= Rmult_1_r; apply: Rplus_le_compat_l.
by apply: Rle_trans (sum_squares_le _ v0); apply: le_sum_if => k; rewrite eq_sym => /negbTE-> /=;
  lra.
Qed.

(* The same for a matrix: one entry, two arms, and the rest. *)
Lemma error_of_block (I : finType) (B : matrix I I) i0 k0 : nonneg B ->
  \sum_i \sum_k (B i k - one_if (i0 == i) * one_if (k0 == k)) ^ 2 <=
  (B i0 k0 - 1) ^ 2 + (\sum_(k | k != k0) B i0 k) ^ 2 + (\sum_(i | i != i0) B i k0) ^ 2
  + (\sum_(i | i != i0) \sum_(k | k != k0) B i k) ^ 2.
Proof.
move=> B0; apply: Rle_trans (le_sum (fun i => error_of_vector _ k0 (B0 i))) _.
rewrite sum_add [X in _ + X <= _](sum_at i0).
have := error_of_vector 1 i0 (fun i => B0 i k0); under eq_bigr do rewrite Rmult_1_l.
by have := sum_squares_le (fun i => i != i0) (fun i => sum_ge0 (fun k => k != k0) (B0 i)); lra.
Qed.

Definition diagonal n (Y : lifted n) : vector (cell n) := fun a => Y a a.
Definition deficit (n : nat) (Y : lifted n) s := n - dot (x_of s) (diagonal Y).

Section Relaxation.
Variables (n : nat) (Y : lifted n).
Hypotheses (n1 : 1 <= n) (DY : Delta0 Y).
Let pY : Psd Y := DY.2.1.
Let sY : Sym Y := pY.1.
Let Y0 : nonneg Y := DY.2.2.
Let ones : vector (cell n) := fun=> 1.
Let X := diagonal Y.

(** ** Marginals: along any line, row a of Y sums to X a *)

Lemma diagonal_line_sums : line_sums X 1.
Proof. by have /Delta0P[[[_ ?] [_ _ _ ?]] _] := DY. Qed.

Lemma times_row i j : times Y (row i) (i, j) = X (i, j).
Proof.
rewrite /times dotC dot_row (sum_single j) // => l lj.
by apply: (Delta0_exclusive DY).1; rewrite eq_sym.
Qed.

Lemma times_column i j : times Y (column j) (i, j) = X (i, j).
Proof.
rewrite /times dotC dot_column (sum_single i) // => k ki.
by apply: (Delta0_exclusive DY).2; rewrite eq_sym.
Qed.

Lemma form_column j : form Y (column j) = 1.
Proof. by rewrite /form dot_column (eq_sum (times_column^~ j)) diagonal_line_sums.2. Qed.

(* n vectors of form 1 whose sum has form n^2 give equality in Cauchy-Schwarz. *)
Lemma parallel_lines (line : index n -> vector (cell n)) k a :
  (forall v, \sum_k dot (line k) v = \sum_a v a) -> (forall k, form Y (line k) = 1) ->
  times Y (line k) a = times Y ones a / n.
Proof.
move=> cover unit; have all : \sum_a times Y ones a = n ^ 2.
  by case: DY => -[_ _ <-] _; apply: eq_sum => b; apply: eq_sum => c; rewrite /ones; ring.
have form_ones : form Y ones = n ^ 2 by rewrite -all; apply: eq_sum => b; rewrite {1}/ones; ring.
suff /(Psd_kernel a pY) : form Y (line k +: (- / n) *: ones) = 0 by rewrite !timesE; entries; lra.
apply: (@sum_eq0 _ (fun k => form Y (line k +: (- / n) *: ones))) => [l|]; first exact: pY.2.
under eq_bigr do rewrite (form_of_sum _ _ _ sY) unit form_ones.
by rewrite !sum_add sum_scale_r sum_scale cover all !sum_const_n; right; field; lra.
Qed.

Lemma marginals a : line_sums (Y a) (X a).
Proof.
have rows i : times Y (row i) a = times Y ones a / n.
  apply: parallel_lines => [v|k]; first by rewrite sum_by_rows; apply: eq_sum => k; apply: dot_row.
  by rewrite /form dot_row (eq_sum (times_row k)) diagonal_line_sums.1.
have columns j : times Y (column j) a = times Y ones a / n.
  apply: parallel_lines form_column => v.
  by rewrite sum_by_columns; apply: eq_sum => k; apply: dot_column.
case: a rows columns => i j rows columns; split=> [k|l].
  by rewrite -times_row rows -(rows k) /times dotC dot_row.
by rewrite -times_column columns -(columns l) /times dotC dot_column.
Qed.

(* Y - X X' is semidefinite. *)
Lemma covariance v : dot v X ^ 2 <= form Y v.
Proof.
pose j := some_index n1; have := Psd_cauchy_schwarz v (column j) pY.
suff -> : times Y (column j) = X by rewrite form_column; lra.
by apply: vector_eq => a; rewrite /times dotC dot_column (marginals a).2.
Qed.

(** ** The least deficit is at most tau

    Each row of Y is a multiple of a doubly stochastic matrix, so by Birkhoff's theorem Y stretches
    X by at most n less the deficit. Now pair this with the Perron vector. *)
Lemma deficit_le_tau : exists s, deficit Y s <= tau Y.
Proof.
have [s _ best] := @largest _ predT (fun s => dot (x_of s) X) (identity n) isT.
exists s; rewrite /deficit /tau (@tr_Sigma n With_equations) // -/X.
have stretch a : times Y X a <= X a * dot (x_of s) X.
  rewrite /times {1}/dot sum_by_rows; have [rows columns] := marginals a.
  apply: (@birkhoff _ (fun i j => Y a (i, j)) (fun i j => X (i, j))) => [||s'].
  - exact: some_index n1.
  - by split=> // i j; apply: Y0.
  by rewrite -(dot_x s' X); apply: best.
have [u tY u0] := top_K (some_cell n1) DY.2; have [u1 ul _] := tY.
have paired : spec Y * dot u X <= dot (x_of s) X * dot u X.
  rewrite -dot_scale -(top_eigen sY tY) dotC (dot_times _ _ sY) {1 3}/dot.
  by termwise => a; have := stretch a; have := u0 a; nra.
have X0 a : 0 <= X a by apply: Y0.
have : 0 <= dot u X by apply: sum_ge0 => a; apply: Rmult_le_pos.
case=> [|/esym uX0]; first nra.
suff -> : spec Y = 0 by rewrite dot_x; have := sum_ge0 predT (fun i => X0 (i, s i)); lra.
rewrite -ul form_inner; apply: big1 => a _; apply: big1 => b _.
have /Rmult_integral[ua|Xa] : u a * X a = 0.
    by apply: (@sum_eq0 _ (fun a => u a * X a)) => [c|]; [apply: Rmult_le_pos|right].
  by rewrite /outer ua; ring.
have := Psd_minor a b pY; rewrite [Y a a]Xa => ?; suff -> : Y a b = 0 by ring.
nra.
Qed.

(** ** One permutation, block by block *)

Variable s : permutation n.
Let r := inverse s.
Definition used j : cell n := (inverse s j, j).         (* the cell of s in column j *)
Definition miss j := 1 - X (used j).                     (* the misses add up to the deficit *)
Definition miss2 j l := 1 - Y (used j) (used l).
Let outside j l := \sum_(i | i != r j) \sum_(k | k != r l) Y (i, j) (k, l).

Lemma sum_miss : \sum_j miss j = deficit Y s.
Proof. by rewrite sum_sub sum_const_n /deficit dot_x_by_columns Rmult_1_r. Qed.

Lemma miss_column j : miss j = \sum_(i | i != r j) X (i, j).
Proof. by rewrite sum_others diagonal_line_sums.2. Qed.

Lemma miss_ge0 j : 0 <= miss j.
Proof. by rewrite miss_column; apply: sum_ge0 => i; apply: Y0. Qed.

Lemma miss2C j l : miss2 j l = miss2 l j.
Proof. by rewrite /miss2 sY. Qed.

Lemma arm j l : \sum_(k | k != r l) Y (used j) (k, l) = miss2 j l - miss j.
Proof. by rewrite sum_others (marginals _).2 /miss2 /miss /used -/r; ring. Qed.

Lemma outside_miss j l : outside j l = miss j + miss l - miss2 j l.
Proof.
rewrite /outside; under eq_bigr do rewrite sum_others (marginals _).2 sY.
by rewrite sum_sub -miss_column (arm l j) miss2C; ring.
Qed.

Lemma miss2_bounds j l : miss j <= miss2 j l <= miss j + miss l.
Proof.
have := sum_ge0 (fun k => k != r l) (fun k => Y0 (used j) (k, l)); rewrite arm.
suff : 0 <= outside j l by rewrite outside_miss; lra.
by do 2!apply: sum_ge0 => ?.
Qed.

(* An unused cell of column j shares its row with a used one, and so excludes it. *)
Lemma outside_total j : 2 * miss j <= \sum_l outside j l.
Proof.
rewrite (sum_at j) outside_miss -[miss2 j j]/(miss j).
suff : miss j <= \sum_(l | l != j) outside j l by lra.
have -> : miss j = \sum_(l | l != j) X (r l, j).
  by rewrite sum_others (sum_permuted r (fun i => X (i, j))) diagonal_line_sums.2.
apply: le_sum_if => l lj; rewrite /outside (bigD1 (r l)) ?(inj_eq perm_inj) //=.
rewrite sum_others (marginals _).2 (Delta0_exclusive DY).1 1?eq_sym //.
set others := \sum_(i | _) _; suff : 0 <= others by lra.
by do 2!apply: sum_ge0 => ?.
Qed.

Lemma miss_le_half j : miss j <= deficit Y s / 2.
Proof.
suff : \sum_l outside j l <= \sum_l miss l by rewrite sum_miss; have := outside_total j; lra.
by apply: le_sum => l; rewrite outside_miss; have := miss2_bounds j l; lra.
Qed.

Lemma deficit_ge0 : 0 <= deficit Y s.
Proof. by rewrite -sum_miss; apply: sum_ge0 miss_ge0. Qed.

Lemma sum_miss_squares : \sum_j miss j ^ 2 <= deficit Y s / 2 * deficit Y s.
Proof.
by rewrite -{2}sum_miss; termwise => j; have := miss_le_half j; have := miss_ge0 j; nra.
Qed.

Lemma block_error j l : \sum_i \sum_k (Y \- Y_of s) (i, j) (k, l) ^ 2 <=
  2 * miss j ^ 2 + 2 * miss l ^ 2 + 2 * miss j * miss l - 4 * miss j * outside j l.
Proof.
under eq_bigr do under eq_bigr do rewrite /minus /Y_of /outer !x_by_columns.
apply: Rle_trans (@error_of_block _ (block Y j l) (r j) (r l) (fun i k => Y0 _ _)) _.
rewrite /block -/(outside j l) (arm j l); under eq_bigr do rewrite sY.
rewrite (arm l j) (miss2C l) outside_miss; have := miss2_bounds j l.
by rewrite /miss2 /used -/r; nra.
Qed.

Lemma distance_le_deficit : frob (Y \- Y_of s) ^ 2 <= (2 * n - 2) * deficit Y s ^ 2.
Proof.
set d := deficit Y s; pose squares := \sum_j miss j ^ 2.
have : frob (Y \- Y_of s) ^ 2 <= \sum_j ((2 * n - 8) * miss j ^ 2 + 2 * squares + 2 * d * miss j).
  rewrite frob_squares (sum_by_blocks (fun a b => _ a b ^ 2)); apply: le_sum => j.
  apply: Rle_trans (le_sum (block_error j)) _.
  rewrite sum_sub !sum_add sum_const_n !sum_scale sum_miss -/squares -/d.
  by have := outside_total j; have := miss_ge0 j; nra.
rewrite !sum_add sum_const_n !sum_scale sum_miss -/squares -/d.
have := sum_miss_squares; have := sum_cauchy_schwarz miss; rewrite card_ord sum_miss -/squares -/d.
by case: (size_cases n1) => [one|]; [have -> : n = 1 :> R by rewrite one|]; nra.
Qed.

Lemma diagonal_error : dot (X -: x_of s) (X -: x_of s) <= deficit Y s ^ 2.
Proof.
suff : dot (X -: x_of s) (X -: x_of s) <= 2 * \sum_j miss j ^ 2 by have := sum_miss_squares; lra.
rewrite dot_squares sum_by_columns -sum_scale; apply: le_sum => j.
under eq_bigr do rewrite /vminus x_by_columns -[one_if _]Rmult_1_l.
apply: Rle_trans (@error_of_vector _ (fun i => X (i, j)) 1 (r j) (fun i => Y0 _ _)) _.
by rewrite -miss_column /miss /used -/r; lra.
Qed.
End Relaxation.

Lemma D_used n (s : permutation n) j l : D (used s j) (used s l) = 0.
Proof.
have [rows columns] := Delta0_exclusive (Delta0_Y s).
case: (exclusive_D (used s j) (used s l) rows columns) => //.
by rewrite /Y_of /outer !x_by_columns !eqxx /=; lra.
Qed.

Theorem near_permutation_Delta0 (n : nat) (Y : lifted n) : 1 <= n -> Delta0 Y ->
  exists s, frob (Y \- Y_of s) <= sqrt (2 * n - 2) * tau Y.
Proof.
move=> n1 DY; have [s small] := deficit_le_tau n1 DY; exists s.
apply: Rle_trans (Rmult_le_compat_l _ _ _ (sqrt_pos _) small).
apply: le_of_squares; first exact/Rmult_le_pos/deficit_ge0/DY/sqrt_pos.
by rewrite Rpow_mult_distr pow2_sqrt; [apply: distance_le_deficit|lra].
Qed.

(* The projection onto the face fixes the rows of Y, and has rank (n - 1)^2 + 1. *)
Lemma tau_le_Rank_Delta0 (n : nat) (Y : lifted n) : 1 <= n -> Delta0 Y ->
  tau Y <= (n - 1) * dist Y (Rank 1).
Proof.
move=> n1 DY.
pose P : lifted n := fun a => basis a -: / n *: (row a.1 +: column a.2) +: (2 / n ^ 2) *: (fun=> 1).
have fixed v c : line_sums v c -> times P v = v.
  case=> rows columns; apply: vector_eq => a.
  rewrite /times /P !dotE dot_basis dot_row dot_column rows columns /dot sum_scale.
  by rewrite sum_by_rows (eq_sum rows) sum_const_n; field; lra.
have in_face a : line_sums (P a) (1 / n).
  case: a => i j; split=> [k|l]; rewrite /P /basis /row /column; entries => /=;
    rewrite sum_add sum_sub sum_scale sum_add sum_one_if !sum_const_n;
    under eq_bigr do rewrite xpair_eqE.
    by case: (i == k); rewrite /= ?sum_one_if ?sum_const_n; field; lra.
  by case: (j == l); under eq_bigr do rewrite ?andbT ?andbF; rewrite /= ?sum_one_if ?sum_const_n;
    field; lra.
have -> : n - 1 = sqrt (frob P ^ 2 - 1).
  rewrite -[LHS]sqrt_pow2; [congr sqrt|lra].
  have diag a : \sum_b (P a b * P a b) = 1 - 2 / n + 2 / n ^ 2.
    rewrite -[LHS]/(times P (P a) a) (fixed _ _ (in_face a)) /P /basis /row /column; entries.
    by rewrite !eqxx /=; field; lra.
  by rewrite frob_sq /inner (eq_sum diag) sum_const count_cells; field; lra.
apply: tau_le_dist_Rank (some_cell n1) DY.2.1 _ _ _ => [|a|a b].
- by rewrite (@tr_Sigma n With_equations) //; lra.
- exact: fixed (marginals n1 DY a).
by rewrite /P /basis /row /column; entries; rewrite (eq_sym a) (eq_sym a.1) (eq_sym a.2).
Qed.
