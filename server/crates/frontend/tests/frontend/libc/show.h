#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
/* Prints a call, its result, and `errno` if the result says that it has failed. */
#define TRY(call) do { errno = 0; long result = (call); int error = errno; printf("%s: %ld %d\n", #call, result, result < 0 ? error : 0); } while (0)
#define OPENS(call) TRY((call) ? 0 : -1)
/* For a function that tells of a failure by `errno` alone. */
#define NUMBER(call) do { errno = 0; double result = (call); int error = errno; printf("%s: %.6g %d\n", #call, result != result ? 0 : result, error); } while (0)
