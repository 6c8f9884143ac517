(** * The arithmetic tactics

    [lra] and [nra] prove linear and easy nonlinear inequalities.
    Coq's own versions take two copies of Y (i, j) for different unknowns if the hidden
    types in them are spelled differently. The versions here first make such copies identical.
    There is no mathematics in this file, and the kernel checks whatever a tactic produces. *)

From Coq Require Export Rbase Rfunctions Lra.
Open Scope R_scope.

(* Add the unknowns of the formula t to the list [found]. *)
Ltac unknowns t found :=
  let both a b := let more := unknowns a found in unknowns b more in
  lazymatch t with
  | ?a + ?b => both a b | ?a - ?b => both a b | ?a * ?b => both a b | ?a / ?b => both a b
  | ?a <= ?b => both a b | ?a < ?b => both a b | @eq R ?a ?b => both a b | ?a /\ ?b => both a b
  | - ?a => unknowns a found | ?a ^ _ => unknowns a found | IZR _ => found
  | _ => lazymatch type of t with
         | R => lazymatch found with context [cons t _] => found | _ => constr:(cons t found) end
         | _ => found
         end
  end.

Ltac head t := lazymatch t with ?f _ => head f | _ => t end.

Ltac merge_with a others :=
  lazymatch others with
  | cons ?b ?more =>
    try (let f := head a in let g := head b in constr_eq f g; unify a b; change b with a in * );
    merge_with a more
  | _ => idtac
  end.

Ltac merge found := lazymatch found with cons ?a ?more => merge_with a more;
  merge more | _ => idtac end.

(* Gather the unknowns of the goal and of each hypothesis, and merge them. *)
Ltac tidy :=
  let rec gather seen found :=
    match goal with
    | H : ?P |- _ =>
      lazymatch seen with context [H] => fail | _ => idtac end;
      lazymatch P with _ <= _ => idtac | _ < _ => idtac | @eq R _ _ => idtac | _ /\ _ => idtac end;
      let more := unknowns P found in gather (H, seen) more
    | |- ?P => let all := unknowns P found in merge all
    end in
  intros; gather tt (@nil R).

Ltac lra := first [Lra.lra | tidy; Lra.lra].
Ltac nra := tidy; Lra.nra.
