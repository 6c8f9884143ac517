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
# $$d_\Gamma \le \kappa \, (d_T + d_{\mathbb{L}} + 4 d_K + d_{\mathcal{R}}),$$
#
# with a constant $\kappa$ that depends on $n$ alone. Four sets at once are too many. The proof
# takes one out of the intersection at each step, and pays a factor for it. Each step answers the
# same question: *if a matrix breaks one rule a little, can it be repaired by moving a little?*
#
# ## Proposition 3.2 removes T
#
# Near $\Gamma$,
#
# $$d_\Gamma \le c_1 (d_T + d_{\mathbb{L} \cap K \cap \mathcal{R}})$$
#
# with $c_1 = 1 + \sqrt{4n^2 + n}$. A point of
# $\mathbb{L} \cap K \cap \mathcal{R}$ near a lift is $xx^\top$, where $x$ has its zeros in the
# right places. Only the sizes of its $n$ other entries can be wrong, and the repair is to set each
# to 1.

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, GREY, ORANGE, heat_map, panels

import qaptheory as qt
from qaptheory.geometry import KR, LKR, Gamma, K, L, Nonnegative, R, T, sample_near

# %% tags=["hide-input"]
left, right = panels(2, 3, width_ratios=[2, 3])
sizes = np.array([0.8, 1.15, 0.9])
heat_map(left, np.eye(3)[[1, 2, 0]] * sizes, "x as a table: right cells, wrong sizes", numbers=True)
left.set(xlabel="site", ylabel="machine")
s = np.linspace(0.6, 1.3, 141)
right.plot(s, abs(s**2 - 1), color=BLUE, label="T sees |s² − 1|")
right.plot(s, abs(s - 1), "--", color=ORANGE, label="the repair moves by |s − 1|")
right.vlines(sizes, abs(sizes - 1), abs(sizes**2 - 1), color=GREY, linewidth=3, alpha=0.4)
right.set(xlabel="size s of an entry", ylim=(0, 0.9))
right.legend(loc="upper center")
plt.show()

# %% [markdown]
# An entry of size $s$ is alone in its column, so the trace of its block is $s^2$, where $T$
# wants 1. On the right, what $T$ sees is always more than what the repair needs, since
# $|s^2 - 1| = (s + 1)\,|s - 1|$. No error can hide from $T$.
#
# ## Proposition 3.3 removes 𝕃
#
# Near $\Gamma$,
#
# $$d_{\mathbb{L} \cap K \cap \mathcal{R}} \le c_2 (d_{\mathbb{L}} + d_{K \cap \mathcal{R}})$$
#
# with $c_2 = 1 + 3\sqrt2\, n$. A point of $K \cap \mathcal{R}$ is $xx^\top$
# with $x \ge 0$, and may have stray entries: a little of a machine on a second site. For two cells
# $a$ and $b$ of one machine, $\mathbb{L}$ asks that $x_a x_b = 0$. That is quadratic, like the
# parabola of lesson 1, so this is where touching could have happened.

# %% tags=["hide-input"]
ax = panels(1, 3.4)
tolerance = 0.04
s = np.linspace(1e-3, 1.2, 600)
ax.fill_between(s, tolerance / s, color=ORANGE, alpha=0.35, label="accepted: $x_a x_b ≤ ε$")
ax.plot([1.2, 0, 0], [0, 0, 0.55], color=BLUE, linewidth=3, label="exact: $x_a x_b = 0$")
ax.plot(1, 0, "ko", markersize=8, clip_on=False, zorder=3)
for place, text, where in [
    (tolerance**0.5, "both small: off by √ε", (0.26, 0.3)),
    (1, "at a lift: off by only ε", (0.8, 0.17)),
]:
    ax.vlines(place, 0, tolerance / place, color="black", linewidth=2)
    ax.annotate(text, (place, tolerance / place), where, arrowprops={"arrowstyle": "-"})
ax.set(xlim=(-0.01, 1.2), ylim=(-0.01, 0.55), aspect=1, xlabel="$x_a$", ylabel="$x_b$")
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# The orange band holds the points that break the rule by at most $\varepsilon$. In the corner it is
# fat: both entries can be $\sqrt\varepsilon$. But near a lift we are never in the corner. Each
# machine has one entry near 1, and there the band is only $\varepsilon$ thick. A stray entry shows
# in $Y$ at full size, so $d_{\mathbb{L}}$ pays for erasing it.
#
# ## Proposition 3.4 removes K
#
# This one is an equality, and holds far from $\Gamma$ too. If $Y$ has no negative entry, then
#
# $$d_{K \cap \mathcal{R}} = d_{\mathbb{S}_+ \cap \mathcal{R}} = d_{\mathcal{R}},$$
#
# where $\mathbb{S}_+$ is the set of semidefinite matrices. The nearest matrix of rank one is
# $\lambda uu^\top$, where the unit vector $u$ makes $|u^\top Y u|$ largest and
# $\lambda = u^\top Y u$. The picture draws $u^\top Y u$ in each direction $u$, for two $2 \times 2$
# matrices.

# %% tags=["hide-input"]
angles = np.linspace(0, 2 * np.pi, 241)
directions = np.array([np.cos(angles), np.sin(angles)])
for ax, (entry, title) in zip(
    panels(2, 3.2), [(0.7, "no negative entry"), (-0.7, "a negative entry")], strict=True
):
    M = np.array([[1.2, entry], [entry, 0.8]])
    ax.fill([0, 1.9, 1.9, 0], [0, 0, 1.9, 1.9], color=GREY, alpha=0.15, linewidth=0)
    ax.text(1.8, 1.8, "u ≥ 0", ha="right", va="top", color=GREY)
    ax.plot(*directions * np.sum(directions * (M @ directions), axis=0), color=BLUE)
    values, vectors = np.linalg.eigh(M)
    tip = values[1] * vectors[:, 1]
    ax.annotate("", tip, -tip, arrowprops={"arrowstyle": "<|-|>", "color": ORANGE, "lw": 2})
    ax.set(xlim=(-1.9, 1.9), ylim=(-1.5, 1.9), aspect=1, title=title)
    ax.axis("off")
plt.show()

# %% [markdown]
# With no negative entry in $Y$, making the entries of $u$ positive can only raise $u^\top Y u$. So
# the best direction (orange) runs through the grey quadrant, and $\lambda uu^\top$ is in $K$ for
# free. This is the theorem of Perron and Frobenius. On the right, a negative entry turns the best
# direction out of the quadrant.
#
# ### Where the 4 comes from
#
# A matrix near $\Gamma$ may have small negative entries, so the proposition does not apply to it at
# once. We go by a detour, and **a detour is paid for twice**: once to get there, and once more
# because the distance that remains may have grown by as much.
#
# - Erase the negative entries. That moves $Y$ by its distance $d_N$ to the nonnegative matrices,
#   and gives $d_{K \cap \mathcal{R}} \le 2 d_N + d_{\mathbb{S}_+ \cap \mathcal{R}}$.
# - Erase the negative eigenvalues. In the same way,
#   $d_{\mathbb{S}_+ \cap \mathcal{R}} \le 2 d_{\mathbb{S}_+} + d_{\mathcal{R}}$.
#
# $K$ lies inside both of those sets, so each detour is at most $d_K$. Two detours, each paid twice:
#
# $$d_{K \cap \mathcal{R}} \le 4 d_K + d_{\mathcal{R}}.$$
#
# Put this into Proposition 3.3, and that into Proposition 3.2. You have the theorem, with
# $\kappa = c_1 c_2$.
#
# ## Trying each step
#
# Let us probe the steps for $n = 3$. A distance here is an interval that contains the true value,
# because some of these sets have no formula for it. `probe` does its arithmetic on the intervals.

# %%
n = 3
vertex = qt.lift([1, 2, 0])
c1, c2 = 1 + np.sqrt(4 * n**2 + n), 1 + 3 * np.sqrt(2) * n


def d(*sets):
    """The sum of the distances to these sets. Accuracy 1 is the cheapest."""
    return lambda Y: sum(S.distance(Y, accuracy=1) for S in sets)


def near(rng, radius):
    return sample_near(vertex, radius, rng)


def nonnegative(rng, radius):
    return Nonnegative.project(near(rng, radius))


def residual(Y):
    return d(T, L, R)(Y) + 4 * d(K)(Y)


steps = {
    "Proposition 3.2": (d(Gamma), d(T, LKR), near, c1),
    "Proposition 3.3": (d(LKR), d(L, KR), near, c2),
    "Proposition 3.4": (d(KR), d(R), nonnegative, 1),
    "Theorem 3.6": (d(Gamma), residual, near, c1 * c2),
}
found = {}
for name, (left, right, sampler, proved) in steps.items():
    found[name] = qt.probe(left, right, sampler, radii=[1e-2, 1e-4], effort=0.6).worst_ratio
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
# ## Exercises
#
# ### 1. Warm-up
#
# A solver for $n = 30$ stops near $\Gamma$ with a residual of $10^{-6}$. How far from a lift can it
# be, by the paper's constant? By the sharp one? Does the difference matter for reading off the
# permutation?
#
# <details><summary>Answer</summary>
#
# For $n = 30$, $c_1 \approx 61.2$ and $c_2 \approx 128.3$, so $\kappa \approx 7857$ and the
# distance is at most $0.008$. The sharp constant gives $0.00003$. Either way no entry is off by as
# much as $1/2$, so rounding the entries gives the lift. With exponent $1/2$ and the paper's
# constant, the guarantee would have been $7.9$, which says nothing.
#
# </details>
#
# ### 2. Core
#
# Proposition 3.4 assumes that $Y$ has no negative entry. Find a matrix of rank one that breaks its
# conclusion. Does the same matrix break $d_{K \cap \mathcal{R}} \le 4 d_K + d_{\mathcal{R}}$?
#
# <details><summary>Hint</summary>
#
# Turn a lift upside down.
#
# </details>
#
# <details><summary>Answer</summary>
#
# Take $Y = -xx^\top$, the negative of a lift. It has rank one, so $d_{\mathcal{R}} = 0$. Its inner
# product with any matrix of $K$ is at most 0, so the nearest point of $K$, and of
# $K \cap \mathcal{R}$, is the zero matrix, at distance $n$. The equality fails. The inequality
# reads $n \le 4n$, and survives: the term $4 d_K$ is the price of dropping the hypothesis.
#
# </details>
#
# ### 3. Challenge
#
# Drop $K$ from the residual, leaving $d_\Gamma \le \kappa\,(d_T + d_{\mathbb{L}} +
# d_{\mathcal{R}})$. Does that hold near $\Gamma$? Does it hold on every bounded set?
#
# <details><summary>Hint</summary>
#
# For the first question, probe. For the second, ask which ingredient of the compactness argument is
# lost, and look again at the impostors of lesson 2.
#
# </details>
#
# <details><summary>Answer</summary>
#
# Near $\Gamma$ it holds. A matrix of rank one near a lift is $xx^\top$ with $n$ entries near 1, so
# their signs are settled by being near, and $\mathbb{L}$ erases the strays whatever their signs. On
# bounded sets it fails. Flip the sign of one 1 in $x$: the new $xx^\top$ is in $T$, $\mathbb{L}$
# and $\mathcal{R}$, but not in $\Gamma$. The residual no longer vanishes only on the set, and no
# constant or exponent can repair that.
#
# </details>
#
# ### The answers, checked by the library

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
kappa = (1 + np.sqrt(4 * 30**2 + 30)) * (1 + 3 * np.sqrt(2) * 30)
print(f"1. kappa = {kappa:.0f}")
assert round(kappa) == 7857

to_KR, to_K, to_R = (float(S.distance(-vertex)) for S in (KR, K, R))
print(f"2. distances to K ∩ R, K and R: {to_KR:.2f}, {to_K:.2f}, {to_R:.2f}")
assert np.allclose([to_KR, to_K, to_R], [n, n, 0], atol=1e-4)

local = qt.probe(d(Gamma), d(T, L, R), near, radii=[1e-2, 1e-3, 1e-4])
x = np.diag([1.0, 1.0, -1.0]).flatten(order="F")
signed = np.outer(x, x)
print(f"3. near Γ, the worst ratio found is {local.worst_ratio:.2f}")
print(f"   with a sign flipped, the distance is {float(d(Gamma)(signed)):.2f}")
assert local.worst_ratio <= 1.01 * n
assert d(T, L, R)(signed).upper < 1e-9 < 1 < d(Gamma)(signed).lower
