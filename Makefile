# What cgo needs for the window and for the race detector, and OpenGL to run on.
PACKAGES := gcc libc6-dev pkg-config libgl1-mesa-dev libgl1-mesa-dri xorg-dev libxkbcommon-dev libwayland-dev
# A screen, a window manager, and a mouse and keyboard for the tests in a real window.
TEST_PACKAGES := xvfb openbox xdotool
# The Windows compiler with its resource compiler, the icon's tools, and dpkg-shlibdeps.
DIST_PACKAGES := gcc-mingw-w64-x86-64 librsvg2-bin icoutils zip dpkg-dev
DIST_CHECK_PACKAGES := $(TEST_PACKAGES) git unzip lintian appstream desktop-file-utils man-db bash-completion zsh fish wine wine64 imagemagick

LINT_VERSION := v2.15.0
LINT := .tools/$(LINT_VERSION)/golangci-lint
NFPM_VERSION := v2.48.0
NFPM := .tools/nfpm-$(NFPM_VERSION)/nfpm

.PHONY: run build stagewright stagectl test lint packages

ifeq ($(DISPLAY)$(filter Darwin,$(shell uname)),)
run: stagectl
	@echo "There is no display, so here is the demo on the command line."
	bin/stagectl demo
else
run: build
	bin/stagewright
endif

build: stagectl stagewright

stagewright: packages
	go build -o bin/stagewright .

stagectl:
	CGO_ENABLED=0 go build -o bin/stagectl ./cmd/stagectl

# These go over ground that other tests cover with the race detector, which would make them take minutes.
SLOW_UNDER_RACE := TestEveryPageFitsAndIsTranslated|TestDocsExamplesRun

# Building first keeps the compiling of Fyne out of the time limit of the tests in a real window.
test: stagewright
	@sh packaging/need.sh $(TEST_PACKAGES)
	go test -race -timeout 40m -skip '$(SLOW_UNDER_RACE)' ./...
	go test -run '$(SLOW_UNDER_RACE)' ./gui ./cmd/stagectl

lint: packages $(LINT)
	$(LINT) run ./...

$(LINT):
	GOBIN="$(CURDIR)/$(dir $(LINT))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

packages:
	@sh packaging/need.sh $(PACKAGES)

# docs/endurance.md describes it. A whole day under the race detector would take too long.
.PHONY: soak
soak: packages
	go test ./device/connect -v -count=1 -timeout 2h -race -run TestSoak -soak.exchanges 1000000 -soak.polling 10m
	go test ./device/connect -v -count=1 -timeout 2h -run TestSoakOfPolling -soak.polling 24h

# Prints the table of docs/speed.md. BENCH takes flags, such as BENCH="-only pages -v".
.PHONY: bench
bench: build
	@sh packaging/need.sh xvfb
	go build -o bin/ ./internal/bench ./internal/bench/empty
	go test -c -o bin/gui.test ./gui
	bin/bench $(BENCH)

# Renews docs/images from the tour of the window. Each word is a picture's name and its stop.
PICTURES := move:en-*-page-move setup:en-*-setup-review tune:en-*-tune-tried scope:en-*-page-scope german:de-*-parameters-Motor
.PHONY: screenshots
screenshots: packages
	rm -rf bin/tour && mkdir -p bin/tour
	go test ./gui -count=1 -run 'TestEveryPageFits/./ps35' -pictures "$(CURDIR)/bin/tour"
	set -e; for picture in $(PICTURES); do cp bin/tour/$${picture#*:}.png docs/images/$${picture%%:*}.png; done

# docs/install.md describes the rest. TREE is what a Linux installation holds.
TREE := bin/tree
.PHONY: tree install uninstall dist dist-check
tree: packages
	rm -rf $(TREE)
	sh packaging/linux/tree.sh $(TREE)

install: tree
	sh $(TREE)/install.sh "$(PREFIX)"

uninstall: tree
	sh $(TREE)/install.sh --remove "$(PREFIX)"

dist: tree $(NFPM)
	@sh packaging/need.sh $(DIST_PACKAGES)
	rm -rf dist && mkdir dist
	sh packaging/linux/dist.sh $(TREE) $(NFPM)
	sh packaging/windows/dist.sh
	cd dist && sha256sum stagewright* >SHA256SUMS

$(NFPM):
	GOBIN="$(CURDIR)/$(dir $(NFPM))" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

# Tries what "make dist" has left. It needs root, since it installs the Debian package and removes it again.
CHECKS := packages debian archive clone wine
dist-check:
	@sh packaging/need.sh $(DIST_CHECK_PACKAGES)
	@set -e; for check in $(CHECKS); do echo "== $$check"; sh packaging/check/$$check.sh; done
