"""Engines: the functions that turn a macroblock's decoded neighbours into its transform.

The names here are for people who write their own engine, or study the learned graphs.
"""

from hybridwebp.engine.learner import LearnedGraph, learn_graph
from hybridwebp.engine.models import model_basis
from hybridwebp.engine.neighbours import Neighbours

__all__ = ["LearnedGraph", "Neighbours", "learn_graph", "model_basis"]
