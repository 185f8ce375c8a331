//! The page's styles, light and dark.

pub const CSS: &str = "
:root {
  color-scheme: light dark;
  --page: #fbfaf8; --panel: #fff; --ink: #1f2024; --quiet: #66686f; --rule: #e3e1dc; --link: #1558b0;
  --interpreter: #a3a7b0; --baseline: #2a9d8f; --cranelift: #6c5ce0; --arrow: #12358f;
  --h1: #eef1f5; --h2: #fdf6d8; --h3: #fdecb2; --h4: #fcdd92; --h5: #fccf8c; --h6: #fabd82; --h7: #f8aa7e; --h8: #f5967f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #16171b; --panel: #1d1f24; --ink: #f1f0ec; --quiet: #9c9fa8; --rule: #32353c; --link: #8ab8ff;
    --interpreter: #666b76; --baseline: #3cbfae; --cranelift: #9a8cff; --arrow: #a8e0ff;
    --h1: #2b303a; --h2: #383628; --h3: #4a4023; --h4: #60491f; --h5: #784c1d; --h6: #90471d; --h7: #a53c20; --h8: #b92b29;
  }
}
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
main { max-width: 1180px; margin: auto; padding: 28px 24px 60px; }
h1 { margin: 0; font-size: 24px; overflow-wrap: anywhere; }
h2 { margin: 30px 0 8px; font-size: 17px; }
p { margin: 4px 0 10px; }
a { color: var(--link); }
.quiet, dt, th { color: var(--quiet); }
dl { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
dl div, .source, .scrolls, .timeline { background: var(--panel); border: 1px solid var(--rule); border-radius: 8px; }
dl div { flex: 1 1 auto; padding: 10px 16px; }
dt { font-size: 13px; }
dd { margin: 0; font-size: 20px; font-weight: 600; font-variant-numeric: tabular-nums; }
.scrolls, .source { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 12px; text-align: left; white-space: nowrap; }
th { font-weight: 500; }
td { border-top: 1px solid var(--rule); }
td.quiet { white-space: normal; }
.n { text-align: right; }
.bar { width: 120px; min-width: 120px; padding-left: 0; }
.bar i { display: block; height: 10px; min-width: 1px; border-radius: 2px; background: var(--h8); }
b { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
b, .h1, .h2, .h3, .h4, .h5, .h6, .h7, .h8, rect { background: var(--shade); fill: var(--shade); }
.interpreter { --shade: var(--interpreter); } .baseline { --shade: var(--baseline); } .cranelift { --shade: var(--cranelift); }
.h1 { --shade: var(--h1); } .h2 { --shade: var(--h2); } .h3 { --shade: var(--h3); } .h4 { --shade: var(--h4); }
.h5 { --shade: var(--h5); } .h6 { --shade: var(--h6); } .h7 { --shade: var(--h7); } .h8 { --shade: var(--h8); }
.legend span { margin-left: 8px; white-space: nowrap; }
.legend i { display: inline-block; width: 14px; height: 12px; border-radius: 2px; }
.timeline { box-sizing: border-box; width: 100%; padding: 12px 16px 0; }
.timeline text { fill: var(--quiet); font-size: 12px; }
.time { text-anchor: middle; }
.tick { stroke: var(--rule); }
.source { padding: 10px 0; color: var(--quiet); font-family: ui-monospace, Menlo, Consolas, monospace; }
.sheet { position: relative; content-visibility: auto; font-size: 13px; line-height: 20px; white-space: pre; }
.sheet div { scroll-margin-top: 30vh; }
.sheet span { padding: 2px 0; color: var(--ink); }
.sheet u { margin-right: 14px; padding-right: 10px; border-right: 1px solid var(--rule); text-decoration: none; user-select: none; }
:target { outline: 2px solid var(--link); outline-offset: -2px; }
.grid div { position: absolute; width: 100%; height: 26px; }
.grid svg { display: block; }
.grid text { font: 15px system-ui, sans-serif; text-anchor: middle; fill: var(--ink); }
.grid .cold { fill: var(--quiet); opacity: .7; }
.grid .number { font-size: 11px; text-anchor: end; fill: var(--quiet); }
.grid .band { fill: none; stroke: var(--shade); stroke-width: 20; stroke-linecap: round; }
.arrow { fill: var(--arrow); }
nav { display: flex; margin: 0 0 10px; color: var(--quiet); font-size: 12px; line-height: 22px; }
nav a { flex: 1; min-width: 0; }
nav a:first-of-type { margin-left: 8px; }
nav a:last-of-type { margin-right: 8px; }
nav a:hover, nav a:focus { outline: 2px solid var(--link); z-index: 1; }
";
