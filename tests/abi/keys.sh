#!/usr/bin/env bash
# keys.sh TEST_KEYS: the library takes exactly the keys of keys.inc, and docs/reference.md has every
# key, default, function and constant.
set -euo pipefail
here=$(dirname "$0")
reference=$here/../../docs/reference.md

# A key that nobody has listed is still a word somewhere in the source.
taken=$(grep -rohE '[a-z][a-z0-9_]*' "$here/../../src" "$here/keys.inc" | sort -u | "$1")
diff <(grep -E '^[A-Z_]+\(' "$here/keys.inc" | sort) <(cut -d' ' -f1 <<<"$taken" | sort)

status=0
for name in $(cut -d'"' -f2 <<<"$taken") \
    $(sed -nE 's/^[A-Z_]+\((\w+),.*/\1/p' "$here/symbols.inc"); do
    grep -qF "\`$name\`" "$reference" || { echo "docs/reference.md lacks $name"; status=1; }
done

# A setting's row starts with its key and its default. Only the volume's depends on the mesh.
while IFS='" ' read -r _ key _ default; do
    awk -F' *[|] *' -v key="\`$key\`" -v expected="$default" \
        '$2 == key && $3 ~ /^[0-9]/ && $3 + 0 == expected + 0 { found = 1 } END { exit !found }' \
        "$reference" || { echo "docs/reference.md lacks $key's default, $default"; status=1; }
done < <(grep '^SETTING' <<<"$taken" | grep -v target_volume)
exit $status
