#!/bin/sh
# Gradescope runs a copy of this script from the folder above `source`.
root=$(cd "$(dirname "$0")" && pwd)
[ -d "$root/source" ] || root=$(dirname "$root")
results=$root/results/results.json
mkdir -p "$root/results" "$root/submission"
echo '{"score": 0, "output": "The autograder itself failed. Please tell the course staff."}' > "$results"

cd "$root/source" || exit 1
chmod +x mipskit lib/ld-* 2> /dev/null
exec @GRADE@ "$root/submission" --as student --format gradescope --out "$results"
