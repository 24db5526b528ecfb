"""The evaluation of the paper's section 5: energy compaction and its spread."""
