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
# $n!$ candidates, and some instances with $n = 30$ have no proved optimum.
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
# weights form the matrix $G$, the symmetric part of the Kronecker product $B \otimes A$.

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
# Lemma 3.1 of the paper says that nothing else does:
#
# $$\Gamma = T \cap \mathbb{L} \cap K \cap \mathcal{R}.$$
#
# The reason is short. $K$ and $\mathcal{R}$ give $Y = xx^\top$ with $x \ge 0$. Then $\mathbb{L}$
# allows at most one nonzero in each row of $X$, so $n$ in all, while $T$ asks each of the $n$
# columns to have length 1. That leaves a single 1 for every row and column.
#
# To see what each set is for, leave it out and see who gets in.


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
# ## Exercise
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
# ### Solution

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
# Keep only the diagonal. The block traces stay 1, but the entries now sum to
# n, not n**2. No example has rank one: by Lemma 3.1 it would be a lift, and
# every lift is in Delta0.
Z = np.diag(x)
assert TLK.contains(Z)
assert not Omega.contains(Z)
assert not Delta0.contains(Z)
print("sum of entries:", Z.sum(), " rank:", np.linalg.matrix_rank(Z))
