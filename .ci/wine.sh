#!/usr/bin/env bash
# Windows Python 3.11 under Wine 8, for Debian 12. It installs what it lacks, which takes root.
#   wine.sh             the quick reproduction, and then the portable tests
#   wine.sh ARGUMENTS   that Python, in a copy of this checkout: wine.sh -m pytest tests/cli
set -euo pipefail
cd "$(dirname "$0")/.."
work=${WINE_WORK:-${XDG_CACHE_HOME:-$HOME/.cache}/fwbench-wine}
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEPATH='C:\python;C:\python\Library\bin'
export WINEDLLOVERRIDES='ucrtbase=n,b;mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe='
# All stands on drive C. On drive Z, which is Linux's root, /proc would be at hand.
drive=$WINEPREFIX/drive_c
# Linux's own settings mean nothing there.
unset PYTHONPATH PYTHONDONTWRITEBYTECODE TMPDIR

# Python under Wine needs pipes on its standard streams.
windows() { : | wine "$@" 2>&1 | cat; }
in_copy() { (cd "$drive/fwbench" && windows 'C:\venv\Scripts\python.exe' "$@"); }

install_wine() {
    hash wine rsync x86_64-w64-mingw32-gcc 2> /dev/null && return
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends wine wine64 rsync gcc-mingw-w64-x86-64-win32
}

install_python() {
    [ -e "$drive/venv/Scripts/python.exe" ] && return
    hash micromamba || { echo "Install micromamba, which fetches Python for Windows." >&2 && exit 1; }
    mkdir -p "$work"
    wineboot -i && wine winecfg -v win10
    # From 3.12 on, the platform module asks WMI, which crashes Wine 8.
    micromamba create -q -y -r "$work/mamba" -p "$drive/python" --platform win-64 \
        --override-channels -c conda-forge python=3.11
    # Wine 8 lacks the DLL from which Rust libraries take random bytes.
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$work/shim.def"
    x86_64-w64-mingw32-gcc -shared -o "$drive/python/bcryptprimitives.dll" "$work/shim.def"
    windows 'C:\python\python.exe' -m venv --without-pip 'C:\venv'
}

install_packages() {
    local site=$drive/venv/Lib/site-packages
    [ "$site/checkout.pth" -nt pyproject.toml ] && return
    rm -rf "$site" "$work/wheel"
    python3 -m pip wheel -q --no-deps -w "$work/wheel" .
    # pip reads markers for Linux, so packages that only Windows needs are named here.
    python3 -m pip install -qq --no-compile --platform win_amd64 --python-version 3.11 \
        --only-binary=:all: --target "$site" "$(echo "$work"/wheel/*.whl)[excel,parquet,peers]" \
        colorama tzdata hypothesis polars pydot pytest pytest-xdist
    # The copy of the checkout takes the package's place, as in an editable install.
    rm -r "$site/fwbench"
    echo 'C:\fwbench' > "$site/checkout.pth"
}

install_wine
install_python
install_packages
git ls-files --cached --others --exclude-standard |
    rsync -a --ignore-missing-args --files-from=- . "$drive/fwbench"
# No compiler runs under Wine, so the tests get their C contenders from here.
x86_64-w64-mingw32-gcc -O2 -o "$drive/apsp.exe" tests/data/apsp.c
x86_64-w64-mingw32-gcc -O2 -shared -o "$drive/apsp.dll" tests/data/apsp.c
export FWBENCH_TEST_BUILDS='C:/'

if (($#)); then
    in_copy "$@"
else
    rm -rf "$drive/fwbench/results/quick"
    in_copy -m fwbench reproduce --quick --out results/quick
    # Under Wine a worker takes many seconds to start, so most tests that run races are left out.
    in_copy -m pytest -q -n 2 --dist worksteal tests/{algorithms,drop_in,graphs,reading,solver} \
        tests/cli/test_solve_*.py tests/report/test_{command_line,diff,reports}.py \
        tests/harness/test_{isolation,other_systems,resume,stored}.py
fi
