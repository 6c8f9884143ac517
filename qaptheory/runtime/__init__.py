"""What the program needs from the machine: compiled code, memory, signals and processes."""
