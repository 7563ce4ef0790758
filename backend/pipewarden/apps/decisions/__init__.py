"""What to do about one defect, and the comparisons of policies on simulated pipe."""
