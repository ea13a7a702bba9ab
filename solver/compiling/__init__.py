"""What turns Python functions into machine code, and has it ready before a job needs it."""
