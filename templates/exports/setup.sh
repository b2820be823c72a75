#!/usr/bin/env bash
# Gradescope runs this once, to build the image. It writes only beside itself:
# Gradescope's own harness breaks if the system's python3 is replaced.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

# Not a release candidate, such as the python3.11 of Ubuntu 22.04.
suitable='import sys, pip; sys.exit(sys.version_info < (3, 11, 0, "final"))'

python=
for name in python3 python3.11 python3.12 python3.13 python3.14; do
    if "$name" -c "$suitable" 2>/dev/null; then
        python=$("$name" -c 'import sys; print(sys.executable)')
        break
    fi
done

if [ -z "$python" ]; then
    echo "This image has no Python 3.11 or later. Fetching one with uv."
    python3 -m pip install --no-cache-dir --upgrade --target tools 'uv>=0.8'
    export UV_PYTHON_INSTALL_DIR="$PWD/pythons"
    tools/bin/uv python install --no-cache --no-bin 3.12
    python=$(tools/bin/uv python find --no-cache --no-project --system --managed-python 3.12)
fi

"$python" -m pip install --no-cache-dir --upgrade --only-binary :all: --target libraries -r requirements.txt
printf '%s\n' "$python" > interpreter

# A fault should stop the build, and not wait for the first submission.
PYTHONPATH="$PWD:$PWD/libraries" "$python" -S -P -c '
import charset_normalizer, ltigrade.exports.autograder
from ltigrade.exams.labels import labels
from ltigrade.exams.store import load_exam
labels(load_exam(".").variants[0])
print("The autograder is ready.")'
