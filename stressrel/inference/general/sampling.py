"""Draws from a joint posterior, by importance sampling around its mode.

The proposal is Student's t in each standardised coordinate. Where its weights are too uneven, the
draws move to the posterior in stages: reweigh part of the way, resample, and take Metropolis steps.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stressrel.inference.general.posterior import JointPosterior
from stressrel.inference.posterior.draws import ParameterDraws
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.numerics import Array, count_at_most
from stressrel.numerics.special import stdtrit

DEGREES = 5
EVEN_ENOUGH = 0.4  # the effective share of the draws that a stage must keep
MAX_STAGES = 12
MAX_HALVINGS = 30  # of a stage
BEST_STEP = 2.38  # of a random walk on a normal in one dimension, in standard deviations
MOVES = (1.0, 0.4, 1.0, 0.4)  # the Metropolis steps of a stage, against the best for a normal
NEGLIGIBLE = 1e-4  # a weight, of the mean, below which a draw's R is not worth computing


@dataclass
class Particles:
    """Each array ends in a row for each member and a column for each draw."""

    steps: Array  # standard errors from the mode
    points: Array
    log_proposal: Array
    log_ratio: Array  # of the posterior to the proposal

    def arrays(self) -> list[Array]:
        return list(vars(self).values())


class ImportanceSampler:
    def __init__(self, posterior: JointPosterior, uniforms: Iterator[Uniforms]) -> None:
        self._posterior = posterior
        self._uniforms = [next(uniforms) for _ in posterior.space.unknowns]
        self._steps = stdtrit(DEGREES, self._uniforms[0].values)

    def __call__(self, chosen: slice) -> ParameterDraws:
        members = np.arange(chosen.start, chosen.stop)
        particles = self._at(self._steps[[each.ranks(chosen) for each in self._uniforms]], members)
        weights = np.full(particles.log_ratio.shape, np.nan)
        temperature = np.zeros(
            len(members)
        )  # the share of the way to the posterior that each has come
        active = np.flatnonzero((particles.log_ratio > -np.inf).any(axis=1))
        # The shifts are random, so they also seed the moves, and any turn can be repeated alone.
        rng = np.random.default_rng([each.shifts[chosen].tolist() for each in self._uniforms])
        for _ in range(MAX_STAGES):
            rise, weights[active] = _reweigh(particles.log_ratio[active], 1 - temperature[active])
            temperature[active] += rise
            if (active := active[temperature[active] < 1 - 1e-9]).size == 0:
                break
            part = Particles(*(each[..., active, :] for each in particles.arrays()))
            part = self._move(
                _resample(part, weights[active]), temperature[active], members[active], rng
            )
            for whole, new in zip(particles.arrays(), part.arrays(), strict=True):
                whole[..., active, :] = new
        weights[active] = np.nan

        kept = weights > NEGLIGIBLE
        points = np.where(kept, particles.points, np.nan).reshape(len(self._uniforms), -1)
        sides = self._posterior.space.distributions(points, np.repeat(members, weights.shape[1]))
        return ParameterDraws(sides, weights * kept)

    def _at(self, steps: Array, members: Array) -> Particles:
        mode, each = self._posterior.mode, np.repeat(members, steps.shape[-1])
        points = mode.point(steps.reshape(len(steps), -1), each)
        log_density = self._posterior.log_density(points, each)
        log_density = (log_density + mode.reparameterisation.log_jacobian(points, each)).reshape(
            steps.shape[1:]
        )
        log_proposal = -(DEGREES + 1) / 2 * np.log1p(steps**2 / DEGREES).sum(axis=0)
        log_ratio = np.where(log_density < np.inf, log_density - log_proposal, -np.inf)
        return Particles(steps, points.reshape(steps.shape), log_proposal, log_ratio)

    def _move(
        self, particles: Particles, temperature: Array, members: Array, rng: np.random.Generator
    ) -> Particles:
        """Each draw proposes to move by a multiple of the difference between two others."""
        count, draws = len(particles.steps), particles.steps.shape[-1]
        for size in MOVES:
            first, second = (particles.steps[..., rng.permutation(draws)] for _ in range(2))
            move = size * BEST_STEP / np.sqrt(2 * count) * (first - second)
            proposed = self._at(particles.steps + move, members)
            gain = proposed.log_proposal - particles.log_proposal
            gain += temperature[:, None] * (proposed.log_ratio - particles.log_ratio)
            accepted = gain > -rng.standard_exponential(gain.shape)
            pairs = zip(proposed.arrays(), particles.arrays(), strict=True)
            particles = Particles(*(np.where(accepted, new, old) for new, old in pairs))
        return particles


def _reweigh(log_ratio: Array, remaining: Array) -> tuple[Array, Array]:
    """The longest of the steps remaining/2^i that leaves the weights even enough, and those."""
    rise, log_ratio = remaining.copy(), log_ratio - log_ratio.max(axis=1, keepdims=True)
    possible = (log_ratio > -np.inf).mean(axis=1)
    for _ in range(MAX_HALVINGS):
        weights = np.exp(rise[:, None] * log_ratio)
        weights /= weights.mean(axis=1, keepdims=True)
        if not (uneven := 1 / (weights**2).mean(axis=1) < EVEN_ENOUGH * possible).any():
            break
        rise[uneven] /= 2
    return rise, weights


def _resample(particles: Particles, weights: Array) -> Particles:
    """Systematically: a draw of weight 3 gets three copies."""
    marks = np.arange(weights.shape[1])[:, None] + 0.5
    chosen = np.minimum(count_at_most(np.cumsum(weights.T, axis=0), marks).T, len(marks) - 1)
    rows = np.arange(len(weights))[:, None]
    return Particles(*(each[..., rows, chosen] for each in particles.arrays()))
