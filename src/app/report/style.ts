/** Blue and orange stay apart for colour-blind readers, and each has a pattern, a sign or a label besides. */
export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --card: #f5f6f8; --ink: #1b1f24; --quiet: #59626e; --rule: #d9dde3;
  --up: #1f66c2; --down: #b85300; --mark: #ffe9a8; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14171b; --card: #1e2329; --ink: #e7eaee; --quiet: #9fa9b5; --rule: #363d46;
    --up: #6fb0ff; --down: #ffa053; --mark: #5a4712; }
}
* { box-sizing: border-box; }
body { max-width: 64rem; margin: 0 auto; padding: 1rem 1rem 4rem; background: var(--paper); color: var(--ink);
  font: 1rem/1.45 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: .25rem 0; font-size: clamp(1.3rem, 3.4vw, 1.85rem); line-height: 1.25; }
h2 { margin: 2.25rem 0 .5rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.3rem; }
h3 { margin: 1rem 0 .4rem; font-size: 1rem; }
p { max-width: 50rem; margin: .5rem 0; }
a { color: var(--up); }
nav { display: flex; flex-wrap: wrap; gap: .25rem 1.1rem; font-size: .9rem; }
small, figcaption, .quiet { color: var(--quiet); font-size: .85rem; font-weight: normal; }
figure { margin: 0; }
figcaption { margin-top: .3rem; }
svg { display: block; overflow: visible; }
mark { background: var(--mark); color: inherit; text-decoration: underline; text-underline-offset: .2em; }
.basis { font-size: 1.05rem; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: .6rem; margin: 1rem 0;
  padding: 0; list-style: none; }
.tiles li { padding: .6rem .9rem; border-radius: .5rem; background: var(--card); }
.tiles b { font-size: 1.6rem; }
.tiles small { display: block; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(19rem, 100%), 1fr)); gap: 0 2.5rem; }
.columns > * { min-width: 0; }
.scrolls { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .6rem .25rem 0; font-weight: normal; text-align: left; vertical-align: top; }
thead th { color: var(--quiet); font-size: .85rem; }
.figures tr, .records tr { border-bottom: 1px solid var(--rule); }
.figures td, .figures thead th + th { text-align: right; }
.records { width: max-content; min-width: 100%; }
.records td { max-width: 22rem; }
.narrow { max-width: 30rem; }
.bars th { width: 55%; overflow-wrap: anywhere; }
.bars td { vertical-align: middle; }
.bars td:last-child { width: 1%; text-align: right; white-space: nowrap; }
.up, .down { display: block; min-width: 1px; height: .8rem; background: var(--up); print-color-adjust: exact; }
.down { background: repeating-linear-gradient(135deg, var(--down) 0 3px, transparent 3px 4.5px); }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: .85rem; }
.legend svg { display: inline; margin-right: .3rem; vertical-align: middle; }
.slider { margin: .4rem 0; padding: .6rem 12px .6rem 36px; border-radius: .5rem; background: var(--card); }
.slider input { width: 100%; margin: 0; accent-color: var(--up); }
.slider output { display: block; min-height: 2.9em; white-space: pre-line; }
.pair { margin: .6rem 0; padding: .6rem .9rem; border-radius: .5rem; background: var(--card); }
.pair > p { max-width: none; margin: 0 0 .25rem; font-size: .9rem; }
.pair table { table-layout: fixed; }
.pair th, .pair td { overflow-wrap: anywhere; }
.sides th:first-child { width: 10rem; color: var(--quiet); }
.sides th, .sides td { padding-block: .1rem; }
.sides thead th { color: inherit; font-weight: 600; }
summary { padding: .25rem 0; color: var(--up); font-size: .9rem; cursor: pointer; }
.waterfall > div { display: grid; grid-template-columns: 5fr 4fr 3.4rem 3.8rem; gap: 0 .6rem; padding: 0;
  border-top: 1px solid var(--rule); font-size: .9rem; font-variant-numeric: tabular-nums; }
.waterfall > div > * { min-width: 0; padding: .2rem 0; }
.waterfall > div > :nth-child(n+3) { text-align: right; }
.waterfall small { display: block; }
.waterfall .total { font-weight: 600; }
.track { position: relative; }
.track * { position: absolute; top: .45rem; }
.track .dot { width: .7rem; height: .7rem; margin-left: -.35rem; background: var(--ink); rotate: 45deg; }
.track .cut { top: 0; bottom: 0; border-left: 1px dashed var(--quiet); }
@media (max-width: 40rem) {
  .figures { font-size: .8rem; }
  .sides tr { display: grid; grid-template-columns: 1fr 1fr; }
  .sides th:first-child { grid-column: 1 / -1; width: auto; padding: .3rem 0 0; font-size: .75rem; }
  .waterfall > div { grid-template-columns: 1fr 3.4rem 3.8rem; }
  .waterfall > div > :first-child { grid-column: 1 / -1; }
}
`;
