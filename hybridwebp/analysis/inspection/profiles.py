"""Each profile's adapter."""

from hybridwebp.analysis.inspection.graph import GraphAdapter
from hybridwebp.analysis.inspection.paper import PaperAdapter
from hybridwebp.analysis.inspection.views import Adapter

ADAPTERS: dict[str, Adapter] = {"paper": PaperAdapter(), "graph": GraphAdapter()}
