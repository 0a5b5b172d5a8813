# `make demo` and `make test` work on a fresh machine: both install what the build lacks first.

export PATH := $(PATH):$(HOME)/.cargo/bin
# With PROFILE=dev, the targets that need the binary use the one that `make test` has built.
PROFILE ?= release
export FAULTLINE := $(CURDIR)/target/$(PROFILE:dev=debug)/faultline

.PHONY: build demo test lint test-compat test-editors test-frameworks test-pages test-packages vsix dist tools

build: tools
	cargo build --workspace --profile $(PROFILE) --locked

# Status 1 means that a test fails, which is what the example is for.
demo: build
	"$(FAULTLINE)" check test-workspace/01-max-of-three.c --refine || test $$? -eq 1

test: tools
	cargo test --workspace --locked

lint: tools
	cargo fmt --check
	cargo clippy --all-targets --locked -- -D warnings
	editors/lint

test-compat: tools
	scripts/compare-with-release

test-editors: build
	editors/nvim/test/run
	editors/vscode/test/run

test-frameworks: tools
	scripts/install-test-frameworks
	cargo test --workspace --locked --test suites -- --ignored

test-pages: build
	server/tests/pages/run

test-packages: tools
	scripts/try-packages

vsix: build
	editors/vscode/package

dist: build
	scripts/pack-release

tools:
	@scripts/install-build-tools
