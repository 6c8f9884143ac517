# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. From error bound to exact penalty
#
# We want to minimise a cost $f$ over $\Gamma$, the rank-one points of a convex set $\Sigma$ such as
# $T \cap \mathbb{L} \cap K$. The rank condition is the hard one, so let us turn it into a fine:
#
# $$\min_{Y \in \Sigma} \; f(Y) + \rho \, \tau(Y), \qquad \tau(Y) = \operatorname{tr} Y - \|Y\|.$$
#
# As in lesson 4, $\|Y\|$ is the spectral norm, the largest eigenvalue. So the penalty $\tau$ is the
# sum of all the other eigenvalues, and on $\Sigma$ it is zero just at rank one. One might expect to
# need $\rho \to \infty$. The point of this lesson is that **a finite $\rho$ is enough**, and that
# the reason is the exponent 1 of the error bound.
#
# ## The argument
#
# On $\Sigma$, all that is left of the residual of lesson 3 is the distance to rank one, which is at
# most $\tau$. So the global bound reads $\operatorname{dist}(Y, \Gamma) \le \kappa' \tau(Y)$.
#
# Suppose that $f$ changes by at most $\ell$ per unit of distance, and let $f^*$ be its least value
# on $\Gamma$. Compare any $Y$ with its nearest lift:
#
# $$f(Y) \;\ge\; f^* - \ell \operatorname{dist}(Y, \Gamma) \;\ge\; f^* - \ell \kappa' \tau(Y).$$
#
# So cheating gains at most $\ell\kappa'\tau$, and is fined $\rho\tau$. Once $\rho > \ell\kappa'$ it
# never pays, and the penalty problem has exactly the minimisers of the QAP. Such a penalty is
# called **exact**. This is Theorem 4.2.
#
# ## The paper's word for it: calmness
#
# Loosen the rank condition from $\tau(Y) = 0$ to $\tau(Y) = t$, and the set of points that satisfy
# it moves away from $\Gamma$. The set is **calm** if, near each lift, it moves by at most a
# constant times $t$: it does not jump. That is the local error bound, said of sets.
#
# The problem is **partially calm** if, near each local minimiser, loosening the condition by $t$
# lowers the cost by at most a constant times $t$. ("Partially", as only this one condition is
# loosened.) That is the inequality above, said locally. So the chain is: error bound, calm set,
# partially calm problem, exact penalty. Earlier work had to assume the calmness. The paper proves
# it.
#
# ## A problem small enough to see
#
# Take two machines and two sites, with no flows, and a cost $C_{ij}$ for putting machine $i$ on
# site $j$. Machine 0 is the cheaper one on both sites, so there is a temptation to use it twice:
#
# $$C = \begin{pmatrix} 0 & 1 \\ 3 & 2 \end{pmatrix}.$$
#
# Let $a$ and $b$ be the shares of sites 0 and 1 that machine 0 takes. Then the diagonal of $Y$ is
# $(a, 1 - a, b, 1 - b)$. Among the matrices of $T \cap \mathbb{L} \cap K$ with that diagonal, the
# least penalty is that of $Y = V^\top V$ with
#
# $$V = \begin{pmatrix} \sqrt a & 0 & 0 & \sqrt{1-b} \\
# 0 & \sqrt{1-a} & \sqrt b & 0 \end{pmatrix}.$$
#
# Its two rows are orthogonal, so their squared lengths $1 \pm (a - b)$ are the eigenvalues of $Y$
# that are not zero. The whole problem now fits in the square $0 \le a, b \le 1$:
#
# $$f = 5 - 3a - b, \qquad \tau = 1 - |a - b|.$$

# %%
import numpy as np
from course import BLUE, GREY, ORANGE, panels, slider

import qaptheory as qt
from qaptheory.geometry import TLK, Gamma, exact_penalty_threshold, penalty

C = np.array([[0, 1], [3, 2]])
instance = qt.Instance(np.zeros((2, 2)), np.zeros((2, 2)), C)
G = np.diag(C.flatten(order="F"))


def Y(a, b):
    V = np.sqrt([[a, 0, 0, 1 - b], [0, 1 - a, b, 0]])
    return V.T @ V


shares = np.linspace(0, 1, 81)
points = [Y(a, b) for b in shares for a in shares]
cost = np.array([np.vdot(G, point) for point in points])
tau = np.array([penalty(point) for point in points])
a, b = (share.ravel() for share in np.meshgrid(shares, shares))
assert np.allclose([cost, tau], [5 - 3 * a - b, 1 - abs(a - b)])

for a, b in [(1, 0), (0, 1), (1, 1)]:
    corner = Y(a, b)
    assert TLK.contains(corner)
    print(f"a = {a}, b = {b}: cost {np.vdot(G, corner):g}, penalty {penalty(corner):g}")

# %% [markdown]
# The first two corners are the permutations, and the optimum is 2. The third is the cheat: it saves
# 1 and has penalty 1. We now minimise over the square, with the fine $\rho\tau$ and, to compare,
# with the smoother fine $\rho\tau^2$. Dark is low, and the dot is the minimiser.


# %%
def minimiser(rho, power):
    return np.argmin(cost + rho * tau**power)


def error(rho, power):
    return float(Gamma.distance(points[minimiser(rho, power)]))


# %% tags=["hide-input"]
rhos = np.linspace(0.01, 5, 125)
fines = {1: ("ρτ", BLUE, "-"), 2: ("ρτ²", ORANGE, "--")}
errors = {power: [error(rho, power) for rho in rhos] for power in fines}
assert error(0.99, 1) > 1 > 1e-9 > error(1.01, 1)
assert min(errors[2]) > 0.1


def draw(rho):
    *squares, curves = panels(3, 3.1)
    for ax, (power, (name, colour, line)) in zip(squares, fines.items(), strict=True):
        values = (cost + rho * tau**power).reshape(len(shares), -1)
        ax.contourf(shares, shares, values, levels=14, cmap="bone", alpha=0.75)
        ax.plot([1, 0], [0, 1], "ks", markersize=13, markerfacecolor="white", clip_on=False)
        b, a = shares[list(divmod(minimiser(rho, power), len(shares)))]
        ax.plot(a, b, "o", color=colour, markersize=10, markeredgecolor="white", clip_on=False)
        ax.set(title=f"cost + {name}", xlabel="a", ylabel="b", xticks=[0, 1], yticks=[0, 1])
        ax.set(aspect=1, xlim=(-0.06, 1.06), ylim=(-0.06, 1.06), frame_on=False)
        curves.plot(rhos, errors[power], line, color=colour, label=name)
        curves.plot(rho, error(rho, power), "o", color=colour)
    curves.axvline(rho, color=GREY, linewidth=0.7)
    curves.set(xlabel="ρ", title="minimiser's distance to Γ", xlim=(-0.2, 5.2))
    curves.legend(loc="upper right")


stops = [0, 0.25, 0.5, 0.75, 0.95, 1.05, 1.25, 1.5, 2, 3, 4, 5]
slider(draw, stops, "ρ = {:g}", "One minimiser jumps onto a permutation, the other creeps to it")

# %% [markdown]
# The white squares are the two permutations. As $\rho$ passes 1, the blue minimiser **jumps** onto
# the better one and stays there. The orange one creeps toward it, at $b = 1/(2\rho)$, and never
# arrives. A small cheat $b$ gains $b$ and is fined only $\rho b^2$, so some cheating always pays.
#
# Squaring the penalty turned the Lipschitz bound into $\operatorname{dist} \le \kappa'
# \sqrt{\tau^2}$, a Hölder bound with exponent $1/2$. A gain of order
# $\sqrt{r}$ outruns a fine $\rho r$ for small $r$, whatever $\rho$ is. That is why the paper
# works so hard for exponent 1.
#
# ## How large is large enough?
#
# The paper shows that a threshold exists. The library computes one that provably suffices, from an
# explicit $\kappa'$ ([proof](../beyond-global.md)).

# %%
print(f"proved to suffice: rho > {exact_penalty_threshold(instance, base=TLK):.1f}")

# %% [markdown]
# The true threshold here is 1, so the guarantee is safe but generous. Nor has the problem become
# easy. The fine is concave, and for large $\rho$ *every* permutation is a local minimum: see the
# second dark corner appear as you slide to the right. Lesson 6 deals with that.
#
# ## Exercises
#
# ### 1. Warm-up
#
# What is the threshold if every entry of $C$ is multiplied by 10? If 7 is added to every entry?
#
# <details><summary>Answer</summary>
#
# Multiplying makes every saving ten times as large and leaves the penalty alone, so the threshold
# is 10. Adding 7 adds $7 \operatorname{tr} Y = 14$ to the cost of every point, so the threshold
# stays 1. The threshold has the units of the cost, and depends only on differences. That is why a
# solver scales the cost before it chooses $\rho$.
#
# </details>
#
# ### 2. Core
#
# The corner $(a, b) = (0, 1)$ is the worse permutation, with cost 4. From which $\rho$ on is it a
# local minimiser of $f + \rho\tau$, and so a trap?
#
# <details><summary>Hint</summary>
#
# Near that corner, write everything in the small numbers $a$ and $c = 1 - b$.
#
# </details>
#
# <details><summary>Answer</summary>
#
# There $f = 4 - 3a + c$ and $\tau = a + c$, so $f + \rho\tau = 4 + (\rho - 3)\,a + (\rho + 1)\,c$.
# Both slopes are positive once $\rho > 3$. So for $1 < \rho < 3$ the penalty is exact and this trap
# is not yet there. A fine that is larger than it need be does harm.
#
# </details>
#
# ### 3. Challenge
#
# The paper's solver uses the Frobenius norm in the penalty,
# $\tau_F = \operatorname{tr} Y - \|Y\|_F$, because it is smooth. Is that penalty exact on our
# square too, and above which $\rho$?
#
# <details><summary>Hint</summary>
#
# A point beats the optimum as long as $\rho$ is below its saving divided by its penalty. The
# eigenvalues are $2 - \tau$ and $\tau$.
#
# </details>
#
# <details><summary>Answer</summary>
#
# We have $\tau_F = 2 - \sqrt{(2 - \tau)^2 + \tau^2}$. This is concave in $\tau$, and runs from 0 to
# $2 - \sqrt2$ as $\tau$ runs from 0 to 1. So $\tau_F \ge (2 - \sqrt2)\,\tau$: smooth is not the
# same as flat. No point saves more than $\tau$, so every $\rho$ above
# $1/(2 - \sqrt2) \approx 1.707$ is exact. The corner $a = b = 1$ saves 1 and has
# $\tau_F = 2 - \sqrt2$, so no smaller $\rho$ is.
#
# </details>
#
# ### The answers, checked by the library


# %% tags=["hide-cell"] jupyter={"source_hidden": true}
def threshold(cost, fine):
    cheats = fine > 1e-9
    return np.max((cost[~cheats].min() - cost[cheats]) / fine[cheats])


scaled, shifted = threshold(10 * cost, tau), threshold(cost + 14, tau)
print(f"1. thresholds {scaled:.3f} and {shifted:.3f}")
assert np.allclose([scaled, shifted], [10, 1])

step = Y(0.01, 1)
slope = (4 - np.vdot(G, step)) / penalty(step)
print(f"2. a small step from the worse corner pays while ρ < {slope:.3f}")
assert np.isclose(slope, 3)

smooth = threshold(cost, np.array([penalty(point, "frobenius") for point in points]))
print(f"3. exact for ρ > {smooth:.3f}")
assert np.isclose(smooth, 1 / (2 - np.sqrt(2)))
