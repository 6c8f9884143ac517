# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Theorem 3.6, one proposition at a time
#
# Lesson 2 wrote the permutations as $\Gamma = T \cap \mathbb{L} \cap K \cap \mathcal{R}$. Lesson 1
# showed that being close to each of several sets need not mean being close to their intersection.
# So: do these four sets cross, or do they touch?
#
# They cross. Write $d_S$ for the distance from $Y$ to a set $S$, in the Frobenius norm. The paper's
# main theorem says that for all $Y$ near $\Gamma$,
#
# $$d_\Gamma \le \kappa \, (d_T + d_{\mathbb{L}} + 4 d_K + d_{\mathcal{R}}),
# \qquad \kappa = \big(1 + \sqrt{4n^2 + n}\big)\big(1 + 3\sqrt2\, n\big).$$
#
# ## Peeling off one set at a time
#
# Four sets at once are too many. The proof takes one out of the intersection at each step, and pays
# a factor for it.
#
# **Proposition 3.2 removes $T$.** A nearby point of $\mathbb{L} \cap K \cap \mathcal{R}$ is
# $xx^\top$ with its zeros in the right places. Rescale its nonzero entries to 1, and it is a lift.
#
# $$d_\Gamma \le c_1 (d_T + d_{\mathbb{L} \cap K \cap \mathcal{R}}),
# \qquad c_1 = 1 + \sqrt{4n^2 + n}.$$
#
# **Proposition 3.3 removes $\mathbb{L}$.** A stray entry of $x$ shares its row with an entry
# near 1. Their product is an entry of $Y$ that $\mathbb{L}$ forbids, so $d_{\mathbb{L}}$ pays for
# erasing the stray.
#
# $$d_{\mathbb{L} \cap K \cap \mathcal{R}} \le c_2 (d_{\mathbb{L}} + d_{K \cap \mathcal{R}}),
# \qquad c_2 = 1 + 3\sqrt2\, n.$$
#
# **Proposition 3.4 removes $K$.** A matrix with no negative entry has a leading eigenvector with
# none (Perron and Frobenius), so its best rank-one approximation is in $K$ for free. For any other
# $Y$, the triangle inequality then gives
#
# $$d_{K \cap \mathcal{R}} \le 4 d_K + d_{\mathcal{R}}.$$
#
# Substitute each line into the one before, and you have the theorem with $\kappa = c_1 c_2$.
#
# Proposition 3.3 is where touching could have happened. The constraint $x_a x_b = 0$ is quadratic,
# like the parabola. It behaves like a line only because one of its two factors is close to 1.
#
# Let us probe each step for $n = 3$. A distance here is an interval that contains the true value,
# because some of these sets have no formula for it. `probe` does its arithmetic on the intervals.

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, GREY, ORANGE, panels

import qaptheory as qt
from qaptheory.geometry import KR, LKR, Gamma, K, L, R, T, sample_near

n = 3
vertex = qt.lift([1, 2, 0])
c1, c2 = 1 + np.sqrt(4 * n**2 + n), 1 + 3 * np.sqrt(2) * n


def d(*sets):
    """The sum of the distances to these sets. Accuracy 1 is the cheapest."""
    return lambda Y: sum(S.distance(Y, accuracy=1) for S in sets)


def near(rng, radius):
    return sample_near(vertex, radius, rng)


def residual(Y):
    return d(T, L, R)(Y) + 4 * d(K)(Y)


steps = {
    "Proposition 3.2": (d(Gamma), d(T, LKR), c1),
    "Proposition 3.3": (d(LKR), d(L, KR), c2),
    "Proposition 3.4": (d(KR), lambda Y: 4 * d(K)(Y) + d(R)(Y), 1),
    "Theorem 3.6": (d(Gamma), residual, c1 * c2),
}
found = {}
for name, (left, right, proved) in steps.items():
    found[name] = qt.probe(left, right, near, radii=[1e-2, 1e-4], effort=0.6).worst_ratio
    print(f"{name:16} proved {proved:6.2f}   worst found {found[name]:.2f}")

# %% tags=["hide-input"]
ax = panels(1, 2.3)
proved = [constant for *_, constant in steps.values()]
assert all(ratio <= limit for ratio, limit in zip(found.values(), proved, strict=True))
ax.hlines(list(steps), list(found.values()), proved, color="0.85", linewidth=6)
ax.plot(proved, list(steps), "s", color=BLUE, markersize=9, label="constant proved")
ax.plot(list(found.values()), list(steps), "o", color=ORANGE, label="worst ratio found")
ax.set(xscale="log", ylim=(3.5, -0.5), xlabel="constant for n = 3")
ax.set_xticks([1, 3, 10, 30, 100], labels=[1, 3, 10, 30, 100])
ax.legend()
plt.show()

# %% [markdown]
# ## The proved constant and the sharp one
#
# The best constant lies somewhere on each grey bar. The first two steps each give something away,
# and the theorem multiplies their factors, as though one point could be the worst for both.
#
# The search finds 3 for the theorem, and that is no accident. Scale a lift $\bar Y$ to
# $(1+t)\bar Y$. It stays in $\mathbb{L}$, $K$ and $\mathcal{R}$, is at distance $t$ from $T$, and
# has moved by $t\,\|\bar Y\|_F = tn$.

# %%
for size in (2, 3, 4, 5):
    Y = 1.001 * qt.lift(range(size))
    print(f"n = {size}: ratio {float(d(Gamma)(Y) / residual(Y)):.3f}")

# %% [markdown]
# So no constant below $n$ works. A [finer proof](../beyond-local.md) shows that $n$ does: it is the
# **sharp** local constant, where the paper's grows like $8.5\,n^2$. For what comes next the size
# does not matter. What the paper needs is the exponent 1.
#
# ## From local to global
#
# The theorem speaks only of points near $\Gamma$. Walk away from one lift in a straight line, first
# to another lift and then to the zero matrix.

# %% tags=["hide-input"]
t = np.linspace(0, 1, 61)
ends = {"another lift": qt.lift([0, 1, 2]), "zero": 0 * vertex}
for ax, (name, end) in zip(panels(2, 2.8, sharey=True), ends.items(), strict=True):
    path = [(1 - s) * vertex + s * end for s in t]
    ax.plot(t, [float(d(Gamma)(Y)) for Y in path], label="distance to Γ")
    ax.plot(t, [float(residual(Y)) for Y in path], "--", label="residual")
    ax.axvspan(0, 0.1, color=GREY, alpha=0.15, linewidth=0)
    ax.set_xticks([0, 1], labels=["a lift", name])
ax.figure.axes[0].axvspan(0.9, 1, color=GREY, alpha=0.15, linewidth=0)
ax.legend(loc="upper center")
plt.show()

# %% [markdown]
# In the grey zones both curves go to zero, and it takes the theorem to keep their ratio bounded.
# Outside them there is nothing to fear. The residual is continuous, and by Lemma 3.1 it is not
# zero. So on any closed and bounded region that stays clear of $\Gamma$, the ratio has a largest
# value. Take the larger of that value and the local constant, and you have a bound on the whole
# region. This is Corollary 3.8.
#
# The argument is worth remembering: **a local bound, a residual that vanishes only on the set, and
# compactness give a global bound**. It does not tell you the constant.
#
# ## Exercise
#
# Drop $K$ from the residual, leaving $d_\Gamma \le \kappa\,(d_T + d_{\mathbb{L}} +
# d_{\mathcal{R}})$. Does that hold near $\Gamma$? Does it hold on every bounded set?
#
# <details><summary>Hint</summary>
#
# For the first question, probe. For the second, ask which ingredient of the compactness argument
# is lost, and look again at the impostors of lesson 2.
#
# </details>
#
# ### Solution

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
# Near Gamma the ratio stays at most n: the signs are settled by being near.
local = qt.probe(d(Gamma), d(T, L, R), near, radii=[1e-2, 1e-3, 1e-4], constant=1.01 * n)
print(local)
assert local.verdict == "holds"

# Far away, a permutation with one sign flipped has no residual, yet is not in
# Gamma. No constant and no exponent can repair that.
x = np.diag([1.0, 1.0, -1.0]).flatten(order="F")
signed = np.outer(x, x)
print(f"\nsigned permutation: distance {float(d(Gamma)(signed)):.2f}", end=", ")
print(f"residual {float(d(T, L, R)(signed)):.2f}")
assert d(T, L, R)(signed).upper < 1e-9 < 1 < d(Gamma)(signed).lower
