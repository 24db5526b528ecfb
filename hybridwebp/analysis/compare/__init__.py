"""Rate-distortion sweeps. Measuring yields a Results, and the report is drawn from it alone."""
