# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. From a permutation to a rank-one matrix
#
# Put $n$ machines on $n$ sites, one on each. Machine $i$ sends $A_{ik}$ loads a day to machine $k$,
# and sites $j$ and $l$ are $B_{jl}$ apart. The **quadratic assignment problem** (QAP) asks for the
# permutation $\pi$ that makes the total haul $\sum_{i,k} A_{ik} B_{\pi(i)\pi(k)}$ least. There are
# $n!$ candidates, and some instances with $n = 30$ have no proved optimum. (Machines and sites are
# counted from 0, as in Python.)
#
# The idea of this lesson: in a larger space the cost becomes *linear*, and the permutations become
# the intersection of four simple sets.
#
# ## Lifting
#
# Write $\pi$ as a matrix $X$ with a 1 in cell $(i, \pi(i))$. Stack its columns into a vector $x$ of
# length $p = n^2$, and form $Y = xx^\top$. This is the **lift** of $\pi$.

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import heat_map, panels

import qaptheory as qt
from qaptheory.geometry import TLK, Delta0, Gamma, K, L, Omega, R, T

permutation = [1, 0, 2]
X = np.eye(3)[permutation]
x = X.flatten(order="F")
Y = np.outer(x, x)
assert np.array_equal(Y, qt.lift(permutation))

# %% tags=["hide-input"]
left, middle, right = panels(3, width_ratios=[4, 2, 6])
heat_map(left, X, "X", numbers=True)
left.set(xlabel="site", ylabel="machine", xticks=range(3), yticks=range(3))
heat_map(middle, x[:, None], "x = vec X", numbers=True)
heat_map(right, Y, "Y = xxᵀ", lifted=True)
plt.show()

# %% [markdown]
# An entry of $Y$ belongs to a *pair* of cells of $X$, and says whether both are chosen. Block
# $(j, l)$ pairs column $j$ with column $l$. The diagonal of $Y$ is $x$ again, since $1^2 = 1$.
#
# The cost is a sum over pairs of chosen cells, so it is a weighted sum of the entries of $Y$. The
# weights form a matrix $G$, the symmetric part of the Kronecker product $B \otimes A$, whose block
# $(j, l)$ is $B_{jl} A$. We write $\langle G, Y\rangle$ for the sum of all $G_{ab} Y_{ab}$.

# %%
A = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
B = np.array([[0, 1, 4], [1, 0, 6], [4, 6, 0]])
G = np.kron(B, A)  # symmetric already, as A and B are

print("cost of the permutation:", qt.Instance(A, B).cost(permutation))
print("<G, Y>:                 ", np.vdot(G, Y))

# %% [markdown]
# So the QAP is: minimise $\langle G, Y\rangle$ over $\Gamma$, the set of all $n!$ lifts. The
# difficulty has moved from the cost into the set.
#
# ## Entries that must be zero
#
# Two cells in one row of $X$ are never both chosen: a machine has one site. The matrix $\Lambda$
# marks those pairs. The matrix $D$ marks them and also the pairs in one column.

# %%
same, other = np.eye(3), 1 - np.eye(3)
Lambda = np.kron(other, same)  # another site, the same machine
D = Lambda + np.kron(same, other)  # or the same site, another machine

# %% tags=["hide-input"]
titles = ["Λ: pairs in a row of X", "D: in a row or a column", "Y (blue) avoids D (red)"]
for ax, M, title in zip(panels(3, 3), [-Lambda, -D, Y - D], titles, strict=True):
    heat_map(ax, M, title, lifted=True)
plt.show()

# %% [markdown]
# ## Four sets, four impostors
#
# Every lift lies in each of these sets of symmetric matrices.
#
# | set | condition | shape |
# |---|---|---|
# | $T$ | each diagonal block has trace 1 | flat |
# | $\mathbb{L}$ | $Y$ is zero wherever $\Lambda$ is 1 | flat |
# | $K$ | $Y$ is positive semidefinite, with no negative entry | a convex cone |
# | $\mathcal{R}$ | $Y$ has rank at most one | not convex |
#
# *Positive semidefinite* means that no eigenvalue is negative. So a matrix in $K$ is nonnegative
# twice over, in its entries and in its eigenvalues, and is called **doubly nonnegative**. That is
# the "double nonnegative" of the paper's title, or DNN.
#
# Lemma 3.1 of the paper says that only the lifts lie in all four:
#
# $$\Gamma = T \cap \mathbb{L} \cap K \cap \mathcal{R}.$$
#
# The reason is short. $K$ and $\mathcal{R}$ give $Y = xx^\top$ with $x \ge 0$. Then $\mathbb{L}$
# allows at most one nonzero in each row of $X$, so $n$ in all, while $T$ asks each of the $n$
# columns to have length 1. That leaves a single 1 for every row and column.
#
# To see what each set is for, leave it out and see who gets in. Distances between matrices are in
# the **Frobenius norm** $\|Y\|_F$, the square root of the sum of the squared entries.


# %%
def square(X):
    x = X.flatten(order="F")
    return np.outer(x, x)


impostors = {
    "faded": Y / 2,
    "one machine, two sites": square(np.eye(3)[:, [1, 0, 0]]),
    "a negative choice": square(X * [1, 1, -1]),
    "a mixture": (Y + qt.lift([0, 2, 1])) / 2,
}
for name, Z in impostors.items():
    broken = [S.name for S in (T, L, K, R) if not S.contains(Z)]
    print(f"{name:23} is outside {broken}, and {float(Gamma.distance(Z)):.2f} from Gamma")

# %% tags=["hide-input"]
for ax, (name, Z), S in zip(panels(4, 2.5), impostors.items(), (T, L, K, R), strict=True):
    assert [other for other in (T, L, K, R) if not other.contains(Z)] == [S]
    heat_map(ax, Z, f"{name}\nbreaks only {S.name}", lifted=True)
plt.show()

# %% [markdown]
# The mixture is the one that matters. The first three sets are convex, and a computer can minimise
# a linear cost over their intersection. But a convex set that holds two lifts also holds their
# average. Only the rank condition keeps mixtures out, so **all the difficulty of the QAP now sits
# in $\mathcal{R}$**.
#
# The paper also uses a tighter convex set, $\Delta_0 = T \cap \Omega \cap K$. Here $\Omega$ asks
# that $\langle D, Y\rangle = 0$, that the entries of $Y$ sum to $n^2$, and that the diagonal of
# $Y$, folded back into an $n \times n$ matrix, has rows that sum to 1. Its rank-one points are
# $\Gamma$ again.
#
# ## Exercises
#
# ### 1. Warm-up
#
# What are the trace and the Frobenius norm of a lift? If two permutations put $k$ machines on the
# same sites, how far apart are their lifts? How close can two different lifts be?
#
# <details><summary>Hint</summary>
#
# For $Y = xx^\top$ and $Z = zz^\top$, $\langle Y, Z\rangle = \langle x, z\rangle^2$.
#
# </details>
#
# <details><summary>Answer</summary>
#
# The vector $x$ has $n$ ones, so the trace is $n$. The lift has $n^2$ ones, so its norm is $n$ too.
# The two vectors share $k$ ones, so the squared distance is $2n^2 - 2k^2$. Two different
# permutations differ at two machines at least, so $k \le n - 2$ and the distance is at least
# $\sqrt{8(n-1)}$. The lifts are isolated points, well apart.
#
# </details>
#
# ### 2. Core
#
# Show that $\Delta_0$ really is tighter: find a matrix in $T \cap \mathbb{L} \cap K$ (in code,
# `TLK`) that is not in $\Delta_0$. Can it have rank one?
#
# <details><summary>Hint</summary>
#
# Start from $Y$ and erase entries. Which ones do $T$ and $\mathbb{L}$ not care about? What is the
# simplest kind of semidefinite matrix?
#
# </details>
#
# <details><summary>Answer</summary>
#
# Keep only the diagonal of a lift. The block traces stay 1, the zeros stay zero, and a diagonal
# matrix of zeros and ones is doubly nonnegative. But its entries sum to $n$, not to $n^2$, so it is
# outside $\Omega$. No example has rank one: by Lemma 3.1 it would be a lift, and every lift is in
# $\Delta_0$.
#
# </details>
#
# ### 3. Challenge
#
# Drop the rank condition, and minimise $\langle G, Y\rangle$ over $\Delta_0$. This is the
# **relaxation**. Show that its value is never above the optimum of the QAP, and that a minimiser of
# rank one solves the QAP. If the two values are equal, must every minimiser have rank one?
#
# <details><summary>Hint</summary>
#
# For the last question, think of a floor plan with a mirror symmetry.
#
# </details>
#
# <details><summary>Answer</summary>
#
# Every lift is in $\Delta_0$, so the least cost over $\Delta_0$ is at most that of any permutation.
# A minimiser of rank one is itself a lift, so no permutation beats it. But if two permutations are
# optimal and the values are equal, their average is in $\Delta_0$, has the same cost, and has rank
# two. So even a perfect relaxation may not hand over a permutation. Something must push the rank
# down, and that is the job of the penalty in lesson 5.
#
# </details>
#
# ### The answers, checked by the library

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
swapped = qt.lift([0, 1, 2])
print(f"1. two lifts that differ by one swap are {np.linalg.norm(Y - swapped):g} apart")
assert np.isclose(np.linalg.norm(Y - swapped), np.sqrt(8 * 2))

Z = np.diag(x)
print(f"2. the diagonal alone sums to {Z.sum():g}, and has rank {np.linalg.matrix_rank(Z)}")
assert TLK.contains(Z)
assert not Omega.contains(Z)

corridor = np.abs(np.subtract.outer(range(3), range(3)))  # three sites in a row
mirrored = qt.Instance(A, corridor)
average = (qt.lift([0, 1, 2]) + qt.lift([2, 1, 0])) / 2
value = np.vdot(np.kron(corridor, A), average)
print(f"3. an average of rank {np.linalg.matrix_rank(average)} has the least cost, {value:g}")
assert Delta0.contains(average)
assert value == qt.lower_bound(mirrored) == mirrored.cost([0, 1, 2])
