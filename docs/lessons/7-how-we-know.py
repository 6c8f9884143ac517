# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. How we know
#
# The last six lessons said "holds" many times. What stands behind that word? There are three rungs,
# and each catches a mistake that the one below lets through. We climb them with one inequality, a
# short form of the theorem of lesson 3. Near $\Gamma$,
#
# $$d_\Gamma \le c\,(d_T + d_{\mathbb{L}} + d_{\mathcal{R}}).$$
#
# A colleague claims that $c = 2$ will do.
#
# ## First rung: sampling
#
# Take $n = 3$, draw a thousand matrices near a lift, and look at the ratio of left to right.

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, GREY, ORANGE, heat_map, panels
from scipy.special import betainc

import qaptheory as qt
from qaptheory.geometry import Gamma, L, R, T, sample_near

vertex = qt.lift([1, 2, 0])


def near(rng, radius):
    return sample_near(vertex, radius, rng, kind="random")


def residual(Y):
    return T.distance(Y) + L.distance(Y) + R.distance(Y)


def ratio(Y):
    return float(Gamma.distance(Y) / residual(Y))


rng = np.random.default_rng(0)
sampled = [ratio(near(rng, 1e-3)) for _ in range(1000)]
print(f"the largest of 1000 ratios is {max(sampled):.2f}")

# %% [markdown]
# The claim passes a thousand tests with room to spare. But a symmetric $9 \times 9$ matrix has 45
# free entries, and in 45 dimensions nearly all random directions look alike. Sampling measures the
# typical case, and the claim is about the worst.
#
# ## Second rung: searching
#
# Start from the worst sample, and keep whichever change makes it worse. That is what `probe` does.

# %%
found = qt.probe(Gamma.distance, residual, near, radii=[1e-3], constant=2)
print(f"{found.verdict}: a ratio of {found.worst_ratio:.2f}")

# %% tags=["hide-input"]
assert max(sampled) < 1.5
assert found.verdict == "violated"
ratios, direction = panels(2, 3, width_ratios=[2, 1])
ratios.hist(sampled, bins=np.linspace(0, 3.2, 129), color=BLUE, label="1000 samples")
ratios.axvline(2, color=GREY, linestyle="--", label="the claim")
ratios.axvline(found.worst_ratio, color=ORANGE, linewidth=2, label="found by search")
ratios.set(xlabel="distance / residual", yticks=[])
ratios.legend(loc="upper center", bbox_to_anchor=(0.44, 1))
move = found.witness - vertex
assert abs(np.vdot(move, vertex)) > 0.8 * np.linalg.norm(move) * np.linalg.norm(vertex)
heat_map(direction, move / np.abs(move).max(), "the way that it moved", lifted=True)
plt.show()

# %% [markdown]
# The claim is false, and the matrix that shows it is a **witness**: anyone can check it without
# trusting the search. It also teaches something. In the picture on the right, the strongest entries
# are those of the lift itself. So the bad moves are close to a simple one: rescale the lift.
#
# Our colleague retreats to $c = 5$. No search can refute that for $n = 2$, 3, 4 or 5. Should we
# believe it? Try the move that the witness taught us, on larger sizes.

# %%
for n in range(2, 9):
    print(f"n = {n}: ratio {ratio(1.001 * qt.lift(range(n))):.2f}")

# %% tags=["remove-cell"]
assert all(np.isclose(ratio(1.001 * qt.lift(range(n))), n) for n in range(2, 9))

# %% [markdown]
# The ratio is $n$, so $c = 5$ fails at $n = 6$, just past where we looked. A search can prove a
# claim false, but never true. It tries finitely many points, of finitely many sizes.
#
# When a search finds nothing, there is also the worry that it *could* have found nothing. So each
# inequality in this project has a **false twin**, a version that is spoiled on purpose, and the
# same search must refute the twin before its silence on the original counts.
#
# ## Third rung: a proof that a machine has checked
#
# Only a proof covers every $n$ and every matrix. But proofs have mistakes too, and a long one is
# hard to referee. A *proof assistant* such as Coq is a program that accepts a proof only if every
# step follows from the rules of logic. Here is the right claim, with $c = n$, as Coq has it:
#
# ```coq
# Definition sharp_constant_3_1 : statement := forall n : nat, 1 <= n -> near_Gamma n (fun Y =>
#   dist Y Gamma <= n * (dist Y T + dist Y L + dist Y (Rank 1))).
# ```
#
# Read it as: for every whole number $n \ge 1$ and every $Y$ near $\Gamma$, the inequality holds.
# Once Coq has accepted a proof, nobody needs to read that proof. What is left to trust is Coq's
# small core, the usual axioms of the real numbers, and that **the statement says what we mean**. So
# all the definitions and statements stand in [one short file](../proofs.md), and that is the one to
# read with care.
#
# | rung | can show a claim | is blind to |
# |---|---|---|
# | sampling | false, with luck | rare directions |
# | searching | false, with a witness | other sizes, and very narrow dips |
# | checked proof | true | a statement that was written down wrongly |
#
# The rungs help each other. A search finds the right constant and the worst point, which suggest
# the proof. And running the formula that was proved against numbers is a check that it was written
# down rightly. [The ledger](../ledger.md) says which rung each statement of the paper stands on.

# ## Exercises
#
# ### 1. Warm-up
#
# A search reports "violated" for one claim and "holds" for another. Which report can you check for
# yourself, and how?
#
# <details><summary>Answer</summary>
#
# The first. It comes with a witness, so you put that one point into both sides and compare, taking
# care that the excess is larger than rounding error. "Holds" says only that the points tried were
# harmless. There is nothing short to check, and all you can do is search again.
#
# </details>
#
# ### 2. Core
#
# A bound fails only for directions within $30°$ of one bad direction. In the plane, a random
# direction finds it one time in six. Estimate the chance in 45 dimensions. Would a million samples
# do?
#
# <details><summary>Hint</summary>
#
# The cosine between a random direction and a fixed one is about $1/\sqrt{45} = 0.15$ in size. You
# need $0.87$.
#
# </details>
#
# <details><summary>Answer</summary>
#
# The share of a sphere in $k$ dimensions that lies within an angle $\theta$ of a pole falls like
# $(\sin\theta)^{k-1}$. With $\sin 30° = 1/2$ and $k = 45$ that is
# $2^{-44} \approx 6 \cdot 10^{-14}$, and the exact share is about fifteen times smaller still. A
# million samples would almost surely miss it. A search does better because the ratio rises on the
# way to the bad direction, and it can follow that slope.
#
# </details>
#
# ### 3. Challenge
#
# Suppose that we had mistyped the definition of $\Gamma$, so that it had no points at all. What
# would Coq make of the statement above? How could we guard against that?
#
# <details><summary>Hint</summary>
#
# `near_Gamma` begins: "for each point of $\Gamma$, there is a ball around it in which...".
#
# </details>
#
# <details><summary>Answer</summary>
#
# Coq would accept it at once, with any constant, since a statement about all points of an empty set
# is true. Such a theorem is called *vacuous*. The guard is to prove things that a mistyped
# definition would spoil: that $\Gamma$ is exactly the set of lifts, and that the statement is
# *false* with any constant below $n$. The second is the false twin again, this time as a theorem.
#
# </details>
#
# ### The answers, checked by the library

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
left, right = Gamma.distance(found.witness), residual(found.witness)
print(f"1. at the witness, left >= {left.lower:.2e} and 2 * right <= {2 * right.upper:.2e}")
assert left.lower > 2 * right.upper

shares = [betainc((k - 1) / 2, 1 / 2, np.sin(np.radians(30)) ** 2) / 2 for k in (2, 45)]
print(f"2. the chance is {shares[0]:.3f} in the plane, and {shares[1]:.1e} in 45 dimensions")
assert np.isclose(shares[0], 1 / 6)
assert 14 < 2.0**-44 / shares[1] < 16
