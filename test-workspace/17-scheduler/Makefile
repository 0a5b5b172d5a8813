CFLAGS = -std=c99 -Wall -Wextra
CPPFLAGS = -Iinclude -DAGENDA_CAPACITY=8

SOURCES = $(wildcard src/*.c)
TESTS = $(patsubst tests/%.c,build/%,$(wildcard tests/test_*.c))

.PHONY: test clean

test: $(TESTS)
	@for program in $^; do $$program || failed=1; done; test -z "$$failed"

build/%: tests/%.c $(SOURCES) $(wildcard include/*.h) tests/check.h
	@mkdir -p build
	$(CC) $(CFLAGS) $(CPPFLAGS) $(filter %.c,$^) -o $@

clean:
	rm -rf build
