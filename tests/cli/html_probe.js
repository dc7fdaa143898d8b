// SPDX-License-Identifier: GPL-2.0 OR MIT
// Appended to a report, replaces it with what the browser made of it, as JSON in
// base64.
addEventListener("load", () => {
	const all = (selector) => [...document.querySelectorAll(selector)];
	const box = (element) => element.getBoundingClientRect();
	const sticksOut = (element) => {
		const inner = box(element), outer = box(element.closest("figure"));

		return inner.left < outer.left - 1 || inner.right > outer.right + 1 ||
		       inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
	};
	const heading = (key) => document.querySelector(`#designs .main [title='${key}']`);
	const cells = all("#designs .main tbody tr")
		.map((row) => row.cells[heading("llc.misses").cellIndex]);
	const shade = document.querySelector("[data-key='llc.capacity_over_time'] .warmup");
	const found = {
		title: document.title,
		names: all("#designs .main tbody th").map((e) => e.textContent),
		bars: cells.map((e) => box(e.querySelector("i")).width),
		merits: cells.map((e) => e.querySelector("small")?.className ?? ""),
		directions: Object.fromEntries(["llc.misses", "llc.effective_capacity"].map((key) =>
			[key, heading(key)?.textContent.match(/(\w+) is better/)[1]])),
		warmup: shade ? box(shade).width / box(shade.parentNode.querySelector("line")).width : 0,
		histograms: all("[data-key='memory.size_classes'] figcaption").map((e) => e.textContent),
		order: all("#stores section, .caveat, [data-key='memory.size_classes']")
			.map((e) => e.dataset.key ?? e.className),
		curves: all("[data-key='llc.capacity_over_time'] polyline")
			.map((e) => e.points.length),
		bins: all("[data-key='memory.size_classes'] figure:last-child rect")
			.map((e) => e.getBBox().height),
		notes: all(".notes li").length,
		clipped: all("svg text, svg rect, svg polyline").filter(sticksOut).length,
		scrolls_sideways: document.documentElement.scrollWidth > innerWidth,
		scripts: document.scripts.length - 1,
		links: all("[src], [href]:not([href^='data:']), [onerror]").length,
	};

	document.body.textContent = "\nFOUND " + btoa(JSON.stringify(found)) + "\n";
});
