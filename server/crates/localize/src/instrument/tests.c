/* ---- The failing tests ---- */

enum {
    _ANY_CASE = 1, _ANY_SPACE = 2, _ANYWHERE = 4, _LAST_NEWLINE_OPTIONAL = 8,
    _TRIM_START = 16, _TRIM_END = 32, _TRIM_LINE_STARTS = 64, _TRIM_LINE_ENDS = 128
};

struct _fl_test {
    const char *name;
    char *input;
    int input_length;
    char *expected;
    int expected_length, comparison;
    int status; /* -1 for any */
};

