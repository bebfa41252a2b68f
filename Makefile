# Every target installs what it lacks into .tools, inside the checkout and without root.

PYTHON ?= python3
PREFIX ?= /usr/local
TOOLS := $(CURDIR)/.tools
VENV := $(TOOLS)/venv
RELEASE := $(or $(CARGO_TARGET_DIR),$(CURDIR)/target)/release
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libsplitcut.so.$(firstword $(subst ., ,$(VERSION)))

# PyPI's libclang does not know where the compiler keeps stddef.h.
PYTHON_VERSION := $(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')
export LIBCLANG_PATH ?= $(VENV)/lib/python$(PYTHON_VERSION)/site-packages/clang/native
export BINDGEN_EXTRA_CLANG_ARGS ?= -I$(shell $(CC) -print-file-name=include)
export PATH := $(VENV)/bin:$(PATH)
export CMAKE_TOOLCHAIN_FILE ?= $(CURDIR)/tools/unity-build.cmake

# The tests against conda-forge's solvers skip without micromamba.
MICROMAMBA ?= $(shell command -v micromamba)
CONDA_SOLVERS := $(if $(MICROMAMBA),$(foreach name,solvers scip9 scip10.1,$(TOOLS)/conda-$(name).installed))

.PHONY: build wheel install check-install demo test lint shell bench clean
.DEFAULT_GOAL := build

# Everything uses the release profile, so that HiGHS is built once. The messages tell `install` whose licences to copy.
build: $(TOOLS)/build.installed
	cargo build --release --locked --message-format=json-render-diagnostics > "$(TOOLS)/cargo-messages.json"
	@ln -sf libsplitcut.so "$(RELEASE)/$(SONAME)"
	@ln -sf "$(RELEASE)/libsplitcut.so" "$(RELEASE)/splitcut" python/splitcut

# With micromamba the wheel is compiled anew, for an old glibc. Without, it needs this machine's.
wheel: $(TOOLS)/build.installed $(TOOLS)/wheel.installed $(if $(MICROMAMBA),$(TOOLS)/conda-compiler.installed)
	python tools/build_wheel.py $(if $(MICROMAMBA),--toolchain "$(TOOLS)/conda-compiler")

# make install [PREFIX=DIR] [DESTDIR=DIR]
install: DEST = $(DESTDIR)$(PREFIX)
install: FILL = sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' \
	-e 's/@SYSTEM_LIBRARIES@/-lstdc++ -lm -ldl -lpthread -lrt -lutil/'
install: build
	install -d "$(DEST)/bin" "$(DEST)/include" "$(DEST)/lib/pkgconfig" "$(DEST)/lib/cmake/splitcut"
	install -m 755 "$(RELEASE)/splitcut" "$(RELEASE)/splitcut-scip" "$(DEST)/bin"
	install -m 644 include/splitcut* "$(DEST)/include"
	install -m 644 "$(RELEASE)/libsplitcut.a" "$(DEST)/lib"
	install -m 755 "$(RELEASE)/libsplitcut.so" "$(DEST)/lib/libsplitcut.so.$(VERSION)"
	ln -sf libsplitcut.so.$(VERSION) "$(DEST)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(DEST)/lib/libsplitcut.so"
	install -D -m 644 -t "$(DEST)/share/licenses/splitcut" LICENSE-*
	umask 022 && $(PYTHON) pkg/licences.py "$(DEST)/share/licenses/splitcut" < "$(TOOLS)/cargo-messages.json"
	umask 022 && for file in pkgconfig/splitcut.pc cmake/splitcut/splitcutConfig.cmake \
	    cmake/splitcut/splitcutConfigVersion.cmake; do \
	    $(FILL) "pkg/$${file##*/}.in" > "$(DEST)/lib/$$file" || exit; \
	done

# make check-install [ROUTES="wheel pip-git cargo-git crate"]. Each route builds HiGHS anew, so CI leaves this out.
check-install:
	$(PYTHON) tools/check_install.py $(ROUTES)

demo: build $(TOOLS)/demo.installed
	@echo; echo "SCIP's root bound on examples/plant.lp, alone and with splitcut:"
	@"$(RELEASE)/splitcut" ab examples/plant.lp --out target/demo
	@echo; echo "SCIP alone on examples/jobs.lp:"
	@"$(RELEASE)/splitcut" solve examples/jobs.lp --quiet --no-splitcut
	@echo; echo "SCIP with splitcut:"
	@"$(RELEASE)/splitcut" solve examples/jobs.lp --quiet

test: lint $(TOOLS)/scip9.installed $(TOOLS)/modellers.installed $(TOOLS)/oldest-highspy.installed $(CONDA_SOLVERS)
	cargo test --release --locked
	cargo build --release --locked
	pytest -q -rs --numprocesses 2 --dist loadfile

lint: build $(TOOLS)/demo.installed $(TOOLS)/bench.installed $(TOOLS)/test.installed $(TOOLS)/wheel.installed
	cargo fmt --check
	cargo clippy --release --locked --all-targets -- -D warnings
	$(CXX) -std=c++17 -fsyntax-only -Wall -Wextra -Wpedantic -Werror -DNDEBUG cpp_shim/*.cpp \
	    -isystem "$$(ls -d "$(RELEASE)"/build/highs-sys-*/out/include/highs | head -n 1)"
	ruff check .
	ruff format --check .
	mypy

# A shell with the variables above.
shell: $(TOOLS)/build.installed
	@"$${SHELL:-sh}"

# make bench MODELS=folder [SOLU=file.solu] [PARTS=full] [ARGS=--help]
MODELS ?= $(SPLITCUT_DATA)
PARTS ?= quick
bench: build $(TOOLS)/demo.installed $(TOOLS)/bench.installed
	$(if $(MODELS),,$(error usage: make bench MODELS=folder [PARTS=full]))
	python bench/bench.py $(PARTS) --models "$(MODELS)" $(if $(SOLU),--solu "$(SOLU)") --splitcut "$(RELEASE)/splitcut" $(ARGS)

clean:
	rm -rf target "$(TOOLS)"

$(VENV)/pyvenv.cfg:
	$(PYTHON) tools/make_venv.py "$(VENV)"

$(TOOLS)/%.installed: tools/requirements-%.txt $(VENV)/pyvenv.cfg
	"$(VENV)/bin/python" -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch "$@"

$(TOOLS)/conda-%.installed: tools/conda-%.txt
	rm -rf "$(basename $@)"
	"$(MICROMAMBA)" create --quiet --yes --root-prefix "$(TOOLS)/mamba" --prefix "$(basename $@)" \
	    --override-channels --channel conda-forge --file $<
	@touch "$@"

# The tests also run SCIP 9.0 and 9.2. They load only the wheels' libraries, so any Python's wheels will do.
$(TOOLS)/scip9.installed: $(VENV)/pyvenv.cfg
	for version in 5.0.1 5.5.0; do \
	    "$(VENV)/bin/python" -m pip install --quiet --disable-pip-version-check --upgrade --no-deps --only-binary :all: \
	        --python-version 3.11 --target "$(TOOLS)/pyscipopt-$$version" pyscipopt==$$version || exit; \
	done
	@touch "$@"

# The modelling tools bring solvers and commands of their own, so they stay out of the environment.
$(TOOLS)/modellers.installed: tools/requirements-modellers.txt $(VENV)/pyvenv.cfg
	"$(VENV)/bin/python" -m pip install --quiet --disable-pip-version-check --upgrade --no-compile \
	    --target "$(TOOLS)/modellers" --requirement $<
	@touch "$@"

# The tests also run the oldest highspy that splitcut serves, in place of the environment's.
$(TOOLS)/oldest-highspy.installed: tools/requirements-oldest-highspy.txt $(VENV)/pyvenv.cfg
	"$(VENV)/bin/python" -m pip install --quiet --disable-pip-version-check --upgrade --no-deps --only-binary :all: \
	    --target "$(basename $@)" --requirement $<
	@touch "$@"
