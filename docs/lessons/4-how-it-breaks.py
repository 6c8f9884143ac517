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
# 3.5 of the paper takes two long vectors and two short ones, of length about $t$.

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
# is a local search, so it estimates the distance from above. The paper bounds it below.)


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
# Mix the two permutations of $n = 2$, with a little of the second. We measure the failure to have
# rank one by the **penalty** $\operatorname{tr} Y - \|Y\|$, the sum of all eigenvalues but the
# largest. For the factor $V_\tau$ below and $\tau \le 1$, it equals $\tau$.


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


slider(draw, taus, "τ = {:.2g}", "The second row of V fades more slowly than its trace in Y")

# %% [markdown]
# Shrink $\tau$ and watch the middle entries. When $Y$ is a lift to three decimals, the second row
# of $V$ is still there. $Y$ obeys a Lipschitz bound, and $V$ only a square-root one.
#
# All is not lost. The *cost* depends on $V$ only through $Y$. So the paper does all its estimates
# on $Y$, and its results on penalties hold for the factored problem too (Theorem 4.3).
#
# ## Exercise
#
# Here is an argument. Near $\Gamma$ we may drop $K$ from the residual, by the exercise of lesson 3.
# And the penalty measures the distance from rank one. Therefore, near $\Gamma$,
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
# ### Solution

# %% tags=["hide-cell"] jupyter={"source_hidden": true}
vertex = qt.lift([1, 2, 0])
result = qt.probe(
    Gamma.distance,
    lambda Y: T.distance(Y) + L.distance(Y) + abs(penalty(Y)),
    lambda rng, radius: sample_near(vertex, radius, rng, kind="tangent-TL"),
    radii=[1e-3],
    constant=1000,
)
assert result.verdict == "violated"

# The small eigenvalues have both signs, and cancel in the sum. The penalty
# measures rank only on semidefinite matrices, and it was K that ensured those.
# Either change to the residual is sound alone. Together they are not.
small = np.linalg.eigvalsh(result.witness)[:-1]
print(f"verdict: {result.verdict}, with a ratio of {result.worst_ratio:.1e}")
print("small eigenvalues, times 1000:", np.round(1000 * small, 2))
assert small.min() < 0 < small.max()
