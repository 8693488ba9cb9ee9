/* Stops compiling or linking if anything in symbols.inc is removed or changes its type, and fails
 * if a constant changes its value. */
#include "support.h"

#define CONSTANT(name, value) CHECK((name) == (value));
#define CALLBACK_TYPE(name, result, parameters) \
    CHECK(__builtin_types_compatible_p(name, result (*) parameters));
#define FUNCTION(name, result, parameters) \
    { \
        result (*volatile linked) parameters = name; \
        CHECK(linked != NULL); \
    }

int main(void) {
#include "symbols.inc"
    CHECK(strcmp(mns_version(), VERSION) == 0);
    return 0;
}
