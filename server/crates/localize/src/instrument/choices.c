/* ---- What an unhealthy component may do ---- */

/* Whether component n runs this time. */
#define _RUNS(n) (_rv##n || !_fl_skips(n))
#define _STATEMENT(n, ...) (_RUNS(n) ? (void)(__VA_ARGS__) : (void)0)
#define _CONDITION(n, ...) _INTEGER(n, _Bool, _RUNS(n) && (__VA_ARGS__))
#define _INTEGER(n, type, ...) ((type)_fl_integer(_rv##n ? 0 : n, (type)(__VA_ARGS__)))
#define _REAL(n, type, ...) ((type)_fl_real(_rv##n ? 0 : n, (type)(__VA_ARGS__)))
/* The call may store any numbers. */
#define _INPUT(n, call) (_fl_reader = _rv##n ? 0 : n, call)
/* The call may be dropped, or print anything. */
#define _OUTPUT(dropped, any, call) (_RUNS(dropped) && (_rv##any || !_fl_prints_other(any)) ? call : 0)

static int _fl_scope, _fl_reader;
static void _fl_put(int byte);

/* In each of these functions, component 0 stands for one that is healthy. */
#if defined __CPROVER__ || defined NONDET

_Bool __VERIFIER_nondet_bool(void);
char __VERIFIER_nondet_char(void);
long long __VERIFIER_nondet_longlong(void);
double __VERIFIER_nondet_double(void);

#define _fl_read_choices(argv)
#define _fl_say(text)
#define _fl_is_healthy(n) __VERIFIER_nondet_bool()
#define _fl_skips(n) __VERIFIER_nondet_bool()

static long long _fl_integer(int n, long long value) { return n ? __VERIFIER_nondet_longlong() : value; }
static double _fl_real(int n, double value) { return n ? __VERIFIER_nondet_double() : value; }

static _Bool _fl_prints_other(int n) {
    while (__VERIFIER_nondet_bool()) _fl_put(__VERIFIER_nondet_char());
    return 1;
}

#else

static char **_fl_choices;
static long _fl_arrivals[_SCOPES][_COMPONENTS + 1][2];

static void _fl_read_choices(char **argv) { _fl_choices = argv + 1; }
static void _fl_say(const char *text) { fputs(text, stdout), fflush(stdout); }

static _Bool _fl_is_healthy(int n) {
    for (char **choice = _fl_choices; *choice; choice++)
        if (atoi(*choice) == n) return 0;
    return 1;
}

/* What the command line says for this arrival at component n, or NULL. */
static const char *_fl_choice(int n, _Bool may_skip) {
    long execution = n ? ++_fl_arrivals[_fl_scope][n][may_skip] : 0;
    for (char **choice = _fl_choices; n && *choice; choice++) {
        char *rest;
        if (strtol(*choice, &rest, 10) != n) continue;
        if (*rest == ':' && strtol(rest + 1, &rest, 10) != _fl_scope) continue;
        if (*rest == ':' && strtol(rest + 1, &rest, 10) != execution) continue;
        if (*rest == '=' && (strcmp(rest, "=skipped") == 0) == may_skip) return rest + 1;
    }
    return NULL;
}

static _Bool _fl_skips(int n) { return _fl_choice(n, 1) != NULL; }

static long long _fl_integer(int n, long long value) {
    const char *choice = _fl_choice(n, 0);
    return !choice ? value : strcmp(choice, "true") == 0 ? 1 : (long long)strtoull(choice, NULL, 10);
}

static double _fl_real(int n, double value) {
    const char *choice = _fl_choice(n, 0);
    return choice ? strtod(choice, NULL) : value;
}

static _Bool _fl_prints_other(int n) {
    const char *choice = _fl_choice(n, 0);
    for (const char *at = choice; at && *at; at++) {
        /* A witness writes line breaks and tabs as C does. */
        _Bool is_escape = *at == '\\' && (at[1] == 'n' || at[1] == 't' || at[1] == 'r');
        at += is_escape;
        _fl_put(!is_escape ? *at : *at == 'n' ? '\n' : *at == 't' ? '\t' : '\r');
    }
    return choice != NULL;
}

#endif
