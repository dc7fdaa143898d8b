# SPDX-License-Identifier: GPL-2.0 OR MIT

%/examples/lines: LIBS := -luring
build/examples/lines build/arm64/examples/lines: %/examples/lines: %/obj/tools/examples/lines.o
	$(link)
