#!/bin/sh
# The libraries of dense.toml and roads.toml. They need x86-64, OpenMP and Boost's headers.
set -eu
cd "$(dirname "$0")"
flags="-O3 -fopenmp -shared -fPIC"
cc $flags -march=native -o libblocked.so blocked_fw.c
cc $flags -march=haswell -o libblocked-avx2.so blocked_fw.c
c++ $flags -march=native -DNDEBUG -o libboost.so boost_dijkstra.cpp
