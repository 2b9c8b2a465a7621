#!/usr/bin/env bash
# Builds the Python package's wheel, installs it outside the checkout, and lints and tests it.
# It needs Chromium, which pictures.sh installs. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
[ -x target/python/bin/pip ] || python3 -m venv target/python
export PATH=$PWD/target/python/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
pip install --quiet --no-compile -r python/tests/requirements.txt

# The dev profile reuses all that `cargo test --workspace` has compiled.
maturin build --quiet --locked --profile dev --manifest-path python/Cargo.toml --out "$scratch"

# The wheel must work with nothing beside it.
python -m venv --without-pip "$scratch/bare"
pip --python "$scratch/bare/bin/python" install --quiet --no-index "$scratch"/chartwright_parser-*-abi3-*.whl
(cd "$scratch" && bare/bin/chartwright parse -s earley -g english --trees 0 'John saw Mary')
"$scratch/bare/bin/python" -I -c 'import chartwright as cw; assert cw.Parser("cky", "english").parse("I saw Mary").trees'

pip install --quiet --force-reinstall --no-index "$scratch"/*.whl
ruff check --no-cache python
ruff format --no-cache --check python
(cd python && mypy --cache-dir "$scratch/mypy" package bench.py)
(cd "$scratch" && python -m mypy.stubtest --mypy-config-file "$OLDPWD/python/pyproject.toml" chartwright)
pytest --quiet -p no:cacheprovider python/tests "$@"
