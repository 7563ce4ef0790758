"""Small POMDPs, and their exact values by expanding every history."""

import numpy as np

from pipewarden.engine.pomdp import Pomdp


def tiger(penalty=100):
    """Kaelbling, Littman and Cassandra (1998). With their penalty its value is 19.371."""
    anew = np.full((2, 2), 0.5)
    return Pomdp(
        transitions=[np.eye(2), anew, anew],
        observations=[[(0.85, 0.15), (0.15, 0.85)], anew, anew],
        rewards=[(-1, -1), (-penalty, 10), (10, -penalty)],
        discount=0.95,
        start=(0.5, 0.5),
    )


def random_pomdp(seed, states=3, actions=2, observations=2, discount=0.3):
    random = np.random.default_rng(seed)
    return Pomdp(
        transitions=random.dirichlet(np.full(states, 0.4), (actions, states)),
        observations=random.dirichlet(np.full(observations, 0.5), (actions, states)),
        rewards=random.uniform(-1, 1, (actions, states)),
        discount=discount,
        start=random.dirichlet(np.ones(states)),
    )


def exact_value(model, belief, steps):
    moves = np.array([each.toarray() for each in model.transitions])

    def values(beliefs, left):
        gains = beliefs @ model.rewards.T
        if left > 1:
            after = np.einsum("ns,ast,ato->naot", beliefs, moves, model.observations)
            gains += model.discount * values(after.reshape(-1, len(belief)), left - 1).reshape(
                after.shape[:3]
            ).sum(axis=2)
        return gains.max(axis=1)

    return values(np.array([belief]), steps)[0]
