#!/usr/bin/env bash
# Install the last commit into empty environments, from a wheel and from a git URL, and use it from another folder.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset SIGDB_PATH

expect() {
    [[ $1 == *"$2"* ]] || { echo "expected '$2', got: $1" >&2; exit 1; }
}

for kind in wheel git; do
    "${PYTHON:-python3}" -m venv "$kind"
    source="git+file://$repository"
    if [ "$kind" = wheel ]; then
        wheel/bin/python -m pip wheel --quiet --no-deps --wheel-dir dist "$source"
        source=$(echo dist/*.whl)
    fi
    "$kind/bin/python" -m pip install --quiet --prefer-binary "$source"
    export XDG_CACHE_HOME="$scratch/$kind-cache"
    expect "$("$kind/bin/sigdb" query --dominates 103)" "69 systems of order 5 dominate S5.103"
    expect "$("$kind/bin/sigdb" census 5 2>&1 || true)" "[order7]"
    "$kind/bin/python" - <<'PYTHON'
import importlib.metadata, importlib.resources

tops = {file.parts[0] for file in importlib.metadata.files("sigdb") if not file.parts[0].endswith((".dist-info", ".."))}
assert tops == {"sigdb"}, tops
package = importlib.resources.files("sigdb")
for needed in ("py.typed", "service/templates", "service/static", "data/examples"):
    assert (package / needed).is_file() or any((package / needed).iterdir()), needed
PYTHON
    echo "installed from $kind: ok"
done
