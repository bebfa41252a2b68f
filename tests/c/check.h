/* A test program is a list of checks. It names those that fail, and ends with status 1 if there are any. */
#include <stdio.h>

static int failures = 0;

#define CHECK(condition) \
    ((condition) ? (void)0 : (void)(failures = 1, printf("%s, line %d: %s\n", __func__, __LINE__, #condition)))
