"""Partially observable Markov decision processes: bounds, belief grids, online search, and comparisons."""

from pipewarden.engine.pomdp._bounds import Solver
from pipewarden.engine.pomdp._grid import belief_grid, solve_on_grid
from pipewarden.engine.pomdp._group import GroupPlan, solve_group
from pipewarden.engine.pomdp._model import Pomdp
from pipewarden.engine.pomdp._play import Agent, BeliefAgent, ReactiveAgent, Returns, SearchAgent, play
from pipewarden.engine.pomdp._simulator import Simulator, simulator_of

__all__ = [
    "Agent",
    "BeliefAgent",
    "GroupPlan",
    "Pomdp",
    "ReactiveAgent",
    "Returns",
    "SearchAgent",
    "Simulator",
    "Solver",
    "belief_grid",
    "play",
    "simulator_of",
    "solve_group",
    "solve_on_grid",
]
