# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Programs that the tests of traces run.

TRACE_HELPERS := build/tests/fake_capture build/tests/subject \
		 build/tests/arena_image

$(TRACE_HELPERS): build/tests/%: build/obj/tests/helpers/%.o
	$(link)

build/tests/arena_image: build/internal.a

host-tests: $(TRACE_HELPERS)
