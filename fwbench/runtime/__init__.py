"""What kernels run on: compiling and caching, signals, threads and progress."""
