/* ---- A scope's input, output and verdict ---- */

static const struct _fl_test *_fl_test;
static char _fl_output[_OUTPUT_BYTES];
static int _fl_printed, _fl_position;
static _Bool _fl_at_end, _fl_passed[_SCOPES];
static char _fl_streams[3];

static void _fl_run_from(int scope);

static void _fl_begin(int scope) {
    _fl_test = &_fl_tests[_fl_scope = scope];
    _fl_printed = _fl_position = _fl_at_end = 0;
}

static void _fl_tell(_Bool passes) {
    _fl_say(_fl_test->name);
    _fl_say(passes ? " passes\n" : " fails\n");
}

/* This scope has failed, so the final assertion would hold whatever the others do. */
static void _fl_give_up(void) {
    _fl_tell(0);
    exit(0);
}

static void _fl_put(int byte) {
    if (_fl_printed == _OUTPUT_BYTES) _fl_give_up();
    _fl_output[_fl_printed++] = (char)byte;
}

static _Bool _fl_is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

/* Takes out of a text what the test's comparison ignores. Returns the new length. */
static int _fl_normalize(char *text, int length) {
    int rules = _fl_test->comparison, kept = 0;
    for (int at = 0; at < length; at++) {
        char byte = text[at];
        if (rules & _ANY_CASE && byte >= 'A' && byte <= 'Z') byte += 'a' - 'A';
        if (rules & _ANY_SPACE && _fl_is_space(byte)) byte = ' ';
        if (rules & _ANY_SPACE && byte == ' ' && kept && text[kept - 1] == ' ') continue;
        if (rules & _TRIM_START && _fl_is_space(byte) && !kept) continue;
        if (rules & _TRIM_LINE_STARTS && _fl_is_space(byte) && byte != '\n' && text[kept - 1] == '\n') continue;
        while (byte == '\n' && kept && text[kept - 1] != '\n' &&
               (text[kept - 1] == '\r' || (rules & _TRIM_LINE_ENDS && _fl_is_space(text[kept - 1]))))
            kept--;
        text[kept++] = byte;
    }
    while (rules & _TRIM_END && kept && _fl_is_space(text[kept - 1])) kept--;
    return kept - (rules & _LAST_NEWLINE_OPTIONAL && kept && text[kept - 1] == '\n');
}

static _Bool _fl_output_matches(void) {
    int wanted = _fl_normalize(_fl_test->expected, _fl_test->expected_length);
    int printed = _fl_normalize(_fl_output, _fl_printed);
    if (!(_fl_test->comparison & _ANYWHERE) && printed != wanted) return 0;
    for (int start = 0; start + wanted <= printed; start++) {
        int same = 0;
        while (same < wanted && _fl_output[start + same] == _fl_test->expected[same]) same++;
        if (same == wanted) return 1;
    }
    return 0;
}

static void _fl_end(int status) {
    _Bool status_fits = _fl_test->status < 0 || _fl_test->status == (status & 255);
    _fl_passed[_fl_scope] = status_fits && _fl_output_matches();
    _fl_tell(_fl_passed[_fl_scope]);
}

/* `goto` cannot leave a function, so the later scopes run from here. */
static void _fl_exit(int status) {
    _fl_end(status);
    _fl_run_from(_fl_scope + 1);
}

#undef stdin
#undef stdout
#undef stderr
#define stdin ((FILE *)&_fl_streams[0])
#define stdout ((FILE *)&_fl_streams[1])
#define stderr ((FILE *)&_fl_streams[2])
