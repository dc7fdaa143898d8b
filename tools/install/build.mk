# SPDX-License-Identifier: GPL-2.0 OR MIT

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
UNITDIR ?= $(PREFIX)/lib/systemd/system
# Any other prefix is private: nothing is written outside it.
ifneq ($(filter /usr /usr/local,$(PREFIX:/=)),)
SYSCONFDIR ?= /etc
SRCDIR ?= /usr/src
HOOKDIR ?= /usr/share/initramfs-tools/hooks
else
SYSCONFDIR ?= $(PREFIX)/etc
SRCDIR ?= $(PREFIX)/src
HOOKDIR ?= $(PREFIX)/share/initramfs-tools/hooks
endif

install uninstall: export PREFIX := $(PREFIX)
install uninstall: export LIBDIR := $(LIBDIR)
install uninstall: export UNITDIR := $(UNITDIR)
install uninstall: export SYSCONFDIR := $(SYSCONFDIR)
install uninstall: export SRCDIR := $(SRCDIR)
install uninstall: export HOOKDIR := $(HOOKDIR)
install uninstall: export VERSION := $(VERSION)

.PHONY: install uninstall deb
install: all man ## Install under PREFIX (/usr/local) or DESTDIR, and register with DKMS
	@SONAME=$(SONAME) LIBS='$(LIB_LIBS) -pthread' tools/install/install

uninstall: ## Undo "make install", given the same PREFIX and DESTDIR
	@tools/install/uninstall

deb: ## Build the Debian packages into build/deb, and check them with lintian
	@tools/setup/packages build deb
	@tools/install/deb $(VERSION)
