// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "curves.h"
#include "page.h"

static const char text_style[] =
":root{color-scheme:light dark;--rule:#8884;--faint:#636a77;--good:#157a3c;--bad:#c22b3a}\n"
"@media(prefers-color-scheme:dark){:root{--faint:#a3aab8;--good:#5fd08a;--bad:#ff8a94}}\n"
"body{font:14px/1.45 system-ui,sans-serif;max-width:1240px;margin:2em auto;padding:0 1em}\n"
"h1{font-size:22px}h2{font-size:18px;margin:1.8em 0 .6em}\n"
"h3{font-size:15px;margin:1.8em 0 .5em}\n"
"p,li,h2,h3,figcaption{overflow-wrap:anywhere}p,.notes{max-width:60em}\n"
"small{color:var(--faint);font-size:12px;font-weight:400}\n"
".way{white-space:nowrap}.good{color:var(--good)}.bad{color:var(--bad)}\n"
".caveat{border-left:4px solid #e0b421;background:#e0b4211c;padding:.6em 1em}\n"
".notes{padding-left:1.3em}\n"
"details{margin:1em 0}summary{cursor:pointer;font-weight:600}\n"
".cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(160px,1fr));gap:10px;"
"list-style:none;padding:0;margin:0}\n"
"@media(min-width:900px){.cards{grid-template-columns:repeat(5,1fr)}}\n"
".cards li{border:1px solid var(--rule);border-radius:6px;padding:8px 12px}\n"
".cards b{font-size:19px}.cards div{margin:2px 0}.cards small{font-size:13px}\n";

static const char table_style[] =
".scroll{overflow:auto;max-height:92vh}\n"
"table{border-spacing:0;font-variant-numeric:tabular-nums}\n"
"th,td{padding:3px 9px;border-bottom:1px solid var(--rule)}\n"
"td{text-align:right;white-space:nowrap}\n"
"thead th,thead td{position:sticky;top:0;z-index:1;background:Canvas;font-weight:600;"
"text-align:right;vertical-align:bottom}\n"
"tbody th{position:sticky;left:0;background:Canvas;font-weight:400;text-align:left;"
"padding-left:0;overflow-wrap:anywhere}\n"
"thead td{left:0;z-index:2}\n"
"tbody th>div{width:max-content;max-width:min(24em,38vw)}\n"
".main thead th,.main td{text-align:left;padding:3px 6px}.main td{width:128px}\n"
".main thead td{width:auto}.main thead .way{display:block}\n"
".main i{display:block;height:5px;margin:1px 0 2px;background:#3b7dd8}\n"
".main tr:first-child i{background:#8b93a1}.best{font-weight:700}\n"
".first>*{padding-top:1em}\n";

static const char chart_style[] =
".charts{display:flex;flex-wrap:wrap;gap:0 2em}.charts section{width:100%}\n"
"@media(min-width:700px){.charts .single{width:min(380px,45%)}}\n"
"figure{margin:0;padding:28px 20px 0 54px}\n"
".histograms figure{display:flex;flex-direction:column;justify-content:end;padding-top:0}\n"
"figcaption{margin:0 -20px 28px -46px;font-weight:600;font-size:13px}\n"
".histograms{display:grid;grid-template-columns:repeat(auto-fill,minmax(260px,1fr));gap:1em}\n"
".single .histograms{display:block}\n"
".graph{display:block;overflow:hidden}.graphs{display:flex;flex-wrap:wrap;gap:0 2em}\n"
".graphs section{max-width:100%}.graph .title{font-size:14px;font-weight:600}\n"
".plot{display:block;width:100%;height:120px;margin-bottom:40px}svg{overflow:visible}\n"
".lines{display:flex;flex-wrap:wrap;gap:0 1em}\n"
".lines figure{flex:3 1 440px}.lines .plot{height:230px}\n"
"text{font-size:11px;fill:var(--faint);text-anchor:middle}\n"
".start{text-anchor:start}.end{text-anchor:end}\n"
"line{stroke:var(--rule)}rect{fill:var(--c)}.warmup{fill:#8882}\n"
".graph .zero{stroke:var(--faint)}\n"
".limit{stroke:var(--bad);stroke-dasharray:6 4}\n"
"polyline{fill:none;stroke:var(--c);stroke-width:2;stroke-linejoin:round;"
"vector-effect:non-scaling-stroke}\n"
"polyline:hover{stroke-width:4}\n"
".reference{--c:CanvasText;stroke-dasharray:2 4;stroke-width:1.5}\n"
".legend{flex:1 1 240px;list-style:none;margin:1em 0 0;padding:0 0 0 24px}\n"
".legend li::before{content:'';float:left;width:18px;margin:9px 0 0 -24px;"
"border-top:4px solid var(--c)}\n"
".legend .reference::before{border-top:2px dotted}\n";

static const char *const colours[MAX_CURVES] = {
	"8b93a1", "3b7dd8", "e07b1a", "2e9e5b", "d6404e", "8d62c9",
	"18a5b0", "a9744f", "d964b0", "9a9a1c", "7fb2f0", "e0b421",
};

const char *page_colour(size_t index)
{
	return colours[index];
}

void page_print_style(void)
{
	size_t i;

	printf("<style>\n%s%s%s", text_style, table_style, chart_style);
	for (i = 0; i < MAX_CURVES; i++)
		printf(".c%zu{--c:#%s}", i, colours[i]);
	puts("\n</style>");
}
