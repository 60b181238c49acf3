#!/usr/bin/env bash
# Runs the Julia tests with the julia on the PATH. Status 77 tells CTest that they were skipped.
set -euo pipefail
here=$(dirname "${BASH_SOURCE[0]}")
command -v julia >/dev/null || { echo "skipped: there is no julia on the PATH" && exit 77; }
JULIA_NUM_THREADS=2 exec julia --project="$here/../../bindings/julia" "$here/julia_host.jl"
