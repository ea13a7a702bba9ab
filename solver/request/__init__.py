"""What a solver is asked: an instance whose fields agree, and the options."""
