# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. What an error bound is
#
# An algorithm is asked for a point that satisfies some equations. It stops when they hold to within
# $10^{-6}$. How far is it from a point that satisfies them exactly?
#
# One would like to answer "about $10^{-6}$". The honest answer is that it depends on the equations.
# Call the set of solutions $S$, and add up the violations into one number $r(z) \ge 0$, the
# **residual**, which is zero exactly on $S$. The residual is easy to compute. The distance to $S$
# is what we care about, and computing it is as hard as solving the problem. An **error bound** ties
# the second to the first:
#
# $$\operatorname{dist}(z, S) \le \kappa \, r(z)^{\gamma}.$$
#
# With exponent $\gamma = 1$ the bound is called **Lipschitz**; with $\gamma < 1$, **Hölder**. It is
# **local** if it holds near a solution, and **global** if it holds everywhere.
#
# ## Crossing and touching
#
# Here are two systems in the plane. Each has the origin as its only solution.
#
# - The line $y = 0$ and the line $y = x/2$, which *cross*.
# - The line $y = 0$ and the parabola $y = x^2$, which *touch*.

# %%
import matplotlib.pyplot as plt
import numpy as np
from course import BLUE, ORANGE, panels, slider

import qaptheory as qt


def crossing(z):
    return abs(z[1]) + abs(z[1] - z[0] / 2)


def touching(z):
    return abs(z[1]) + abs(z[1] - z[0] ** 2)


# %% [markdown]
# The picture shades every point that an algorithm with tolerance $\varepsilon$ would accept. The
# axes are in units of $\varepsilon$, so as you move the slider to the right, you tighten the
# tolerance and zoom in by the same factor.


# %% tags=["hide-input"]
def draw(tolerance):
    x, y = np.meshgrid(np.linspace(-12, 12, 481), np.linspace(-4, 4, 161))
    systems = [("crossing", crossing, x[0] / 2), ("touching", touching, tolerance * x[0] ** 2)]
    for ax, (name, residual, curve) in zip(panels(2, 2.6, sharey=True), systems, strict=True):
        scaled = residual((tolerance * x, tolerance * y)) / tolerance
        ax.contourf(x, y, scaled, levels=[0, 1], colors=ORANGE, alpha=0.45)
        ax.plot(x[0], 0 * x[0], x[0], curve, color=BLUE)
        ax.plot(0, 0, "ko", markersize=4)
        reach = np.hypot(x, y)[scaled <= 1 + 1e-9].max()
        ax.set(title=f"{name}: accepts points {reach:.1f} ε away", ylim=(-4, 4))
        ax.set(xlabel="x / ε", ylabel="y / ε")
        ax.label_outer()


tolerances = [1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01]
slider(draw, tolerances, "ε = {:g}", "The accepted region keeps its shape or stretches out")

# %% [markdown]
# On the left nothing changes. The accepted points stay within $\sqrt5\,\varepsilon$ of the
# solution, at every scale: a Lipschitz bound with $\kappa = \sqrt5$.
#
# On the right the parabola flattens onto the line, and the accepted region stretches along the gap
# between them. The point $(t, 0)$ is at distance $t$ but has residual only $t^2$. A residual of
# $10^{-6}$ allows an error of $10^{-3}$: half the digits are gone, and no constant $\kappa$ brings
# them back.
#
# ## Reading the exponent off a plot
#
# Take logarithms, and the bound becomes $\log \operatorname{dist} \le \log\kappa + \gamma \log r$.
# So on log-log axes all points lie under a straight line. Its slope is $\gamma$ and its height
# gives $\kappa$.
#
# `qt.probe` draws that plot. It takes the two sides of an inequality, and a sampler that gives a
# random point at a given radius. At each radius it samples, then searches for the point with the
# worst ratio of left to right.


# %%
def on_circle(rng, radius):
    angle = rng.uniform(0, 2 * np.pi)
    return radius * np.array([np.cos(angle), np.sin(angle)])


radii = np.geomspace(1e-1, 1e-4, 7)
crosses = qt.probe(np.linalg.norm, crossing, on_circle, radii=radii)
touches = qt.probe(np.linalg.norm, touching, on_circle, radii=radii)
print(crosses, touches, sep="\n\n")

# %% tags=["hide-input"]
results = {"crossing": crosses, "touching": touches}
for ax, (name, result) in zip(panels(2, sharex=True, sharey=True), results.items(), strict=True):
    result.plot(ax).set(title=name, xlabel="residual", ylabel="distance")
    ax.label_outer()
plt.show()

# %% tags=["remove-cell"]
assert abs(crosses.worst_ratio - 5**0.5) < 1e-2
assert abs(crosses.exponent - 1) < 0.02
assert abs(touches.exponent - 1 / 2) < 0.02

# %% [markdown]
# Look at the grey dots on the right. Nearly all random points follow slope 1, just as on the left,
# because the bad directions fill an ever thinner wedge. A typical sample makes the bound look
# Lipschitz. **An error bound is a statement about the worst point**, and that point has to
# be hunted for.
#
# This also says what a computer can do here. One bad point refutes a given constant. A search that
# finds none is evidence, and only a proof is more.
#
# ## Exercises
#
# ### 1. Warm-up
#
# Replace the slanted line by $y = ax$, with $a > 0$. What is the best constant $\kappa$? What
# happens as the two lines close up?
#
# <details><summary>Hint</summary>
#
# The points with residual at most 1 form a parallelogram. Which corner is farthest from the origin?
#
# </details>
#
# <details><summary>Answer</summary>
#
# The residual is $|y| + |y - ax|$. It is at most 1 on the parallelogram with corners $\pm(1/a, 0)$
# and $\pm(1/a, 1)$. Distance and residual both grow in proportion along any ray, so the best
# constant is the distance to the far corner: $\kappa = \sqrt{1 + 1/a^2}$. For $a = 1/2$ that is the
# $\sqrt5$ above. As $a \to 0$ it grows without limit. Touching is what is left of crossing when the
# angle has closed.
#
# </details>
#
# ### 2. Core
#
# Replace the parabola by the cubic $y = x^3$. This curve does pass from one side of the line to the
# other. Is the bound Lipschitz again? Predict the exponent, then measure it. How small must the
# residual be to guarantee an error of $10^{-3}$?
#
# <details><summary>Hint</summary>
#
# Walk along the line: what are the distance and the residual at $(t, 0)$? When you probe, keep the
# radii at $10^{-3}$ or above, since the wedge is now much thinner.
#
# </details>
#
# <details><summary>Answer</summary>
#
# At $(t, 0)$ the distance is $t$ and the residual is $t^3$, so the exponent is at most $1/3$. It is
# no less, because the residual $|y| + |y - x^3|$ is at least $|y|$ and at least $|x|^3$. An error
# of $10^{-3}$ therefore needs a residual of $10^{-9}$. What matters is not whether the curves
# change sides, but whether they meet at an angle.
#
# </details>
#
# ### 3. Challenge
#
# On the real line, take the equation $x/(1 + x^2) = 0$, with its absolute value as the residual. Is
# there a local Lipschitz bound? One on every interval $[-M, M]$? A global bound, with any exponent?
#
# <details><summary>Hint</summary>
#
# Write down the ratio of distance to residual.
#
# </details>
#
# <details><summary>Answer</summary>
#
# The only solution is 0, and the ratio is $1 + x^2$. So near 0 any constant above 1 works, and on
# $[-M, M]$ the best one is $1 + M^2$. As $x \to \infty$ the residual tends to 0 while the distance
# grows, so no constant and no exponent serve the whole line. A bound on every bounded set is weaker
# than a global one. Lesson 3 meets that difference again.
#
# </details>
#
# ### The answers, checked by the library


# %% tags=["hide-cell"] jupyter={"source_hidden": true}
def narrow(z):
    return abs(z[1]) + abs(z[1] - z[0] / 10)


def cubic(z):
    return abs(z[1]) + abs(z[1] - z[0] ** 3)


first = qt.probe(np.linalg.norm, narrow, on_circle, radii=[1e-1, 1e-2])
print(f"1. for a = 1/10, constant {first.worst_ratio:.3f}")
assert abs(first.worst_ratio - 101**0.5) < 1e-2

second = qt.probe(np.linalg.norm, cubic, on_circle, radii=np.geomspace(1e-1, 1e-3, 5))
print(f"2. exponent {second.exponent:.3f}")
assert abs(second.exponent - 1 / 3) < 0.02

x = np.array([0.01, 1, 100])
print("3. ratios at", x, "are", x / (x / (1 + x**2)))
