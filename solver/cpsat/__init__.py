"""The paper's chance-constrained model on OR-Tools CP-SAT."""
