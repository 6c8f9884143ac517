# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. EPalm at work
#
# Lesson 5 left us with a dilemma. With a small fine $\rho$, the penalty problem is nearly convex,
# but its solution is a blur of many permutations. With a large one the solution is right, but every
# permutation is a local minimum, and a descent method stops at the first that it meets.
#
# The paper's method, EPalm, takes both ends: **start with almost no fine, and raise it slowly**,
# following the minimiser as it goes. In outline:
#
# 1. Write $Y = V^\top V$, where $V$ has $m$ rows. Then $Y$ is semidefinite for free.
# 2. From the current $V$, roughly minimise $\langle G, Y\rangle + \rho\,(\operatorname{tr} Y -
#    \|Y\|_F)$ over the remaining constraints of $\Delta_0$, with the smooth Frobenius norm. An
#    *augmented Lagrangian method* does this: it charges a price for breaking each constraint, and
#    adjusts the prices until they hold. The name is "exact penalty" and "ALM".
# 3. If $Y$ is feasible and has rank one, read off the permutation. If not, multiply $\rho$ by
#    $\sigma$ and go back to step 2.
#
# Because the penalty is exact, $\rho$ need not grow for ever.
#
# ## One run
#
# Put nine machines, with random flows, on a $3 \times 3$ grid. The problem is small enough to try
# all $9!$ permutations, so we can mark EPalm's answer.

# %%
from itertools import permutations

import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, GREY, ORANGE, heat_map, panels, slider

import qaptheory as qt

flows = np.triu(np.random.default_rng(0).integers(10, size=(9, 9)), 1)
sites = np.array([(row, column) for row in range(3) for column in range(3)])
A, B = flows + flows.T, np.abs(sites[:, None] - sites).sum(axis=2)
instance = qt.Instance(A, B)

every = np.array(list(permutations(range(9))))
costs = sum(A[i, k] * B[every[:, i], every[:, k]] for i, k in np.ndindex(9, 9))
optimum = costs.min()
print(f"the optimum is {optimum}, and {np.sum(costs == optimum)} permutations have it")

# %% [markdown]
# A layout can be turned or mirrored at no cost, so the optima come in eights. Any average of them
# is just as cheap, and nothing in the convex problem prefers a single one. The fine has to choose.
#
# `on_step` lets us keep each iterate's eigenvalues, and its diagonal folded into an $n \times n$
# matrix of shares: how much of each machine is on each site.

# %%
steps = []
result = qt.solve(instance, method="epalm", seed=0, on_step=steps.append)

last = result.history[-1]
print(f"{result.status} after {last['step']} steps, at rho = {last['rho']:.2g}")
print(f"permutation {result.permutation} costs {result.cost}")


# %% tags=["hide-input"]
def column(run, name):
    return np.array([row[name] for row in run.history])


def draw(k):
    step = steps[k]
    shares, spectrum, path = panels(3, 3.1)
    heat_map(shares, np.sqrt(step.assignment), "shares (square-root scale)")
    shares.set(xlabel="site", ylabel="machine")
    spectrum.bar(np.arange(len(step.spectrum)) + 1, step.spectrum, color=BLUE)
    spectrum.set(yscale="log", ylim=(1e-4, 20), xlabel="eigenvalue of Y, by size")
    spectrum.set_title(f"rank {step.row['rank']}")
    spectrum.minorticks_off()
    path.plot(column(result, "penalty"), color=GREY)
    path.plot(k, step.row["penalty"], "o", color=ORANGE)
    path.set(xlabel="step", ylabel="penalty", title=f"ρ = {step.row['rho']:.1e}")


assert (result.status, steps[-1].row["rank"]) == ("converged", 1)
# Show each step of the collapse, and a few of the others.
collapsed = np.argmax(column(result, "penalty") < 0.1)
assert steps[collapsed].row["rho"] > 1e-4  # so it is the fine that brings it about
shown = {*range(collapsed - 7, collapsed + 2), *np.linspace(0, len(steps) - 1, 9).astype(int)}
slider(draw, sorted(shown), "step {}", "The spectrum collapses and a permutation emerges")

# %% [markdown]
# Move the slider slowly. There are three acts.
#
# - **Relaxing.** The start is random. While $\rho$ is tiny, the method works on the convex problem
#   without the rank condition, and the shares settle into a blur of good layouts.
# - **Choosing.** The fine begins to bite. One eigenvalue grows at the expense of the others, and
#   the rival layouts fade.
# - **Done.** One eigenvalue is left, equal to $n$, and the shares are a permutation matrix. Nothing
#   had to be forced, and $\rho$ is still small. (It is measured against a $G$ scaled to norm 1.)
#
# ## Three dials
#
# - $m$, the rows of $V$, by default $n^2/3$. More rows leave room for many permutations at once,
#   and for ways around local minima. They also make every step dearer.
# - $\rho_1$, the first fine, by default $10^{-8}$. A small one gives time to solve the convex
#   problem before choosing, at the price of more steps.
# - $\sigma$, the growth of the fine, by default 1.2. Closer to 1, the path is gentler and longer.
#
# Let us turn each one the hasty way.

# %%
dials = {"m = 3": {"m": 3}, "ρ₁ = 0.1": {"rho_1": 0.1}, "σ = 4": {"sigma": 4}}
runs = {"default": result}
for name, options in dials.items():
    runs[name] = qt.solve(instance, method="epalm", seed=0, l_max=120, **options)

for name, run in runs.items():
    gap, last = 100 * (run.cost / optimum - 1), run.history[-1]
    print(f"{name:9} {gap:5.2f}% above the optimum in {last['step']} steps")

# %% tags=["hide-input"]
left, right = panels(2)
for (name, run), line in zip(runs.items(), ["-", "--", "-.", ":"], strict=True):
    left.plot(column(run, "penalty"), line, label=name)
    right.plot(column(run, "objective") / optimum, line)
right.axhline(1, color="black", linewidth=0.6)
left.set(xlabel="step", ylabel="penalty")
right.set(xlabel="step", ylabel="⟨G, Y⟩ / optimum", ylim=(0.8, None))
left.figure.legend(loc="outside upper center", ncols=4)
plt.show()

# %% [markdown]
# The two runs that hurry $\rho$ reach rank one early: they commit themselves before they know
# enough. Few rows are a milder risk, and on an instance as small as this one they may do no harm.
# Note also that the objective can lie *below* the optimum on the way, since those iterates are not
# permutations, and the early ones not even feasible.
#
# This is one instance and one seed, so it is an illustration. The [results](../results.md)
# repeat the comparison over several of each. And no setting is a guarantee. Exactness says that the
# *global* minimiser of the penalty problem solves the QAP, while EPalm finds stationary points.
#
# ## Exercises
#
# ### 1. Warm-up
#
# Suppose that the iterate chooses its permutation when $\rho$ reaches $3 \cdot 10^{-3}$. How many
# steps does it have before then with the defaults? With $\rho_1 = 10^{-5}$? With $\sigma = 1.5$?
#
# <details><summary>Answer</summary>
#
# After $k$ raises the fine is $\rho_1 \sigma^k$, so $k = \log(0.003/\rho_1) / \log\sigma$. That is
# 69 with the defaults, and 31 with either change. So the two dials turn one wheel: how long the
# method may work on the convex problem before it must choose. [The results](../results.md) put that
# to the test.
#
# </details>
#
# ### 2. Core
#
# If rank one is the goal, why not take $m = 1$ and have it from the start? Predict what the penalty
# does in such a run, and what $\rho$ then contributes. Run it for 40 steps to check.
#
# <details><summary>Hint</summary>
#
# What is the rank of $V^\top V$ when $V$ is a single row? Pass `m=1, l_max=40`, and look at the
# `"penalty"` of each row in `history`.
#
# </details>
#
# <details><summary>Answer</summary>
#
# The penalty is zero throughout, so $\rho$ does nothing and there is no path to follow. The only
# feasible points are the $n!$ isolated permutations, and the run is a local search that ends at
# whichever it falls toward. The spare rows are what make EPalm work: they let it hold many
# permutations at once.
#
# </details>
#
# ### 3. Challenge
#
# We marked EPalm's answer by trying all $9!$ permutations, which is hopeless for $n = 20$. The run
# ended with rank one, and the penalty is exact. Does that prove its answer optimal? If not, what
# could?
#
# <details><summary>Hint</summary>
#
# Recall the last exercise of lesson 2, and try `qt.lower_bound`.
#
# </details>
#
# <details><summary>Answer</summary>
#
# It does not. Exactness is about global minimisers, and for a large $\rho$ every permutation is a
# local one, where a run may stop just as contentedly. A proof must come from below. The relaxation
# gives a number that no permutation can beat, and if that equals the cost in hand, the cost is
# optimal. If a gap is left, split the problem by the site of one machine, bound each part, and go
# on with the parts that might still hold something better. That is *branch and bound*, which
# `method="exact"` does.
#
# </details>
#
# ### The answers, checked by the library

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
raises = [np.log(3e-3 / first) / np.log(growth) for first, growth in [(1e-8, 1.2), (1e-5, 1.2)]]
raises.append(np.log(3e-3 / 1e-8) / np.log(1.5))
print("1. raises:", *np.round(raises).astype(int))
assert list(np.round(raises)) == [69, 31, 31]

thin = qt.solve(instance, method="epalm", seed=0, m=1, l_max=40)
print(f"2. with one row, {100 * (thin.cost / optimum - 1):.1f}% above the optimum")
assert all(row["penalty"] < 1e-12 for row in thin.history)
assert thin.cost > result.cost

proof = qt.solve(instance, method="exact")
print(f"3. the relaxation gives {qt.lower_bound(instance)}; {proof.cost} is {proof.status}")
assert (proof.status, proof.cost) == ("optimal", optimum)
