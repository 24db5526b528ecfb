"""The adapter of each of format 1's profiles."""

from hybridwebp.analysis.inspection.graph import GraphAdapter
from hybridwebp.analysis.inspection.paper import PaperAdapter
from hybridwebp.analysis.inspection.views import Adapter

ADAPTERS: dict[str, Adapter] = {"paper": PaperAdapter(), "graph": GraphAdapter()}
