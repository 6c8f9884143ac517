(** * Semidefinite matrices, the top eigenpair, and the two penalties

    Only the top eigenvector is ever needed. It is found as a maximiser of x' Y x on the sphere. *)

From QAP Require Export Compactness.

Section SpectralNorm.
Context {I J : finType}.
Implicit Types (A : matrix I J) (x : vector J).

Lemma spec_bounds A c x : norm x <= 1 -> 0 <= c -> (forall y, norm (times A y) <= c * norm y) ->
  norm (times A x) <= spec A <= c.
Proof.
move=> x1 c0 bound; apply: sup_lub => [|r [y y1 ->]]; first by exists x.
by have := bound y; nra.
Qed.

Lemma spec_ge A x : norm x <= 1 -> norm (times A x) <= spec A.
Proof. by move=> x1; case: (spec_bounds x1 (frob_ge0 A) (times_le_frob A)). Qed.

(* The spectral norm is a stretch that no vector exceeds and that some unit vector attains. *)
Lemma spec_attained A l u : dot u u = 1 -> form (gram A) u = l ->
  (forall x, form (gram A) x <= l * dot x x) -> spec A = sqrt l.
Proof.
move=> /unit_vector u1 <- bound; suff : norm (times A u) <= spec A <= norm (times A u).
  by rewrite form_gram -/(norm _); lra.
apply: spec_bounds (norm_ge0 _) _ => [|x]; first lra.
by rewrite -sqrt_mult_alt; [apply: sqrt_le_1_alt; rewrite -!form_gram|apply: dot_ge0].
Qed.
End SpectralNorm.

Section Semidefinite.
Context {I : finType}.
Implicit Types (B Y Z : matrix I I) (x y u : vector I).

Lemma form_of_sum Y x y t : Sym Y ->
  form Y (x +: t *: y) = form Y x + 2 * dot x (times Y y) * t + form Y y * t ^ 2.
Proof. by move=> sY; rewrite /form !timesE !dotE (dot_times y x sY); ring. Qed.

Lemma Psd_cauchy_schwarz Y x y : Psd Y -> dot x (times Y y) ^ 2 <= form Y x * form Y y.
Proof. by case=> sY pos; apply: discriminant (pos y) _ => t; rewrite -form_of_sum. Qed.

Lemma Psd_diag Y a : Psd Y -> 0 <= Y a a.
Proof. by case=> _ /(_ (basis a)); rewrite form_basis. Qed.

Lemma Psd_minor Y a b : Psd Y -> Y a b ^ 2 <= Y a a * Y b b.
Proof.
by move/(Psd_cauchy_schwarz (basis a) (basis b)); rewrite !form_basis dot_basis times_basis.
Qed.

Lemma Psd_kernel Y x a : Psd Y -> form Y x = 0 -> times Y x a = 0.
Proof. by move=> /(Psd_cauchy_schwarz (basis a) x) + x0; rewrite x0 dot_basis; nra. Qed.

Lemma Psd_tr Y : Psd Y -> 0 <= tr Y.
Proof. by move=> pY; apply: sum_ge0 => a; apply: Psd_diag. Qed.

Lemma frob_le_tr Y : Psd Y -> frob Y <= tr Y.
Proof.
move=> pY; apply: le_of_squares (Psd_tr pY) _; rewrite frob_squares.
rewrite -Rsqr_pow2 /Rsqr sum_product.
by apply: le_sum => a; apply: le_sum => b; apply: Psd_minor.
Qed.

Lemma Psd_outer c x : 0 <= c -> Psd (c \* outer x x).
Proof.
by move=> c0; split=> [|y];
  [apply/Sym_scale/Sym_outer|rewrite !formE; apply/Rmult_le_pos/square_ge0].
Qed.

Lemma K_outer c x : 0 <= c -> (forall a, 0 <= x a) -> K (c \* outer x x).
Proof.
by move=> c0 x0; split=> [|a b]; [apply: Psd_outer|do 2!apply: Rmult_le_pos => //].
Qed.

(* If the rows of a semidefinite Y lie in a subspace F on which x' B x >= 0, then <B, Y> >= 0.
   This is Cholesky's method: take an outer product off Y, one row at a time. *)
Lemma inner_Psd (F : vector I -> Prop) B Y :
  (forall x y c, F x -> F y -> F (x -: c *: y)) -> (forall x, F x -> 0 <= form B x) ->
  Psd Y -> (forall a, F (Y a)) -> 0 <= inner B Y.
Proof.
move=> subspace BF; have : forall a, a \notin enum I -> Y a a <= 0 by move=> a; rewrite mem_enum.
elim: (enum I) Y => [|k s IH] Y done pY rows.
  apply: sum_ge0 => a; apply: sum_ge0 => b; suff -> : Y a b = 0 by lra.
  by have := Psd_minor a b pY; have := done a isT; have := Psd_diag b pY; nra.
have others a : a \notin s -> a = k \/ Y a a <= 0.
  by move=> a_s; case: (eqVneq a k) => ak; [left|right; apply: done; rewrite inE negb_or ak].
case: (Psd_diag k pY) => [pivot|zero]; last by apply: IH => // a /others[->|]; lra.
have c0 := Rinv_0_lt_compat _ pivot; have c1 : / Y k k * Y k k = 1 by field; lra.
move: (/ Y k k) c0 c1 => c c0 c1.
suff : 0 <= inner B (Y \- c \* outer (Y k) (Y k)).
  by rewrite !innerE -form_inner; have := BF _ (rows k); nra.
apply: IH => [a /others[->|]||a]; [entries; nra..| |].
  split=> [|x]; first exact/(Sym_minus pY.1)/Sym_scale/Sym_outer.
  have := Psd_cauchy_schwarz (basis k) x pY; rewrite !formE dot_basis form_basis /times.
  by move/(Rmult_le_compat_l c) => /(_ (Rlt_le _ _ c0)); rewrite -Rmult_assoc c1; lra.
rewrite [_ a](_ : _ = Y a -: (c * Y k a) *: Y k); first exact: subspace.
by apply: vector_eq => b; entries; ring.
Qed.

Lemma nuclear_tr Y : I -> Psd Y -> nuclear Y = tr Y.
Proof.
move=> a pY; suff : tr Y <= nuclear Y <= tr Y by lra.
apply: sup_lub => [|r [B B1 ->]].
  exists Id; last by rewrite innerC inner_Id.
  have [u /unit_vector u1 _] := direction (Y a) a.
  by case: (@spec_bounds _ _ Id 1 u) => // [||y]; rewrite ?times_Id; lra.
suff : 0 <= inner (Id \- B) Y by rewrite innerE inner_Id innerC; lra.
apply: (@inner_Psd (fun=> True)) => // x _; have [u u1 ->] := direction x a.
rewrite form_of_multiple !formE u1; apply: Rmult_le_pos (square_ge0 _) _.
move/unit_vector: u1 => u1; have := dot_le u (times B u); have := @spec_ge _ _ B u.
by rewrite /form u1; lra.
Qed.

(** ** The top eigenpair *)

(* The unit vector u maximises x' Y x on the unit sphere, with value l. *)
Definition top Y l u := [/\ dot u u = 1, form Y u = l & forall x, form Y x <= l * dot x x].

Lemma top_exists Y : I -> exists l u, top Y l u.
Proof.
move=> a; have [u0 u01 _] := direction (Y a) a.
have [|u best] := @minimising_point _ (fun x => dot x x = 1) (fun x => - form Y x) 1 u0 u01.
  by move=> x j x1; have := coordinate_le x j; split; nra.
exists (form Y u), u; split=> // [|x].
  by apply: (adherent_eq (fun x => dot x x) (fun=> 1) (best u0 u01)) => [||x []] //; polynomial.
have [v v1 ->] := direction x a; rewrite form_of_multiple !dotE v1.
suff : form Y v <= form Y u by have := square_ge0 (norm x); nra.
by apply: (adherent_le (fun=> form Y v) (form Y) (best v v1)) => [||y []]; [polynomial..|lra].
Qed.

Lemma top_eigen Y l u : Sym Y -> top Y l u -> times Y u = l *: u.
Proof.
move=> sY [u1 ul bound]; apply: vector_eq => a.
suff : times (l \* Id \- Y) u a = 0 by rewrite !timesE times_Id; entries; lra.
apply: Psd_kernel; last by rewrite !formE u1; lra.
by split=> [|x]; [apply/Sym_minus/sY/Sym_scale/Sym_Id|rewrite !formE; have := bound x; lra].
Qed.

Lemma form_le_abs Y x : nonneg Y -> - form Y (Rabs \o x) <= form Y x <= form Y (Rabs \o x).
Proof.
move=> Y0; suff side c : c = 1 \/ c = -1 -> c * form Y x <= form Y (Rabs \o x).
  by have := side 1; have := side (-1); lra.
move=> sign; rewrite !form_inner; termwise => a; termwise => b; entries => /=.
have := Y0 a b; have /abs_le := Rle_refl (Rabs (x a * x b)); rewrite Rabs_mult.
by case: sign => ->; nra.
Qed.

Lemma dot_abs x : dot (Rabs \o x) (Rabs \o x) = dot x x.
Proof. by apply: eq_sum => a /=; split_Rabs; ring. Qed.

(* Perron-Frobenius: a nonnegative matrix has a nonnegative top eigenvector. *)
Lemma perron Y : I -> nonneg Y -> exists l u, top Y l u /\ forall a, 0 <= u a.
Proof.
move=> a Y0; have [l [u [u1 ul bound]]] := top_exists Y a.
exists l, (Rabs \o u); split=> [|b]; last exact: Rabs_pos.
split=> //; first by rewrite dot_abs.
by have := bound (Rabs \o u); have := form_le_abs u Y0; rewrite dot_abs u1; lra.
Qed.

Lemma top_ge0 Y l u : Psd Y -> top Y l u -> 0 <= l.
Proof. by move=> [_ pos] [_ <- _]. Qed.

Lemma top_stretch Y l u x : Psd Y -> top Y l u -> dot (times Y x) (times Y x) <= l * form Y x.
Proof.
move=> pY tY; have l0 := top_ge0 pY tY; case: tY => _ _ /(_ (times Y x)).
have := Psd_cauchy_schwarz (times Y x) x pY; have := pY.2 x.
rewrite -/(form Y (times Y x)); move: (form Y (times Y x)) (form Y x) => g f.
move: (dot _ _) => d f0 dg gd.
have : g * f <= l * d * f by nra.
by have := Rmult_le_pos _ _ l0 f0; nra.
Qed.

Lemma spec_top Y l u : Psd Y -> top Y l u -> spec Y = l.
Proof.
move=> pY tY; have l0 := top_ge0 pY tY; have [u1 _ bound] := tY.
rewrite -(sqrt_pow2 l l0); apply: (spec_attained u1) => [|x]; rewrite form_gram.
  by rewrite (top_eigen pY.1 tY) !dotE u1; ring.
by have := top_stretch x pY tY; have := bound x; nra.
Qed.

Lemma top_Psd Y : I -> Psd Y -> exists u, top Y (spec Y) u.
Proof. by move=> a pY; have [l [u tY]] := top_exists Y a; exists u; rewrite (spec_top pY tY). Qed.

Lemma top_K Y : I -> K Y -> exists2 u, top Y (spec Y) u & forall a, 0 <= u a.
Proof.
by move=> a [pY /(perron a)[l [u [tY u0]]]]; exists u; rewrite ?(spec_top pY tY).
Qed.

Lemma eigenpair_form Y l u : eigenpair Y l u -> dot u u = 1 /\ form Y u = l.
Proof.
case=> /unit_vector u1 /(@vector_eq _ _ (l *: u)) Yu.
by rewrite /form Yu dotE u1; split; ring.
Qed.

Lemma top_eigenvectorP Y u : I -> Psd Y -> top_eigenvector Y u <-> top Y (spec Y) u.
Proof.
move=> a pY; have pair v : top Y (spec Y) v -> eigenpair Y (spec Y) v.
  by move=> tY; rewrite /eigenpair (top_eigen pY.1 tY) unit_vector; case: tY.
have [v tv] := top_Psd a pY; have [_ _ bound] := tv.
have below l w : eigenpair Y l w -> l <= spec Y.
  by case/eigenpair_form => w1 <-; have := bound w; rewrite w1; lra.
split=> [[l ul /(_ _ _ (pair v tv)) above]|/pair]; last by exists (spec Y).
by have := below l u ul; case/eigenpair_form: ul => u1 ul; split=> //; lra.
Qed.

(** ** What is left of Y without its top eigenpair *)

Definition rest Y u := Y \- spec Y \* outer u u.

Lemma rest_Psd Y u : Psd Y -> top Y (spec Y) u -> Psd (rest Y u).
Proof.
move=> pY tY; split=> [|x]; first exact/(Sym_minus pY.1)/Sym_scale/Sym_outer.
have := pY.2 (x +: (- dot u x) *: u); rewrite (form_of_sum _ _ _ pY.1) (top_eigen pY.1 tY).
by case: tY => _ -> _; rewrite /rest !formE dot_scale_r (dotC x); lra.
Qed.

Lemma tr_rest Y u : top Y (spec Y) u -> tr (rest Y u) = tau Y.
Proof. by case=> u1 _ _; rewrite /rest !trE u1 /tau; ring. Qed.

Lemma frob_rest Y u : Psd Y -> top Y (spec Y) u -> frob (rest Y u) <= tau Y.
Proof. by move=> pY tY; rewrite -(tr_rest tY); apply/frob_le_tr/rest_Psd. Qed.

Lemma pythagoras_top Y l u : top Y l u -> frob (Y \- l \* outer u u) ^ 2 = frob Y ^ 2 - l ^ 2.
Proof. by case=> u1 ul _; rewrite frob_to_outer u1 ul; ring. Qed.

(* Eckart-Young at rank one, when no eigenvalue is below -l. *)
Lemma top_nearest Y l u Z : I -> top Y l u -> (forall x, dot x x = 1 -> - l <= form Y x) ->
  Rank 1 Z -> frob (Y \- l \* outer u u) <= frob (Y \- Z).
Proof.
move=> a tY low /(Rank_1 a)[c [v [v1 ->]]]; apply: le_of_squares (frob_ge0 _) _.
rewrite pythagoras_top // frob_to_outer v1; case: tY => _ _ /(_ v); rewrite v1.
by have := low v v1; have := square_ge0 (c - form Y v); nra.
Qed.

Lemma dist_Rank Y u : I -> Psd Y -> top Y (spec Y) u -> dist Y (Rank 1) = frob (rest Y u).
Proof.
move=> a pY tY; apply: dist_nearest (Rank_outer _ _) _ => Z; apply: top_nearest => // x _.
by have := pY.2 x; have := top_ge0 pY tY; lra.
Qed.

Lemma dist_Rank_le_tau Y : I -> Psd Y -> dist Y (Rank 1) <= tau Y.
Proof.
by move=> a pY; have [u tY] := top_Psd a pY; rewrite (dist_Rank a pY tY); apply: frob_rest.
Qed.

(* Conversely, if P fixes the rows of Y, then P - u u' bounds the trace of the rest. *)
Lemma tau_le_dist_Rank P Y : I -> Psd Y -> 0 < tr Y -> (forall a, times P (Y a) = Y a) -> Sym P ->
  tau Y <= sqrt (frob P ^ 2 - 1) * dist Y (Rank 1).
Proof.
move=> a0 pY tr0 fixed sP; have [u tY] := top_Psd a0 pY; have [u1 ul bound] := tY.
have Yu := top_eigen pY.1 tY.
have [a Ya] := positive_term tr0.
have l0 : 0 < spec Y by have := bound (basis a); rewrite form_basis dot_basis /basis eqxx /=; lra.
have Pu : form P u = 1.
  suff : dot (times P u) (times Y u) = dot u (times Y u).
    by rewrite Yu !dotE u1 dotC -/(form P u); nra.
  rewrite (dot_times _ _ pY.1); apply: eq_sum => b; congr (_ * _).
  by rewrite {1}/times (dot_times _ _ sP) fixed dotC.
have PY : inner P Y = tr Y.
  by apply: eq_sum => b; rewrite -[in RHS]fixed.
have -> : sqrt (frob P ^ 2 - 1) = frob (P \- 1 \* outer u u).
  by rewrite -[RHS]sqrt_pow2 ?frob_to_outer ?Pu ?u1; [congr sqrt; ring|apply: frob_ge0].
rewrite (dist_Rank a0 pY tY); apply: Rle_trans (inner_le _ _).
by rewrite /rest !innerE outer_outer (innerC (outer _ _) Y) -!form_inner PY Pu u1 ul /tau; lra.
Qed.

(* With l the top eigenvalue, ||Y||_F^2 is at most l^2 + tau^2 and at most l (l + tau). *)
Lemma penalties_compared Y : I -> Psd Y ->
  0 <= tau_F Y <= tau Y /\ tau Y <= (1 + 1 / sqrt 2) * tau_F Y.
Proof.
move=> a pY; have [u tY] := top_Psd a pY; have l0 := top_ge0 pY tY.
have F0 := frob_ge0 Y; have Ftr := frob_le_tr pY.
have rest0 := frob_ge0 (rest Y u); have rest_tau := frob_rest pY tY.
have := pythagoras_top tY; rewrite -/(rest Y u) => pythagoras.
have by_rows : frob Y ^ 2 <= spec Y * tr Y.
  rewrite frob_sq /inner sum_swap; termwise => b.
  have := top_stretch (basis b) pY tY; rewrite form_basis; apply: Rle_trans.
  by apply: le_sum => c; rewrite times_basis; lra.
have r2 : sqrt 2 * sqrt 2 = 2 by apply: sqrt_sqrt; lra.
have r1 : 1 < sqrt 2 < 2 by have := sqrt_pos 2; split; nra.
have -> : 1 / sqrt 2 = sqrt 2 / 2 by rewrite -{3}r2; field; lra.
have trY : tr Y = spec Y + tau Y by rewrite /tau; ring.
rewrite /tau_F; move: (sqrt 2) (tau Y) (spec Y) r1 r2 trY l0 rest_tau pythagoras by_rows Ftr.
move=> r t l r1 r2 -> l0 rest_tau pythagoras by_rows Ftr; split; first by split; nra.
suff : frob Y <= l + (r - 1) * t by nra.
apply: le_of_squares; first nra.
have -> : (l + (r - 1) * t) ^ 2 = l ^ 2 + (2 * r - 2) * (l * t) + (3 - 2 * r) * t ^ 2 by nra.
have r3 : r <= 3 / 2 by nra.
have : frob Y ^ 2 - l ^ 2 <= t ^ 2 by nra.
by nra.
Qed.
End Semidefinite.

Lemma spec_gram (M I : finType) (V : matrix M I) : I -> spec V ^ 2 = spec (gram V).
Proof.
move=> a; have [u tY] := top_Psd a (Psd_gram V); have l0 := top_ge0 (Psd_gram V) tY.
by case: tY => u1 ul bound; rewrite (spec_attained u1 ul bound) pow2_sqrt.
Qed.
