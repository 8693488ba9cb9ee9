/* Files and messages are the same under a locale that writes 0,5. */
#include "support.h"
#include <locale.h>

static void check_comma(void) {
    CHECK(strcmp(localeconv()->decimal_point, ",") == 0);
}

int main(void) {
    uint64_t expected = tour("plain", NULL);
    CHECK(setlocale(LC_ALL, "de_DE"));
    CHECK(tour("comma", check_comma) == expected);
    check_comma();
    return 0;
}
