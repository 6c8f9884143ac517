# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. How it breaks
#
# The proof of Theorem 3.6 is more delicate than it looks. Allow rank two in Proposition 3.4, or
# measure the distance on a factor of $Y$, and the exponent falls from 1 to $1/2$. Both failures
# have one cause, the parabola of lesson 1: **two vectors of length $t$ have an inner product of at
# most $t^2$.**
#
# ## Rank two
#
# A semidefinite matrix of rank two is a table of inner products, $Y_{ab} = \langle v_a, v_b
# \rangle$, of vectors in the plane. It is in $K$ when no two of them form an obtuse angle. Remark
# 3.5 of the paper takes two long vectors and two short ones, of length about $t$:
#
# $$\begin{gathered} v_1 = (-t, t), \quad v_2 = (1, 1), \\ v_3 = (t, 0), \quad v_4 = (0, 1),
# \end{gathered}$$
#
# $$Y = \begin{pmatrix} 2t^2 & 0 & -t^2 & t \\ 0 & 2 & t & 1 \\
# -t^2 & t & t^2 & 0 \\ t & 1 & 0 & 1 \end{pmatrix}.$$

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, GREY, ORANGE, heat_map, panels, slider
from scipy.optimize import least_squares

import qaptheory as qt
from qaptheory.geometry import Gamma, L, Nonnegative, T, penalty, rank_at_most, sample_near


def vectors(t):
    return np.array([[-t, 1, t, 0], [t, 1, 0, 1]])  # one vector in each column


# %% [markdown]
# The short ones, $v_1$ and $v_3$, are 135° apart. That is far from allowed, but they are short, so
# their inner product is only $-t^2$, and $Y$ is within about $t^2$ of a nonnegative matrix.
#
# To repair $Y$ *and keep rank two*, we must close that angle to 90° or shrink a short vector away.
# Either moves a vector by about $t$. Its inner products with the long vectors then change by about
# $t$ too. We can watch this by fitting the nearest table of vectors in the positive quadrant. (It
# is a local search, so it estimates the distance from above. The paper bounds it below.) The
# residual is that of lesson 3's first detour, $2 d_N + d_{\mathbb{S}_+ \cap \mathcal{R}_2}$, where
# $\mathcal{R}_2$ holds the matrices of rank at most two.


# %%
def repair(V):
    def misfit(entries):
        W = entries.reshape(V.shape)
        return (W.T @ W - V.T @ V).ravel()

    start = np.abs(V).ravel() + 0.01
    fit = least_squares(misfit, start, bounds=(0, np.inf), gtol=1e-15, xtol=1e-15)
    return np.linalg.norm(fit.fun)


rank_two = rank_at_most(2, psd=True)
residuals, distances = [], []
for t in np.geomspace(1e-1, 1e-3, 5):
    Y = vectors(t).T @ vectors(t)
    r = float(2 * Nonnegative.distance(Y) + rank_two.distance(Y))
    d = repair(vectors(t))
    print(f"t = {t:.4f}: residual {r / t**2:.3f} t², distance {d / t:.3f} t")
    residuals.append(r)
    distances.append(d)

# %% tags=["hide-input"]
plane, log_log = panels(2)
for a, v in enumerate(vectors(0.35).T, start=1):
    colour = ORANGE if a in (1, 3) else BLUE
    plane.annotate("", v, (0, 0), arrowprops={"color": colour, "width": 1, "headwidth": 7})
    plane.text(*v + 0.09 * v / np.hypot(*v), f"$v_{a}$", color=colour, ha="center", va="center")
arc = np.radians(np.linspace(0, 135))
plane.fill([0, *0.2 * np.cos(arc)], [0, *0.2 * np.sin(arc)], color=ORANGE, alpha=0.25)
plane.set(xlim=(-0.6, 1.2), ylim=(-0.15, 1.2), aspect=1, title="two short vectors, 135° apart")
plane.axis("off")
slope = np.polyfit(np.log(residuals), np.log(distances), 1)[0]
assert abs(slope - 1 / 2) < 0.02
log_log.loglog(residuals, distances, "o-", color=ORANGE, label=f"rank two: slope {slope:.2f}")
log_log.loglog(residuals, residuals, "--", color=GREY, label="slope 1")
log_log.set(xlabel="residual", ylabel="distance")
log_log.legend()
plt.show()

# %% [markdown]
# With rank one this cannot happen. The vectors lie on a line, so a short one that points the wrong
# way is also obtuse to a *long* one, and that shows in $Y$ at full size. (The paper asks
# which bounds survive at rank two. [Here are some answers](../beyond-rank-two.md).)
#
# ## The factor
#
# To avoid eigenvalue computations, a solver can work with a factor $V$ that has few rows, and set
# $Y = V^\top V$. Does the error bound carry over to $V$?
#
# We measure the failure to have rank one by the **penalty** $\operatorname{tr} Y - \|Y\|$. Here
# $\|Y\|$ is the **spectral norm**, which for a semidefinite matrix is its largest eigenvalue. The
# trace is the sum of all eigenvalues, so the penalty is the sum of all but the largest.
#
# For $n = 2$ there are two permutations, with vectors $x = (1, 0, 0, 1)$ and $z = (0, 1, 1, 0)$.
# Give each a row of the factor, with only a little of the second:
#
# $$V_\tau = \begin{pmatrix} \sqrt{1 - \tau/2}\; x^\top \\ \sqrt{\tau/2}\; z^\top \end{pmatrix},$$
#
# $$Y_\tau = \big(1 - \tfrac\tau2\big)\, xx^\top + \tfrac\tau2\, zz^\top.$$
#
# The eigenvalues of $Y_\tau = V_\tau^\top V_\tau$ are $2 - \tau$, $\tau$ and two zeros. So for
# $\tau \le 1$, its penalty is $\tau$.


# %%
def V(tau):
    big, small = np.sqrt(1 - tau / 2), np.sqrt(tau / 2)
    return np.array([[big, 0, 0, big], [0, small, small, 0]])


taus = np.geomspace(1, 1e-4, 13)
Ys = [V(tau).T @ V(tau) for tau in taus]
assert np.allclose([penalty(Y) for Y in Ys], taus)

Y_distances = [float(Gamma.distance(Y)) for Y in Ys]
# Among the factors of lifts, V(0) is a nearest one.
V_distances = [np.linalg.norm(V(tau) - V(0)) for tau in taus]


# %% tags=["hide-input"]
def draw(tau):
    k = list(taus).index(tau)
    figure = plt.figure(figsize=(8.4, 4.2))
    layout = [["V", "plot"], ["Y", "plot"]]
    axes = figure.subplot_mosaic(layout, height_ratios=[1, 2], width_ratios=[2, 3])
    heat_map(axes["V"], V(tau), "V", numbers=True)
    heat_map(axes["Y"], Ys[k], "Y = VᵀV", numbers=True)
    ax = axes["plot"]
    ax.loglog(taus, V_distances, color=ORANGE, label="V to an exact factor: slope 1/2")
    ax.loglog(taus, Y_distances, "--", color=BLUE, label="Y to Γ: slope 1")
    ax.plot([tau, tau], [Y_distances[k], V_distances[k]], "ko:")
    ax.set(xlabel="penalty τ", ylabel="distance")
    ax.set_title(f"V is {V_distances[k] / Y_distances[k]:.1f} times as far off as Y")
    ax.minorticks_off()
    ax.invert_xaxis()
    ax.legend(loc="lower left")


description = "The second row of V fades more slowly than its trace in Y"
slider(draw, taus, "τ = {:.2g}", description, start=10)

# %% [markdown]
# Look at the middle entries. Here $Y$ is a lift to three decimals, and the second row of $V$ is
# still plain to see. Slide to the right and the gap widens: $Y$ obeys a Lipschitz bound, and $V$
# only a square-root one.
#
# All is not lost. The *cost* depends on $V$ only through $Y$. So the paper does all its estimates
# on $Y$, and its results on penalties hold for the factored problem too (Theorem 4.3).
#
# ## Exercises
#
# ### 1. Warm-up
#
# From the $4 \times 4$ matrix above, work out the residual
# $2 d_N + d_{\mathbb{S}_+ \cap \mathcal{R}_2}$ by hand. Why does erasing the negative entries not
# count as a repair?
#
# <details><summary>Answer</summary>
#
# $Y$ is a table of inner products in the plane, so it is semidefinite with rank two, and the second
# term is 0. The nearest nonnegative matrix has zeros for the two entries $-t^2$, so
# $d_N = \sqrt2\, t^2$ and the residual is $2\sqrt2\, t^2 \approx 2.83\, t^2$, as printed above. But
# the matrix with those entries erased is no longer a table of vectors in the plane: its rank has
# gone up.
#
# </details>
#
# ### 2. Core
#
# Find the distance from $Y_\tau$ to $Y_0$, and from $V_\tau$ to $V_0$. A solver stops at a penalty
# of $10^{-6}$. How many digits of each are right?
#
# <details><summary>Hint</summary>
#
# The two lifts are $\sqrt8$ apart, by the first exercise of lesson 2.
#
# </details>
#
# <details><summary>Answer</summary>
#
# $Y_\tau - Y_0 = \tfrac\tau2 (zz^\top - xx^\top)$, which has norm $\sqrt2\,\tau$. The second row of
# $V_\tau$ has length $\sqrt\tau$, and the first has moved by only about $\tau$, so $V_\tau$ is
# about $\sqrt\tau$ from $V_0$. At $\tau = 10^{-6}$, $Y$ has six digits and $V$ has three. So read
# the answer off $Y$, or off the leading direction of $V$ alone, as the paper's solver does.
#
# </details>
#
# ### 3. Challenge
#
# Here is an argument. Near $\Gamma$ we may drop $K$ from the residual, by the last exercise of
# lesson 3. And the penalty measures the distance from rank one. Therefore, near $\Gamma$,
#
# $$d_\Gamma \le \kappa \,\big(d_T + d_{\mathbb{L}} +
# \bigl|\operatorname{tr} Y - \|Y\|\bigr|\big).$$
#
# Refute this with `qt.probe`, for $n = 3$ and a generous $\kappa = 1000$. Then find the flaw.
#
# <details><summary>Hint</summary>
#
# `sample_near(vertex, radius, rng, kind="tangent-TL")` moves inside $T \cap \mathbb{L}$, so that
# only the last term is left to resist. Look at the eigenvalues of the result's `witness`.
#
# </details>
#
# <details><summary>Answer</summary>
#
# The small eigenvalues of the witness have both signs, and cancel in the sum. So its penalty is
# nearly 0, though its rank is far from one. The penalty measures rank only on semidefinite
# matrices, and it was $K$ that ensured those. Either change to the residual is sound alone.
# Together they are not.
#
# </details>
#
# ### The answers, checked by the library

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
Y = vectors(0.01).T @ vectors(0.01)
erased_rank = np.linalg.matrix_rank(Nonnegative.project(Y))
print(f"1. rank {np.linalg.matrix_rank(Y)} before erasing, and {erased_rank} after")
assert np.isclose(float(Nonnegative.distance(Y)), 2**0.5 * 0.01**2)
assert erased_rank > 2

print(f"2. at τ = {taus[-1]:g}, Y is off by {Y_distances[-1]:.1e} and V by {V_distances[-1]:.1e}")
assert np.allclose(Y_distances, 2**0.5 * taus)
assert np.isclose(V_distances[-1], taus[-1] ** 0.5, rtol=1e-3)

vertex = qt.lift([1, 2, 0])
result = qt.probe(
    Gamma.distance,
    lambda Y: T.distance(Y) + L.distance(Y) + abs(penalty(Y)),
    lambda rng, radius: sample_near(vertex, radius, rng, kind="tangent-TL"),
    radii=[1e-3],
    constant=1000,
)
small = np.linalg.eigvalsh(result.witness)[:-1]
print(f"3. {result.verdict}; small eigenvalues, times 1000:", np.round(1000 * small, 2))
assert result.verdict == "violated"
assert small.min() < 0 < small.max()
