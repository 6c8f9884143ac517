(** * At rank two, the exponent on T ∩ L ∩ K is exactly 1/3

    A semidefinite matrix of rank two is the Gram matrix of vectors (p a, q a) in the plane. *)

From QAP Require Export Gamma.

Section Plane.
Context {I : finType}.
Implicit Types (A B Z : matrix I I) (p q x y : vector I).

Definition plane p q : matrix I I := fun a b => p a * p b + q a * q b.
Definition agree e A B := forall a b, - e <= A a b - B a b <= e.

Lemma plane_Psd p q : Psd (plane p q).
Proof.
split=> [a b|x]; first by rewrite /plane; ring.
rewrite -[plane p q]/(outer p p \+ outer q q) !formE.
by have := square_ge0 (dot p x); have := square_ge0 (dot q x); lra.
Qed.

Lemma plane_Rank p q : Rank 2 (plane p q).
Proof.
split; first exact: (plane_Psd p q).1.
pose v (k : 'I_2) := if k == ord0 then p else q.
by exists v, v => a b; rewrite !big_ord_recl big_ord0 /plane /v /=; ring.
Qed.

Lemma Rank_2 Z : Rank 2 Z -> exists x y x' y', Z = outer x y \+ outer x' y'.
Proof.
case=> _ [x [y xy]]; exists (x ord0), (y ord0), (x (lift ord0 ord0)), (y (lift ord0 ord0)).
by apply: matrix_eq => a b; rewrite xy !big_ord_recl big_ord0; entries; ring.
Qed.

(* Taking an eigenpair off a matrix of rank two leaves rank one. *)
Lemma deflate Z l u : Rank 2 Z -> top Z l u -> l <> 0 -> Rank 1 (Z \- l \* outer u u).
Proof.
move=> RZ tZ l0; have sZ := RZ.1; split; first exact/(Sym_minus sZ)/Sym_scale/Sym_outer.
have [x [y [x' [y' Zxy]]]] := Rank_2 RZ; have Zu := top_eigen sZ tZ.
have right a : l * u a = dot y u * x a + dot y' u * x' a.
  by rewrite -[LHS]/((l *: u) a) -Zu Zxy !timesE.
have left b : l * u b = dot x u * y b + dot x' u * y' b.
  rewrite -[LHS]/((l *: u) b) -Zu /times /dot -!sum_scale_r -sum_add; apply: eq_sum => a.
  by rewrite sZ Zxy; entries; ring.
have value : l = dot y u * dot x u + dot y' u * dot x' u.
  by case: tZ => _ <- _; rewrite /form Zxy !timesE !dotE (dotC u x) (dotC u x').
exists (fun _ a => (dot x' u * x a - dot x u * x' a) / l),
  (fun _ b => dot y' u * y b - dot y u * y' b).
move=> a b; rewrite big_ord_recl big_ord0 Zxy; entries.
have -> : l * (u a * u b) = l * u a * (l * u b) / l by field.
by rewrite right left value; field; rewrite -value.
Qed.

(* If no eigenvalue is below -d, drop the negative ones. *)
Lemma near_plane Z d : I -> Rank 2 Z -> 0 <= d -> (forall x, - d * dot x x <= form Z x) ->
  exists p q, agree d Z (plane p q).
Proof.
move=> a0 RZ d0 low; have [l [u tZ]] := top_exists Z a0; have [u1 _ high] := tZ.
case: (Rle_dec l 0) => [negative|positive].
  have opposite : Psd (-1 \* Z).
    by split=> [|x]; [apply: Sym_scale RZ.1|rewrite formE; have := high x; have := dot_ge0 x; nra].
  have diag a : 0 <= (-1 \* Z) a a <= d.
    split; first exact: Psd_diag.
    by have := low (basis a); rewrite form_basis dot_basis /basis eqxx /scale /=; lra.
  exists (fun=> 0), (fun=> 0) => a b; have := Psd_minor a b opposite.
  have := Rmult_le_compat _ _ _ _ (diag a).1 (diag b).1 (diag a).2 (diag b).2.
  by rewrite /plane /scale; split; nra.
have [|c [v [v1 cv]]] := Rank_1 a0 (deflate RZ tZ _); first lra.
have entry a b : Z a b = l * (u a * u b) + c * (v a * v b).
  by have := congr1 (fun M => M a b) cv; entries; lra.
have root : sqrt l * sqrt l = l by apply: sqrt_sqrt; lra.
case: (Rle_dec 0 c) => [c0|c0].
  exists (sqrt l *: u), (sqrt c *: v) => a b; rewrite entry -{1 3}root -{1 3}(sqrt_sqrt c c0).
  by rewrite /plane; entries; lra.
have small : - d <= c.
  have := congr1 (fun M => form M u) cv; have := congr1 (fun M => form M v) cv.
  have := low v; case: tZ => _ ul _; rewrite /= !formE ul u1 v1 (dotC v u) => ? ? ?.
  have : dot u v ^ 2 = 0 by nra.
  nra.
exists (sqrt l *: u), (fun=> 0) => a b; rewrite entry -{1 3}root /plane; entries.
have : - 1 <= v a * v b <= 1.
  have := coordinate_le v a; have := coordinate_le v b.
  by have := square_ge0 (v a - v b); have := square_ge0 (v a + v b); lra.
by move: root => _; split; nra.
Qed.

(** Unit vectors whose cosines are at least -e can be moved by O(e) so that no cosine is negative,
    and those up to e become 0. If there is such a pair, it spans a quadrant that nearly holds all
    the vectors. Set the small coordinates to 0. *)

Definition clip (e t : R) := if Rle_dec t (8 * e) then 0 else t.

Lemma clip_pair (e x y x' y' : R) : 0 <= e <= 1 / 100 -> x * x + y * y = 1 ->
  x' * x' + y' * y' = 1 ->
  - 3 * e <= x -> - 3 * e <= y -> - 3 * e <= x' -> - 3 * e <= y' ->
  let old := x * x' + y * y' in let new := clip e x * clip e x' + clip e y * clip e y' in
  [/\ 0 <= new, - (32 * e) <= old - new <= 32 * e & old <= e -> new = 0].
Proof.
move=> e01 unit unit' x0 y0 x'0 y'0 /=.
have [x1 y1 x'1 y'1] : [/\ x <= 1, y <= 1, x' <= 1 & y' <= 1] by split; nra.
have product s t : - 3 * e <= s <= 1 -> - 3 * e <= t <= 1 ->
    [/\ 0 <= clip e s * clip e t, - (3 * e) <= s * t - clip e s * clip e t <= 16 * e
      & s <= 8 * e \/ t <= 8 * e -> clip e s * clip e t = 0].
  by clear -e01; rewrite /clip; do 2!case: Rle_dec => /= ?; split; try split; nra.
have [xx0 xx_near xx_zero] := product x x' (conj x0 x1) (conj x'0 x'1).
have [yy0 yy_near yy_zero] := product y y' (conj y0 y1) (conj y'0 y'1).
split=> [||small]; [lra..|].
have xx : x * x' <= 4 * e by lra.
have yy : y * y' <= 4 * e by lra.
have large s t : s * s + t * t = 1 -> - 3 * e <= s -> - 3 * e <= t -> 1 / 2 <= s \/ 1 / 2 <= t.
  by clear -e01 => *; nra.
have other s t : s * t <= 4 * e -> 1 / 2 <= s -> t <= 8 * e by clear -e01 => *; nra.
have := large x y unit x0 y0; have := large x' y' unit' x'0 y'0.
have := other x x' xx; have := other y y' yy; have := other x' x; have := other y' y.
by move=> *; rewrite xx_zero ?yy_zero; lra.
Qed.

Lemma repair_directions (kept : pred I) x y e : 0 <= e <= 1 / 100 ->
  (forall a, kept a -> plane x y a a = 1) ->
    (forall a b, kept a -> kept b -> - e <= plane x y a b) ->
  exists x' y', forall a b, kept a -> kept b ->
    [/\ 0 <= plane x' y' a b, - (32 * e) <= plane x y a b - plane x' y' a b <= 32 * e
      & plane x y a b <= e -> plane x' y' a b = 0].
Proof.
move=> e01 unit low; case: (classic (exists i k, [/\ kept i, kept k & plane x y i k <= e]));
  last first.
  move=> none; exists x, y => a b ka kb; suff : e < plane x y a b by split; lra.
  by apply: Rnot_le_lt => small; apply: none; exists a, b.
case=> i [k [ki kk small]]; pose X := plane x y i.
have [Y Yk turned] : exists2 Y : vector I, 0 <= Y k & plane x y = plane X Y.
  pose Y a := x i * y a - y i * x a; have := unit i ki; rewrite {1}/plane => unit_i.
  case: (Rle_dec 0 (Y k)) => ?; [exists Y|exists (fun a => - Y a)]; try lra;
  by apply: matrix_eq => a b; rewrite -[LHS]Rmult_1_l -unit_i /X /Y /plane; ring.
have X_low a : kept a -> - e <= X a by apply: low.
rewrite -/X in small; clearbody X; rewrite {}turned /plane in unit low *.
have Y_low a : kept a -> - 3 * e <= Y a.
  move=> ka; have := low k a kk ka; have := unit k kk; have := unit a ka; have := X_low k kk.
  move: (X k) (Y k) (X a) (Y a) Yk small => c s u v s0 ce ec ua uk cosine.
  have : 9 / 10 <= s by clear ua cosine; nra.
  have : - 1 <= u <= 1 by clear uk cosine; split; nra.
  move=> u1; have : c * u <= e by clear ua uk cosine; nra.
  by clear ua uk; nra.
exists (clip e \o X), (clip e \o Y) => a b ka kb.
by apply: clip_pair; auto; [have := X_low a ka|have := X_low b kb]; lra.
Qed.

(* Drop the vectors that are shorter than e. For the others, an error of e^3 in an inner product
   is one of e in a cosine: this is where the cube root comes from. *)
Lemma repair_signs p q e : 0 < e <= 1 / 100 -> (forall a, plane p q a a <= 2) ->
  (forall a b, - e ^ 3 <= plane p q a b) ->
  exists p' q', [/\ nonneg (plane p' q'), agree (64 * e) (plane p q) (plane p' q')
                  & forall a b, plane p q a b <= e ^ 3 -> plane p' q' a b = 0].
Proof.
move=> e01 short low; pose len a := sqrt (plane p q a a).
have len0 a : 0 <= len a by apply: sqrt_pos.
have len2 a : len a ^ 2 = plane p q a a by apply/pow2_sqrt/Psd_diag/plane_Psd.
have lens a b : 0 <= len a * len b <= 2.
  have := short a; have := short b; rewrite -!len2; have := square_ge0 (len a - len b).
  by have := Rmult_le_pos _ _ (len0 a) (len0 b); lra.
pose kept a := if Rle_dec e (len a) then true else false.
have keptP a : reflect (e <= len a) (kept a) by rewrite /kept; case: Rle_dec; constructor.
pose x a := p a / len a; pose y a := q a / len a.
have cosine a b : kept a -> kept b ->
  plane p q a b = len a * len b * plane x y a b /\ e ^ 2 <= len a * len b.
  by move=> /keptP ? /keptP ?; split; [rewrite /plane /x /y; field; lra|nra].
have e2 : 0 < e ^ 2 by nra.
have [|a ka|a b ka kb|x' [y' fixed]] := @repair_directions kept x y e; first lra.
- by have [] := cosine a a ka ka; rewrite -len2; nra.
- have [+ big] := cosine a b ka kb; have := low a b; move: (len a * len b) big => l big ? ?.
  by apply: (Rmult_le_reg_l l); nra.
exists (fun a => one_if (kept a) * len a * x' a), (fun a => one_if (kept a) * len a * y' a).
set G := plane (fun a => _) _.
suff each a b : [/\ 0 <= G a b, - (64 * e) <= plane p q a b - G a b <= 64 * e
    & plane p q a b <= e ^ 3 -> G a b = 0] by split=> a b; case: (each a b).
have -> : G a b = one_if (kept a && kept b) * (len a * len b * plane x' y' a b).
  by rewrite /G /plane; case: (kept a); case: (kept b) => /=; ring.
case: andP => [[ka kb]|dropped] /=.
  have [-> big] := cosine a b ka kb; have [pos near zero] := fixed a b ka kb.
  move: (len a * len b) big (lens a b) => l big l2; split=> [||small]; [nra|split; nra|].
  by rewrite zero; [ring|apply: (Rmult_le_reg_l l); nra].
have : plane p q a b ^ 2 <= 2 * e ^ 2.
  apply: Rle_trans (Psd_minor a b (plane_Psd p q)) _.
  have : len a ^ 2 <= e ^ 2 \/ len b ^ 2 <= e ^ 2.
    case: (keptP a) dropped => ?; case: (keptP b) => ?; [by case|right|left..];
    by apply: pow_incr; split=> //; lra.
  have := short a; have := short b; rewrite -!len2.
  by have := square_ge0 (len a); have := square_ge0 (len b); move: (len a ^ 2) (len b ^ 2) => ? ?;
    nra.
by split; [lra|split; nra|lra].
Qed.
End Plane.

Section Grid.
Variable n : nat.
Hypothesis n1 : 1 <= n.
Implicit Types (Y A : lifted n) (p q : vector (cell n)).
Let target := @T n ∩ L ∩ K ∩ Rank 2.

Lemma target_Y s : target (Y_of s).
Proof. by split; [apply: (Sigma_Y With_L)|apply: Rank_2_Y]. Qed.

Lemma masses Y A e j : T A -> agree e Y A -> 1 - n * e <= tr (block Y j j) <= 1 + n * e.
Proof.
case=> _ /(_ j) <- near; rewrite -sum_const_n /tr.
by split; termwise => i; have := near (i, j) (i, j); rewrite /block; lra.
Qed.

Lemma diag_le_mass Y a : Psd Y -> Y a a <= tr (block Y a.2 a.2).
Proof.
by case: a => i j pY; apply: (term_le_sum i (fun k => Y (k, j) (k, j))) => k; apply: Psd_diag.
Qed.

(* Scale the vectors of each column to mass 1. *)
Lemma repair_masses p q m (G := plane p q) : 0 <= m <= 1 / 2 -> nonneg G -> rows_exclusive G ->
  (forall j, 1 - m <= tr (block G j j) <= 1 + m) -> exists2 Z, target Z & agree (3 * m) G Z.
Proof.
move=> m01 G0 rows mass; pose k j := / sqrt (tr (block G j j)).
have k0 j : 0 < k j by apply/Rinv_0_lt_compat/sqrt_lt_R0; have := mass j; lra.
have k2 j : k j ^ 2 * tr (block G j j) = 1.
  have pos : 0 < tr (block G j j) by have := mass j; lra.
  by rewrite -(pow2_sqrt _ (Rlt_le _ _ pos)) /k; field; have := sqrt_lt_R0 _ pos; lra.
clearbody k; pose Z := plane (fun a => k a.2 * p a) (fun a => k a.2 * q a).
have entry a b : Z a b = k a.2 * k b.2 * G a b by rewrite /Z /G /plane; ring.
have pZ : Psd Z by apply: plane_Psd.
exists Z.
  split; last exact: plane_Rank.
  split; last by split=> // a b; rewrite entry; apply/Rmult_le_pos/G0/Rlt_le/Rmult_lt_0_compat.
  split; [|apply/LP]; split=> //; try exact: pZ.1.
    by move=> j; rewrite -(k2 j) /tr -sum_scale; apply: eq_sum => i; rewrite /block entry /=; ring.
  by move=> i j l jl; rewrite entry rows //; ring.
have k_near j : 1 - m <= k j ^ 2 <= 1 + 2 * m.
  have := k2 j; have := mass j; have := square_ge0 (k j);
    move: (k j ^ 2) (tr _) => x t x0 t_near xt.
  have : x <= 2 by nra.
  by split; nra.
move=> a b; rewrite entry; have : G a b <= 3 / 2.
  have diag c : 0 <= G c c <= 3 / 2.
    by have := Psd_diag c (plane_Psd p q); have := diag_le_mass c (plane_Psd p q);
      have := mass c.2; rewrite -/G; lra.
  by have := Psd_minor a b (plane_Psd p q); have := diag a; have := diag b; rewrite -/G; nra.
have : 1 - m <= k a.2 * k b.2 <= 1 + 2 * m.
  have := k_near a.2; have := k_near b.2; have := k0 a.2; have := k0 b.2.
  by move: (k a.2) (k b.2) => x y *; case: (Rle_dec x y) => ?; split; nra.
by have := G0 a b; move: (k a.2 * k b.2) => x *; split; nra.
Qed.

Lemma cube_root_bound Y A B C Z e (d := e ^ 3 / 4) : 0 < e -> 142 * n * e <= 1 ->
  T A -> L B -> K C -> Rank 2 Z ->
  frob (Y \- A) <= d -> frob (Y \- B) <= d -> frob (Y \- C) <= d -> frob (Y \- Z) <= d ->
  dist Y target <= 300 * n ^ 3 * e.
Proof.
move=> e0 e_small TA /LP[_ rows] [[_ pC] C0] RZ YA YB YC YZ.
have e01 : 0 < e <= 1 / 100 by split; nra.
have [d0 de] : 0 <= d /\ 4 * d <= e by rewrite /d; have := square_ge0 e; split; nra.
have [||p [q ZG]] := @near_plane _ Z (2 * d) (some_cell n1) RZ; first lra.
  move=> x; have := form_le_frob (C \- Z) x; have := triangle Y C Z; rewrite (frobC C Y) formE.
  by have := pC x; have := dot_ge0 x; nra.
have near M : frob (Y \- M) <= d -> agree (4 * d) (plane p q) M.
  by move=> YM a b; have := ZG a b; have := entry_close Y Z a b; have := entry_close Y M a b; lra.
have [a|a b|p' [q' [G0 GG zero]]] := @repair_signs _ p q e e01.
- by have := diag_le_mass a (plane_Psd p q); have := masses a.2 TA (near A YA); nra.
- by have := near C YC a b; have := C0 a b; rewrite /d; lra.
have [|i j l jl|j|W tW GW] := @repair_masses p' q' (n * (65 * e)) _ G0; first by split; nra.
- by apply: zero; have := near B YB (i, j) (i, l); rewrite rows // /d; lra.
- by apply: masses TA _ => a b; have := near A YA a b; have := GG a b; lra.
apply: Rle_trans (dist_le Y tW) _; apply: le_of_squares.
  by apply: Rmult_le_pos; [have := pow_le n 3 (pos_INR n)|]; lra.
have -> : (300 * n ^ 3 * e) ^ 2 = \sum_(a : cell n) \sum_(b : cell n) (300 * (n * e)) ^ 2.
  by rewrite !sum_const count_cells; ring.
rewrite frob_squares; apply: le_sum => a; apply: le_sum => b.
have : e <= n * e by nra.
have := GW a b; have := GG a b; have := ZG a b; have := entry_close Y Z a b => *.
by apply: pow_maj_Rabs; apply/abs_le; rewrite /minus; lra.
Qed.
End Grid.

Lemma nearer_than I J (A : matrix I J) S d : inhabited S -> dist A S < d ->
  exists2 B, S B & frob (A \- B) <= d.
Proof.
move=> inh small; apply: NNPP => none; suff : d <= dist A S by lra.
by apply: le_dist => // B SB; apply: Rnot_lt_le => /Rlt_le near; apply: none; exists B.
Qed.

Theorem rank_two_exponent_holds : rank_two_exponent.
Proof.
move=> n r n1; pose M := 600 * n ^ 3 + 142 * n * (Rabs r + n).
have n3 : 0 < n ^ 3 by apply: pow_lt; lra.
have r0 := Rabs_pos r; have far0 : 0 <= 142 * n * (Rabs r + n) by nra.
have M0 : 0 < M by rewrite /M; lra.
have M3 := pow_lt M 3 M0; exists (4 * M ^ 3) => [|Y _ bounded]; first lra.
have [inT inL] : inhabited (@T n) /\ inhabited (@L n) by [].
have [inK inR] : inhabited (@K (cell n)) /\ inhabited (@Rank (cell n) 2) by [].
move: (dist_ge0 Y inT) (dist_ge0 Y inL) (dist_ge0 Y inK) (dist_ge0 Y inR) => T0 L0 K0 R0.
have far : dist Y (T ∩ L ∩ K ∩ Rank 2) <= Rabs r + n.
  apply: Rle_trans (dist_le Y (target_Y (identity n))) _.
  have -> : Y \- Y_of (identity n) = Y \+ -1 \* Y_of (identity n).
    by apply: matrix_eq => a b; entries; ring.
  apply: Rle_trans (frob_plus _ _) _; rewrite frob_scale Rabs_left; last lra.
  by have := frob_Sigma (Sigma_Y With_L (identity n)); have := Rle_abs r; lra.
have [e Me] : exists e, dist Y (T ∩ L ∩ K ∩ Rank 2) = e * M.
  by exists (dist Y (T ∩ L ∩ K ∩ Rank 2) / M); field; lra.
rewrite Me in far *.
suff : e ^ 3 <= 4 * (dist Y T + dist Y L + dist Y K + dist Y (Rank 2)).
  by move/(Rmult_le_compat_l _ _ _ (Rlt_le _ _ M3)); lra.
apply: Rnot_lt_le => small; have e0 : 0 < e by have := square_ge0 e; nra.
have [|A TA YA] := @nearer_than _ _ Y _ (e ^ 3 / 4) inT; first lra.
have [|B LB YB] := @nearer_than _ _ Y _ (e ^ 3 / 4) inL; first lra.
have [|C KC YC] := @nearer_than _ _ Y _ (e ^ 3 / 4) inK; first lra.
have [|Z RZ YZ] := @nearer_than _ _ Y _ (e ^ 3 / 4) inR; first lra.
have ne := Rmult_lt_0_compat _ _ n3 e0; have := Rmult_le_pos _ _ far0 (Rlt_le _ _ e0).
have e_small : 142 * n * e <= 1 by apply: (Rmult_le_reg_r (Rabs r + n)); move: far; rewrite /M; lra.
by have := cube_root_bound n1 e0 e_small TA LB KC RZ YA YB YC YZ; rewrite Me /M; lra.
Qed.

(** ** No larger exponent

    On the target set, a vanishing 3 x 3 minor forces one of three entries to be 0. *)
Lemma one_of_three n (Z : lifted n) i k : i != k -> (T ∩ L ∩ K ∩ Rank 2) Z ->
  Z (i, k) (k, k) * Z (k, i) (i, i) * Z (i, i) (k, k) <= 0.
Proof.
move=> ik [[[_ /LP[sZ rows]] [pZ Z0]] /Rank_2[x [y [x' [y' Zxy]]]]].
have minor a b c d : Z a b * (Z c c * Z d d - Z c d * Z d c) = Z a c * Z c b * Z d d
    + Z a d * Z d b * Z c c - Z a d * Z c b * Z d c - Z a c * Z d b * Z c d.
  by rewrite Zxy; entries; ring.
have := minor (i, k) (k, i) (i, i) (k, k); rewrite (rows i k i) ?(rows k k i) 1?eq_sym //.
have := Psd_minor (i, i) (k, k) pZ; have := Z0 (i, k) (k, i).
by rewrite (sZ (k, k) (i, i)) (sZ (i, i) (k, i)); nra.
Qed.

(* With c^2 + t^2 = 1, put (c, 0), (0, t), t (c, -t) and c (t, c) on a square of four cells, and
   (1, 0) on the rest of the diagonal. The three entries are c^2 t, and the one negative entry
   is -t^3. *)
Theorem rank_two_exponent_optimal_holds : rank_two_exponent_optimal.
Proof.
move=> n t n2 t01; have n1 : 1 <= n by lra.
have [i [k ik]] := two_indices n2; have ik' := negbTE ik; have ki' : (k == i) = false.
  by rewrite eq_sym.
have [c c0 ct] : exists2 c, 0 <= c & c ^ 2 = 1 - t ^ 2.
  by exists (sqrt (1 - t ^ 2)); [apply: sqrt_pos|apply: pow2_sqrt; nra].
pose on_square (ii ik ki kk other : R) : vector (cell n) := fun a =>
  if a.1 == i then (if a.2 == i then ii else if a.2 == k then ik else 0) else
  if a.1 == k then (if a.2 == i then ki else if a.2 == k then kk else 0) else
  one_if (a.1 == a.2) * other.
pose p := on_square c 0 (t * c) (c * t) 1; pose q := on_square 0 t (- t ^ 2) (c ^ 2) 0.
have pY := plane_Psd p q; have TY : T (plane p q).
  split=> [|j]; first exact: pY.1.
  transitivity (\sum_l (one_if (i == l) * plane p q (i, j) (i, j)
                      + one_if (k == l) * plane p q (k, j) (k, j)
                      + one_if (j == l) * one_if ((j != i) && (j != k)))).
    apply: eq_sum => l; rewrite /block !(eq_sym _ l).
    case: (eqVneq l i) => [->|/negbTE li]; first by rewrite ik'; case: (eqVneq i j) => _ /=; ring.
    case: (eqVneq l k) => [->|/negbTE lk];
      first by case: (eqVneq k j) => _; rewrite /= ?andbF /=; ring.
    rewrite {1}/plane {1 2}/p {1 2}/q /on_square /= li lk.
    by case: eqP => [<-|_]; rewrite ?li ?lk /=; ring.
  rewrite !sum_add !sum_pick /plane /p /q /on_square /= ki' !eqxx.
  by case: (j == i); case: (j == k) => /=; nra.
have LY : L (plane p q).
  apply/LP; split=> [|l j j' /eqP different]; first exact: pY.1.
  by rewrite /plane /p /q /on_square /=; do !case: eqP => ? /=; (ring || congruence).
exists (plane p q); split.
- by split=> //; apply: plane_Rank.
- by rewrite -(tr_T TY); apply: frob_le_tr.
- pose v := on_square 0 1 1 0 0; have t3 : 0 <= t ^ 3 by apply: pow_le; lra.
  have /(dist_le (plane p q))/Rle_trans : K (plane p q \+ t ^ 3 \* outer v v); last apply.
    have [sv pv] := Psd_outer v t3; split=> [|a b].
      by split=> [|x]; [apply: Sym_plus pY.1 sv|rewrite form_plus; have := pY.2 x; have := pv x;
        lra].
    have p0 d : 0 <= p d by rewrite /p /on_square; do !case: (_ == _) => /=; nra.
    have kinds d : q d = - t ^ 2 /\ v d = 1 /\ p d = t * c \/ q d = t /\ v d = 1
        \/ q d = c ^ 2 /\ v d = 0 /\ p d = c * t \/ q d = 0 /\ v d = 0.
      by rewrite /p /q /v /on_square; do !case: (_ == _) => /=; lra.
    have := Rmult_le_pos _ _ (p0 a) (p0 b); rewrite /plane; entries.
    have := square_ge0 (t ^ 2); have := square_ge0 (c ^ 2); have := square_ge0 t.
    have := Rmult_le_pos _ _ (Rlt_le _ _ t01.1) (square_ge0 c).
    by case: (kinds a) => [[-> [-> ->]]|[[-> ->]|[[-> [-> ->]]|[-> ->]]]];
       case: (kinds b) => [[-> [-> ->]]|[[-> ->]|[[-> [-> ->]]|[-> ->]]]]; lra.
  have two : v = basis ((i, k) : cell n) +: basis ((k, i) : cell n).
    apply: vector_eq => -[l j]; rewrite /v /on_square /vplus /basis !xpair_eqE /=.
    by move/eqP: (ik) => ?; do !case: eqP => ? /=; (ring || congruence).
  apply: Rle_trans (@frob_entrywise _ _ _ (t ^ 3 \* outer v v) _) _ => [a b|];
    first by entries; lra.
  rewrite frob_scale frob_outer Rabs_pos_eq // sqrt_sqrt; last exact: dot_ge0.
  by rewrite two !dotE !dot_basis /basis !xpair_eqE !eqxx ik' ki' /=; lra.
apply: le_dist => // Z /(one_of_three ik) vanishes.
apply: Rnot_lt_le => near; have positive a b : plane p q a b = c ^ 2 * t -> 0 < Z a b.
  by have := entry_close (plane p q) Z a b => + value; rewrite value ct; have := square_ge0 t; nra.
suff : 0 < Z (i, k) (k, k) * Z (k, i) (i, i) * Z (i, i) (k, k) by lra.
by do 2?apply: Rmult_lt_0_compat; apply: positive; rewrite /plane /p /q /on_square /= ?ki' !eqxx;
  ring.
Qed.
