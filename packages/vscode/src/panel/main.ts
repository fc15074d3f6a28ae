// The page of the Proof panel.
import type { Detail, Mark, ProofState, ProofView, Span } from '@ccm/language/lsp-protocol';
import { button, glyph, h, notice, prose } from './dom.js';
import { matrixView } from './matrix.js';
import type { FromPanel, ToPanel } from './messages.js';
import { pictureView } from './picture.js';
import { stepperView } from './stepper.js';

const TABS = ['Program', 'Interference', 'Executions'] as const;
type Tab = (typeof TABS)[number];

declare function acquireVsCodeApi(): {
  postMessage(message: FromPanel): void;
  getState(): Tab | undefined;
  setState(tab: Tab): void;
};

const STATES: Record<ProofState, [Mark, string]> = {
  checking: ['checking', 'being checked'],
  verified: ['proved', 'verified'],
  failed: ['failed', 'failed'],
  undecided: ['undecided', 'undecided'],
  invalid: ['failed', 'has errors, so it is not checked'],
  empty: ['unchecked', 'asserts nothing'],
  unchecked: ['unchecked', 'not checked'],
  cancelled: ['undecided', 'cancelled'],
};

const host = acquireVsCodeApi();
const tabs = h('nav', { role: 'tablist' });
const title = h('span', { class: 'title', role: 'status' });
const main = h('main', { role: 'tabpanel' });
const details = h('aside', { 'aria-live': 'polite', hidden: '' });

let tab: Tab = host.getState() ?? 'Program';
let shown: { uri?: string; view?: ProofView } = {};

function reveal(span: Span): void {
  host.postMessage({ kind: 'reveal', span });
}

function contents({ svg, matrix, executions }: ProofView): HTMLElement[] {
  return tab === 'Program'
    ? pictureView(svg)
    : tab === 'Interference'
      ? matrixView(matrix)
      : stepperView(executions, reveal);
}

function renderTabs(): void {
  const count = shown.view?.executions.length;
  const elements = TABS.map((name) => {
    const element = h('button', { role: 'tab', 'aria-selected': String(name === tab) }, name);
    if (name === 'Executions' && count) element.append(h('span', { class: 'badge' }, String(count)));
    element.addEventListener('click', () => {
      host.setState((tab = name));
      render(false);
      tabs.querySelector<HTMLElement>('[aria-selected=true]')!.focus();
    });
    return element;
  });
  tabs.replaceChildren(...elements);
}

function render(keepScroll: boolean): void {
  const { scrollLeft = 0, scrollTop = 0 } = (keepScroll && main.querySelector('.scroller')) || {};
  const nothing = shown.uri ? 'The proof appears here once the file is checked.' : 'Open a CCM file to see its proof.';
  renderTabs();
  details.hidden = true;
  main.replaceChildren(...(shown.view ? contents(shown.view) : [notice(nothing)]));
  main.querySelector('.scroller')?.scrollTo(scrollLeft, scrollTop);
}

function showProof({ file, state, view }: ToPanel & { kind: 'proof' }): void {
  const sameFile = file?.uri === shown.uri;
  const [mark, words] = state ? STATES[state] : [];
  title.replaceChildren(file ? h('span', {}, glyph(mark), `${file.name} ${words}`) : '');
  // An old picture keeps the user's place, but must not pass for a verdict.
  main.inert = !view && sameFile && shown.view !== undefined;
  if (main.inert) return void (details.hidden = true);
  // Witnesses arrive after the verdicts, and must not disturb a view that they do not change.
  const part = (it?: ProofView): string =>
    JSON.stringify(it && { Program: it.svg, Interference: it.matrix, Executions: it.executions }[tab]);
  const unchanged = sameFile && view && shown.view && part(view) === part(shown.view);
  shown = { uri: file?.uri, view };
  if (unchanged) renderTabs();
  else render(sameFile);
}

function showDetail({ title, mark, facts }: Detail): void {
  const items = facts.map(({ text, mark, notes, span }) => {
    const source = span && button('show', 'Show this in the file', () => reveal(span));
    return h(
      'li',
      {},
      glyph(mark),
      ...prose(text),
      source,
      ...(notes ?? []).map((note) => h('div', { class: 'effect' }, ...prose(note))),
    );
  });
  const close = button('×', 'Close', () => (details.hidden = true));
  details.replaceChildren(h('h2', {}, h('span', {}, glyph(mark), ...prose(title)), close), h('ul', {}, ...items));
  details.hidden = false;
  main.querySelector('.selected')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

function select({ target }: Event): void {
  const element = (target as Element).closest<HTMLElement>('[data-subject]');
  if (!element) return;
  main.querySelector('.selected')?.classList.remove('selected');
  element.classList.add('selected');
  host.postMessage({ kind: 'select', subject: element.dataset.subject! });
}

main.addEventListener('click', select);
main.addEventListener('keydown', (event) => (event.key === 'Enter' || event.key === ' ') && select(event));
window.addEventListener('message', ({ data }: MessageEvent<ToPanel>) => {
  if (data.kind === 'proof') showProof(data);
  if (data.kind === 'detail') showDetail(data.detail);
});
document.body.append(h('header', {}, tabs, title), main, details);
render(false);
host.postMessage({ kind: 'ready' });
