(** * Compactness in finite dimensions

    Used twice: for the top eigenvector, and to bound the objective f from below. *)

From QAP Require Export Matrices.

Section Compactness.
Context {J : finType}.
Implicit Types (x y : vector J) (S : vector J -> Prop) (f g : vector J -> R).

Definition close e x y := forall j, - e <= x j - y j <= e.
Definition adherent S x0 := forall e, 0 < e -> exists2 x, S x & close e x x0.

(* Bolzano-Weierstrass: the sublevel sets of f in a bounded set have a common adherent point.
   Its coordinates are chosen one after another, each as an upper limit. *)
Lemma minimising_point S f B y0 : S y0 -> (forall x j, S x -> - B <= x j <= B) ->
  exists x0, forall y, S y -> adherent (fun x => S x /\ f x <= f y) x0.
Proof.
move=> Sy0 bounded.
pose good (s : seq J) x0 y e x :=
  [/\ S x, f x <= f y & forall j, j \in s -> - e <= x j - x0 j <= e].
suff /(_ (enum J)) [x0 all] s : exists x0, forall y e, S y -> 0 < e -> exists x, good s x0 y e x.
  exists x0 => y Sy e /(all y e Sy)[x [Sx fx near]]; exists x => // j.
  by apply: near; rewrite mem_enum.
elim: s => [|k s [x0 IH]]; first by exists y0 => y e Sy _; exists y; split=> //; lra.
pose reached c := forall y e, S y -> 0 < e -> exists2 x, good s x0 y e x & c <= x k.
have low : reached (- B).
  by move=> y e Sy /(IH y e Sy)[x gx]; exists x => //; case: gx => /(bounded x k)[].
have high c : reached c -> c <= B.
  by case/(_ y0 1 Sy0 Rlt_0_1) => x [/(bounded x k)]; lra.
exists (fun j => if j == k then sup reached else x0 j) => y e Sy e0.
have [c reached_c c_big] : exists2 c, reached c & sup reached - e <= c.
  apply: NNPP => none; have [] := @sup_lub reached (sup reached - e) _ low; last lra.
  by move=> c rc; apply: Rnot_lt_le => lt; apply: none; exists c => //; lra.
apply: NNPP => none; suff /sup_lub/(_ high) : reached (sup reached + e) by lra.
move=> y' e' Sy' e'0.
have [z Sz fz] : exists2 z, S z & f z <= f y /\ f z <= f y'.
  by case: (Rle_dec (f y) (f y')) => ?; [exists y|exists y'] => //; lra.
have [x [Sx fx near] cx] := reached_c z _ Sz (Rmin_pos e e' e0 e'0).
have min_l := Rmin_l e e'; have min_r := Rmin_r e e'.
exists x; first by split=> // [|j /near]; lra.
apply: Rnot_lt_le => lt; apply: none; exists x; split=> // [|j]; first lra.
by rewrite inE; case: eqP => [-> _|_ /near]; lra.
Qed.

(* A form of continuity that sums and products keep, so every polynomial has it. *)
Definition tame g := forall x0, exists c, forall e x,
  0 < e <= 1 -> close e x x0 -> Rabs (g x - g x0) <= c * e.

Lemma tame_const c : tame (fun=> c).
Proof. by move=> x0; exists 0 => e x _ _; apply/abs_le; lra. Qed.

Lemma tame_coordinate j : tame (fun x => x j).
Proof. by move=> x0; exists 1 => e x _ /(_ j) near; apply/abs_le; lra. Qed.

Lemma tame_plus f g : tame f -> tame g -> tame (fun x => f x + g x).
Proof.
move=> tf tg x0; have [c fc] := tf x0; have [d gd] := tg x0; exists (c + d) => e x e1 near.
by move: (fc e x e1 near) (gd e x e1 near) => /abs_le ? /abs_le ?; apply/abs_le; lra.
Qed.

Lemma tame_mult f g : tame f -> tame g -> tame (fun x => f x * g x).
Proof.
move=> tf tg x0; have [c fc] := tf x0; have [d gd] := tg x0.
exists (c * (d + Rabs (g x0)) + Rabs (f x0) * d) => e x e1 near.
have -> : f x * g x - f x0 * g x0 = (f x - f x0) * (g x - g x0 + g x0) + f x0 * (g x - g x0).
  by ring.
move: (f x - f x0) (g x - g x0) (fc e x e1 near) (gd e x e1 near) => u v uc vd.
apply: Rle_trans (Rabs_triang _ _) _; rewrite !Rabs_mult.
have sum : Rabs (v + g x0) <= d + Rabs (g x0).
  by have := Rabs_triang v (g x0); have := Rabs_pos v; nra.
have := Rmult_le_compat _ _ _ _ (Rabs_pos _) (Rabs_pos _) uc sum.
by have := Rmult_le_compat_l _ _ _ (Rabs_pos (f x0)) vd; lra.
Qed.

Lemma tame_sum (I : finType) (F : I -> vector J -> R) :
  (forall i, tame (F i)) -> tame (fun x => \sum_i F i x).
Proof.
move=> tF; rewrite unlock /reducebig.
by elim: (index_enum I) => [|i s IH] /=; [apply: tame_const|apply: tame_plus].
Qed.

(* Bounds on a polynomial pass to adherent points. *)
Lemma adherent_le S x0 f g : adherent S x0 -> tame f -> tame g ->
  (forall x, S x -> f x <= g x) -> f x0 <= g x0.
Proof.
move=> adh /(_ x0)[c fc] /(_ x0)[d gd] fg; apply: (@le_up_to (c + d)) => e e1.
have [x /fg le near] := adh e e1.1.
by move: (fc e x e1 near) (gd e x e1 near) => /abs_le ? /abs_le ?; lra.
Qed.

Lemma adherent_eq S x0 f g : adherent S x0 -> tame f -> tame g ->
  (forall x, S x -> f x = g x) -> f x0 = g x0.
Proof. by move=> adh tf tg fg; apply: Rle_antisym; apply: (adherent_le adh) => // x /fg; lra. Qed.
End Compactness.
Arguments adherent_le {J S x0} f g.
Arguments adherent_eq {J S x0} f g.

Ltac polynomial := repeat first
  [ apply tame_const | apply tame_coordinate | apply tame_plus | apply tame_mult
  | apply tame_sum => ? ].
