(** * Local error bounds: the sharp constant, Propositions 3.2 to 3.4 and Theorem 3.6

    Proposition 3.2 and (3.1) follow from the constant n, which is smaller than theirs, and (3.10)
    from the global bound. Propositions 3.3 and 3.4 are proved directly. *)

From QAP Require Export Local GlobalBounds.

Theorem sharp_constant_holds : sharp_constant.
Proof.
move=> n Y n1 sY /(sharp_local n1 sY (onto_TL_in n1 sY)).
by have := onto_TL_near n1 Y; nra.
Qed.

Theorem sharp_constant_3_1_holds : sharp_constant_3_1.
Proof.
move=> n n1; apply: (@near_GammaP n n1 (1 / (6 * n))) => [|s Y sY near];
  first by apply: div_gt0; lra.
have := sharp_constant_holds n1 sY (Rle_trans _ _ _ (dist_Gamma_le n1 Y s) near).
by have := hypotenuse_le Y; nra.
Qed.

(* Move from a permutation towards I / n. *)
Theorem sharp_constant_optimal_holds : sharp_constant_optimal.
Proof.
move=> n c n2; have n1 : 1 <= n by lra.
pose s := identity n; case/(_ _ (Gamma_Y n1 s)) => delta delta0 bound.
have [t t0 small] : exists2 t, 0 < t & t * n <= delta /\ t * n <= 1 / 2.
  exists (Rmin delta (1 / 2) / n); first by apply: div_gt0; [apply: Rmin_pos|]; lra.
  by rewrite div_mul; [split; [apply: Rmin_l|apply: Rmin_r]|lra].
pose Y := (1 - t) \* Y_of s \+ t / n \* Id; have [[[_ traces] LY] KY] := Sigma_Y With_L s.
have TLK : (T ∩ L ∩ K) Y.
  have LY' : L Y := L_combination _ _ LY L_Id.
  split; first by do 2!split=> //; [case: LY'|move=> j; rewrite /Y !tr_blockE traces; field; lra].
  apply: K_combination => //; [nra|apply/Rlt_le/div_gt0; lra|].
  split=> [|a b]; last by case: (one_if_01 (a == b)); rewrite /Id; lra.
  by split=> [|v]; [apply: Sym_Id|rewrite form_Id; apply: dot_ge0].
have root0 : 0 < sqrt (n ^ 2 - 1) by apply: sqrt_lt_R0; nra.
have root_n : sqrt (n ^ 2 - 1) <= n by apply: sqrt_le; lra.
have length k r : 0 <= r ->
  (1 - t - k) ^ 2 * n ^ 2 + 2 * (1 - t - k) * t + t ^ 2 = r ^ 2 * (n ^ 2 - 1) ->
    frob (Y \- k \* Y_of s) = r * sqrt (n ^ 2 - 1).
  move=> r0 value; rewrite -(sqrt_pow2 r r0) -sqrt_mult_alt -?value; last exact: square_ge0.
  congr sqrt; rewrite /Y /Y_of !innerE outer_outer (innerC (outer _ _) Id) !inner_Id !trE.
  by rewrite dot_xx count_cells; field; lra.
have to_Gamma : frob (Y \- Y_of s) = t * sqrt (n ^ 2 - 1).
  by rewrite -[Y_of s]scale_1; apply: length; lra.
have to_Rank : dist Y (Rank 1) <= t / n * sqrt (n ^ 2 - 1).
  rewrite -(length (1 - t + t / n ^ 2)); [exact/dist_le/Rank_outer|apply/Rlt_le/div_gt0; lra|].
  by field; lra.
have near : frob (Y \- Y_of s) <= t * n by nra.
have : dist Y Gamma <= c * dist Y (Rank 1) by apply: bound (TLK); [apply: TLK.1.1.1|lra].
rewrite (@dist_Gamma_near n n1 Y s) ?to_Gamma; last lra.
have R0 : 0 <= dist Y (Rank 1) by apply: dist_ge0.
have : n * dist Y (Rank 1) <= t * sqrt (n ^ 2 - 1).
  by apply: Rle_trans (Rmult_le_compat_l n _ _ (pos_INR n) to_Rank) _; right; field; lra.
have := Rmult_lt_0_compat _ _ t0 root0; move: (t * sqrt _) (dist Y _) R0 => r d [d0|<-]; last lra.
by move=> *; apply: (Rmult_le_reg_r d); lra.
Qed.

Lemma near_Gamma_implies n (P Q : lifted n -> Prop) :
  near_Gamma n P -> (forall Y, P Y -> Q Y) -> near_Gamma n Q.
Proof.
by move=> near PQ Ybar /near[delta delta0 inside]; exists delta => // Y sY /(inside Y sY)/PQ.
Qed.

Theorem proposition_3_2_holds : proposition_3_2.
Proof.
move=> n n1; apply: near_Gamma_implies (sharp_constant_3_1_holds n1) _ => Y.
have : dist Y L <= dist Y (L ∩ K ∩ Rank 1) by apply: dist_subset => // Z [[]].
have : dist Y (Rank 1) <= dist Y (L ∩ K ∩ Rank 1) by apply: dist_subset => // Z [].
have : 2 * n <= sqrt (n * (4 * n + 1)) by apply: le_sqrt; lra.
have [T0 L0] : 0 <= dist Y T /\ 0 <= dist Y L by split; apply: dist_ge0.
nra.
Qed.

(* Near a permutation, cut a nonnegative z down to the cells of that permutation. Each entry that
   is cut shares a row with one of size at least 1 / sqrt 2, so L sees it. *)
Lemma cut_to_permutation (n : nat) s (z : vector (cell n)) : 1 <= n -> (forall a, 0 <= z a) ->
  frob (outer z z \- Y_of s) <= 1 / 2 ->
  dist (outer z z) (L ∩ K ∩ Rank 1) <= 3 * sqrt 2 * n * dist (outer z z) L.
Proof.
move=> n1 z0 near; pose kept : vector (cell n) := fun a => x_of s a * z a; pose cut := z -: kept.
have size a : x_of s a - 1 / 2 <= z a ^ 2 <= 3 / 2.
  have := entry_close (outer z z) (Y_of s) a a; move: (frob _) near => d.
  by rewrite /Y_of /outer /x_of; case: (_ == _) => /=; lra.
have inside : (L ∩ K ∩ Rank 1) (1 \* outer kept kept).
  split; last exact: Rank_outer.
  split; last by apply: K_outer => [|a]; [lra|apply/Rmult_le_pos/z0/x_ge0].
  apply/LP; split=> [|i j l jl]; first exact/Sym_scale/Sym_outer.
  have := (Delta0_exclusive (Delta0_Y s)).1 i j l jl; rewrite /Y_of /kept; entries => zero.
  by rewrite -[RHS](Rmult_0_l (z (i, j) * z (i, l))) -zero; ring.
have moved : frob (outer z z \- 1 \* outer kept kept) ^ 2 <= 2 * dot z z * dot cut cut.
  have overlap : dot z kept = dot kept kept.
    by apply: eq_sum => a; rewrite /kept /x_of; case: (_ == _) => /=; ring.
  rewrite frob_to_outer frob_sq outer_outer form_outer /cut !dotE (dotC kept z) overlap.
  by have := square_ge0 (dot z z - dot kept kept); lra.
have long : dot z z <= n ^ 2 * (3 / 2).
  by rewrite dot_squares -count_cells -sum_const; apply: le_sum => a; case: (size a).
have seen : dot cut cut <= 2 * frob (forbidden (outer z z)) ^ 2.
  rewrite frob_squares dot_squares -sum_scale; apply: le_sum => -[i j].
  have := term_le_sum ((i, s i) : cell n) (fun b => forbidden (outer z z) (i, j) b ^ 2)
    (fun b => square_ge0 _).
  move: (\sum_b _) => all; have := size (i, s i); have := square_ge0 (z (i, j)).
  rewrite /forbidden /Lambda /Id /cut /kept /x_of; entries; rewrite /= !eqxx (eq_sym j).
  by case: (s i == j) => /=; nra.
apply: Rle_trans (dist_le _ inside) _; have root := sqrt_pos 2.
apply: Rle_trans (Rmult_le_compat_l _ _ _ _ (forbidden_small _)); last nra.
apply: le_of_squares; first by apply/Rmult_le_pos/frob_ge0; nra.
rewrite !Rpow_mult_distr (pow2_sqrt 2); last lra.
have := Rmult_le_compat _ _ _ _ (dot_ge0 z) (dot_ge0 cut) long seen.
by have := Rmult_le_pos _ _ (square_ge0 n) (square_ge0 (frob (forbidden (outer z z)))); lra.
Qed.

Lemma K_Rank_1 (I : finType) (Z : matrix I I) : I -> (K ∩ Rank 1) Z ->
  exists2 z, forall a, 0 <= z a & Z = outer z z.
Proof.
move=> a0 [[_ Z0] /(Rank_1 a0)[c [u [_ Zu]]]]; exists (fun a => sqrt (Z a a)) => [a|].
  exact: sqrt_pos.
apply: matrix_eq => a b; rewrite /outer -sqrt_mult // -[LHS]sqrt_pow2 //.
by congr sqrt; rewrite Zu; entries; ring.
Qed.

Theorem proposition_3_3_holds : proposition_3_3.
Proof.
move=> n n1; apply: (@near_GammaP n n1 (1 / 4)) => [|s Y _ near]; first lra.
have c0 : 0 <= 3 * sqrt 2 * n by have := sqrt_pos 2; nra.
have L0 : 0 <= dist Y L by apply: dist_ge0.
have KR : (K ∩ Rank 1) (Y_of s) by split; [apply: (Delta0_Y s).2|apply: Rank_Y].
suff /div_le : (dist Y (L ∩ K ∩ Rank 1) - 3 * sqrt 2 * n * dist Y L) / (1 + 3 * sqrt 2 * n)
  <= dist Y (K ∩ Rank 1) by lra.
apply: le_dist_near KR _ => Z /(K_Rank_1 (some_cell n1))[z z0 ->] nearer; apply/div_le; first lra.
have /(cut_to_permutation n1 z0) : frob (outer z z \- Y_of s) <= 1 / 2.
  by have := triangle Y (outer z z) (Y_of s); rewrite (frobC _ Y); lra.
have : dist Y (L ∩ K ∩ Rank 1) <= frob (Y \- outer z z) + dist (outer z z) (L ∩ K ∩ Rank 1).
  exact: dist_triangle.
have : dist (outer z z) L <= frob (Y \- outer z z) + dist Y L.
  by rewrite frobC; apply: dist_triangle.
nra.
Qed.

Theorem proposition_3_4_holds : proposition_3_4.
Proof.
move=> n Y /some_cell a [_ Y0]; have [l [u [tY u0]]] := perron a Y0.
have low x : dot x x = 1 -> - l <= form Y x.
  by case: tY => _ _ /(_ (Rabs \o x)) + x1; have := form_le_abs x Y0; rewrite dot_abs x1; lra.
have l0 : 0 <= l by case: tY => /low + ul _; lra.
have same (S : lifted n -> Prop) : S (l \* outer u u) -> S ⊂ Rank 1 ->
  dist Y S = frob (Y \- l \* outer u u).
  by move=> inside sub; apply: dist_nearest inside _ => Z /sub; apply: top_nearest.
have := Rank_outer l u; have := K_outer l0 u0; have := Psd_outer u l0.
by move=> *; rewrite !same // => Z [].
Qed.

Theorem remark_3_5_holds : remark_3_5.
Proof.
move=> n Y n1 _; apply: le_scaled_dist => // [|B /(proposition_3_4_holds n1)[same _]]; first lra.
have : dist Y (K ∩ Rank 1) <= frob (Y \- B) + dist B (K ∩ Rank 1) by apply: dist_triangle.
have : dist B (Psd ∩ Rank 1) <= frob (Y \- B) + dist Y (Psd ∩ Rank 1).
  by rewrite frobC; apply: dist_triangle.
lra.
Qed.

Theorem theorem_3_6_holds : theorem_3_6.
Proof.
move=> n n1; apply: near_Gamma_implies (sharp_constant_3_1_holds n1) _ => Y /Rle_trans; apply.
have [T0 L0 K0 R0] : [/\ 0 <= dist Y T, 0 <= dist Y L, 0 <= dist Y K & 0 <= dist Y (Rank 1)].
  by split; apply: dist_ge0.
by have := kappa_ge n1 => ?; apply: Rmult_le_compat; nra.
Qed.

Lemma bound_3_10 b (n : nat) : 1 <= n -> near_Gamma n (fun Y =>
  dist Y Gamma <= 6 * kappa n * (dist Y (Sigma b) + dist Y (Rank 1))).
Proof. by move=> n1 Ybar _; exists 1 => [|Y sY _]; [lra|apply: everywhere_6_kappa_holds]. Qed.

Theorem theorem_3_6_a_holds : theorem_3_6_a.
Proof. exact: (@bound_3_10 With_L). Qed.

Theorem theorem_3_6_b_holds : theorem_3_6_b.
Proof. exact: (@bound_3_10 With_Omega). Qed.

Theorem theorem_3_6_c_holds : theorem_3_6_c.
Proof. exact: (@bound_3_10 With_equations). Qed.

Theorem theorem_3_6_chain_holds : theorem_3_6_chain.
Proof.
move=> n Y n1; split; first by apply: dist_subset => //; apply: (@Sigma_TLK n With_Omega).
by apply: Rle_antisym; apply: dist_subset => // Z /Delta0P.
Qed.
