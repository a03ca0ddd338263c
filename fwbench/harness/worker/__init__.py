"""What runs inside a worker process: loading a contender, and timing its calls."""
