PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALLED := .venv/installed
CORE := .venv/installed-core
SOURCES := pyproject.toml $(wildcard emu/cpu/native/*)

define install
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '$(1)'
	$(BIN)/python -m compileall -q proper16_base emu corpus firmware harness
endef

.PHONY: setup demo test lint firmware

setup: $(INSTALLED)

$(CORE): $(SOURCES)
	$(call install,.)
	touch $@

$(INSTALLED): $(SOURCES)
	$(call install,.[all])
	touch $@ $(CORE)

demo: $(CORE)
	$(BIN)/proper16 replay
	head -n 1 corpus/corpora/hungarian/input.txt | $(BIN)/proper16 analyze anagramma --engine firmware

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Needs bcc, bin86 and nasm.
firmware: setup
	$(BIN)/python -m firmware.build
	cd emu/bios/rom && nasm -Werror -o bios.bin bios.asm
	cd emu/systems/booted/guest && for name in boot io launcher; do nasm -Werror -o $$name.bin $$name.asm || exit; done
