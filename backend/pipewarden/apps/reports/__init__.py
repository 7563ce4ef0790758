"""What leaves the product: the integrity report, geodata and metrics."""
