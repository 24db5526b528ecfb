"""What compare, energy and inspect have in common."""
