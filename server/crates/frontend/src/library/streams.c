/* The part of stdio.h that opens, moves and closes streams. */

FILE *fopen(const char *name, const char *mode) {
    FILE *stream = __open(name, mode);
    if (__reads_errno && !stream) errno = -__try_open(name, mode);
    return stream;
}

FILE *tmpfile(void) {
    char name[L_tmpnam];
    FILE *stream = __open(tmpnam(name), "w+");
    return __remove_file(name), stream;
}

/* What `freopen` or `dup2` has put in the place of each stream. In a program that names one of
   them, every use of a stream goes through `__redirected`. */
FILE *__redirections[256];

FILE *__redirected(FILE *stream) {
    size_t number = (size_t)stream;
    return number < 256 && __redirections[number] ? __redirections[number] : stream;
}

void __redirect(FILE *stream, FILE *target) {
    if ((size_t)stream >= 256 || (size_t)target >= 256) __unmodelled("`freopen` or `dup` after so many files");
    __redirections[(size_t)stream] = target;
}

/* A stream that is closed, and so has no input and shows no output. */
FILE *__closed_stream(void) {
    FILE *stream = __open("/dev/null", "w");
    return __close_stream(stream), stream;
}

FILE *freopen(const char *name, const char *mode, FILE *stream) {
    if (!name) return stream;
    FILE *opened = fopen(name, mode);
    __redirect(stream, opened ? opened : __closed_stream());
    return opened ? stream : NULL;
}

/* A file stays open for as long as a copy of its descriptor does. */
bool __close_copy(FILE *stream) {
    FILE *target = __redirected(stream);
    for (size_t other = 1; other < 256; other++)
        if ((FILE *)other != stream && __redirected((FILE *)other) == target) return __redirect(stream, __closed_stream()), 1;
    return 0;
}

int fclose(FILE *stream) {
    if (__has_memory_streams) __update_memory(stream, 1);
    if (__copies_descriptors && __close_copy(stream)) return 0;
    return __close_stream(stream), 0;
}

int fflush(FILE *stream) {
    if (__has_memory_streams) __update_memory(stream, 0);
    return 0;
}

/* Streams on memory are files, which are copied there when they are flushed or closed. */
struct __memory_stream *__memory_streams;

FILE *__open_memory(struct __memory_stream record) {
    record.stream = tmpfile(), record.next = __memory_streams;
    *(__memory_streams = __allocate(sizeof record, 0)) = record;
    return record.stream;
}

FILE *open_memstream(char **text, size_t *length) {
    return __open_memory((struct __memory_stream){.text = text, .length = length, .buffer = calloc(1, 1)});
}

FILE *fmemopen(void *buffer, size_t room, const char *mode) {
    bool writes = *mode != 'r' || strchr(mode, '+');
    FILE *stream = __open_memory((struct __memory_stream){.buffer = writes ? buffer : NULL, .room = room});
    if (buffer && *mode != 'w') fwrite(buffer, 1, *mode == 'r' ? room : strnlen(buffer, room), stream);
    if (*mode == 'r') rewind(stream);
    return stream;
}

void __update_memory(FILE *stream, bool closes) {
    for (struct __memory_stream *it = __memory_streams; it; it = it->next) {
        if (!it->buffer || stream && stream != it->stream) continue;
        size_t position = ftell(it->stream), length = __seek(it->stream, 0, SEEK_END);
        if (it->text) *it->text = it->buffer = realloc(it->buffer, it->room = length + 1), *it->length = position;
        if (length > it->room) __unmodelled("writing past the buffer of `fmemopen`");
        rewind(it->stream), fread(it->buffer, 1, length, it->stream), fseek(it->stream, position, SEEK_SET);
        if (length < it->room) it->buffer[length] = 0;
        if (closes) it->buffer = NULL;
    }
}

int feof(FILE *stream) { return __at_end(stream); }
int ferror(FILE *stream) { return __or_errno(__last_error(stream)) < 0; }
void clearerr(FILE *stream) { __clear_error(stream), __seek(stream, 0, SEEK_CUR); }
void rewind(FILE *stream) { __clear_error(stream), __seek(stream, 0, SEEK_SET); }
int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fgetpos(FILE *stream, fpos_t *position) { return (*position = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, *position, SEEK_SET); }

int fseek(FILE *stream, long offset, int whence) {
    if (__seek(stream, offset, whence) >= 0) return 0;
    return errno = stream == stdout || stream == stderr ? ESPIPE : EINVAL, -1;
}

/* Asking for the position clears the end-of-file flag, which reading there sets again. */
long ftell(FILE *stream) {
    int at_end = __at_end(stream);
    long position = __seek(stream, 0, SEEK_CUR);
    if (at_end) getc(stream);
    if (position < 0) errno = ESPIPE;
    return position;
}

/* Nothing is buffered, and there is one thread. */
void setbuf(FILE *stream, char *buffer) {}
void setbuffer(FILE *stream, char *buffer, size_t bytes) {}
void setlinebuf(FILE *stream) {}
int setvbuf(FILE *stream, char *buffer, int mode, size_t bytes) { return mode + 0U > _IONBF ? EOF : 0; }
void flockfile(FILE *stream) {}
void funlockfile(FILE *stream) {}
int fflush_unlocked(FILE *stream) { return fflush(stream); }
int feof_unlocked(FILE *stream) { return feof(stream); }
int ferror_unlocked(FILE *stream) { return ferror(stream); }
