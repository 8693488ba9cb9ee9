#!/usr/bin/env bash
# exports.sh LIBRARY: its SONAME is the released one, it exports exactly the listed functions, and
# the list has every constant and callback type of the header.
set -euo pipefail
here=$(dirname "$0")

listed() { sed -nE "s/^($1)\((\w+),.*/\2/p" "$here/symbols.inc" | sort; }

readelf --dynamic "$1" | grep -F 'Library soname: [libmeniscus.so.0]'
diff <(listed FUNCTION) <(nm --dynamic --defined-only --format=just-symbols "$1" | sort)
diff <(listed 'CONSTANT|CALLBACK_TYPE') \
    <(sed -nE 's/^#define (MNS_\w+).*/\1/p; s/^typedef .*\(\*(\w+)\).*/\1/p' \
        "$here/../../include/meniscus.h" | sort)
